import { LRUCache } from 'lru-cache';
import { operationResultCode, transactionResultCode } from '../../normalize/result-codes.ts';
import {
  type Expected,
  expectedFrom,
  type Outcome,
  OutcomeReader,
} from '../../resolvers/contracts/outcome.ts';
import {
  isAccepted,
  type Submission as SubmissionRecord,
  submit,
} from '../../resolvers/contracts/submission.ts';
import { parseEnvelope, refuse } from '../../resolvers/contracts/user-input.ts';
import * as xdr from '../../stellar/xdr.ts';
import { followOutcome, waitForOutcome } from '../../subscriptions/outcome.ts';
import { transactionRow } from '../../normalize/rows/transaction-row.ts';
import { builder } from '../builder.ts';
import { perGateway } from '../context.ts';
import { enumType } from '../enums.ts';
import { Transaction } from '../history/refs.ts';
import '../mutation.ts';
import { stream } from '../streams.ts';
import { RPC_PRICE, TraceEvent } from './simulation.ts';

const MOST_WAIT_SECONDS = 60;

/** What this process has submitted, so that a hash is enough to tell when one has expired. */
const submitted = perGateway(() => new LRUCache<string, Expected>({ max: 20_000 }));

const OutcomeStatus = enumType('TransactionOutcomeStatus', 'What became of a transaction.', {
  PENDING: 'It is not indexed, and may still be applied.',
  SUCCESSFUL: 'It was applied.',
  FAILED: 'It is in a ledger, but nothing happened except that its fee was charged.',
  EXPIRED: 'It was not applied, and never can be.',
  UNKNOWN:
    'It can no longer be applied, but it may have been in a ledger that is not held here. Do not send it anew.',
});

const Expiry = enumType('ExpiryReason', 'Why a transaction can no longer be applied.', {
  TIME_BOUNDS: 'A ledger closed after its `maxTime`.',
  LEDGER_BOUNDS: 'The network has reached its `maxLedger`.',
  SEQUENCE_USED: "Its source's sequence number has reached or passed its own.",
});

const TransactionOutcome = builder.objectRef<Outcome>('TransactionOutcome').implement({
  description: 'What the index knows of a submitted transaction.',
  fields: (t) => ({
    hash: t.expose('hash', { type: 'Hash', description: 'The hash that was submitted.' }),
    status: t.expose('status', {
      type: OutcomeStatus,
      description: 'What became of it. Any but PENDING is final.',
    }),
    transaction: t.field({
      type: Transaction,
      nullable: true,
      description: 'It in its ledger, perhaps inside a fee bump; null unless SUCCESSFUL or FAILED.',
      resolve: ({ transaction }) => transaction && transactionRow(transaction),
    }),
    expiryReason: t.expose('expiry', {
      type: Expiry,
      nullable: true,
      description: 'Null unless EXPIRED or UNKNOWN.',
    }),
  }),
});

const SubmissionStatus = enumType('SubmissionStatus', "RPC's answer to a transaction.", {
  PENDING: 'It is queued for a ledger.',
  DUPLICATE: 'It was queued already.',
  TRY_AGAIN_LATER: 'It was not queued. Send the same one again in a few seconds.',
  ERROR: 'It was rejected, and `resultCode` says why.',
});

type Submitted = SubmissionRecord & { expected: Expected; outcome: Outcome | null };

function innerResultOf({ result }: Submitted): xdr.InnerTransactionResult['result'] | null {
  const value = result?.result.value;
  return value && !Array.isArray(value) ? value.result.result : null;
}

const Submission = builder.objectRef<Submitted>('Submission').implement({
  description: 'A transaction that was sent to the network.',
  fields: (t) => ({
    hash: t.expose('hash', { type: 'Hash', description: 'Its hash: for a fee bump, the outer one.' }),
    status: t.expose('status', {
      type: SubmissionStatus,
      description: 'Whether RPC queued it. `outcome` tells whether it was applied.',
    }),
    resultCode: t.string({
      nullable: true,
      description: "Horizon's code for the rejection, such as `tx_bad_seq`; null unless ERROR.",
      resolve: ({ result }) => result && transactionResultCode(result.result.type),
    }),
    innerResultCode: t.string({
      nullable: true,
      description: "That of a fee bump's inner transaction; null for any other.",
      resolve: (submission) => {
        const inner = innerResultOf(submission);
        return inner && transactionResultCode(inner.type);
      },
    }),
    operationResultCodes: t.field({
      type: ['String'],
      description: "Its operations' codes, such as `op_malformed`; empty unless one was rejected.",
      resolve: (submission) => {
        const results = (innerResultOf(submission) ?? submission.result?.result)?.value;
        return Array.isArray(results) ? results.map(operationResultCode) : [];
      },
    }),
    resultXdr: t.field({
      type: 'Base64',
      nullable: true,
      description: 'The TransactionResult of the rejection; null unless ERROR.',
      resolve: ({ result }) => result && xdr.encode(xdr.TransactionResult, result),
    }),
    diagnostics: t.field({
      type: [TraceEvent],
      description: 'What the host said of a rejected Soroban transaction.',
      resolve: ({ diagnostics }) => diagnostics.map(({ event }) => event),
    }),
    latestLedger: t.exposeInt('latestLedger', { description: "The RPC's latest ledger at the time." }),
    outcome: t.field({
      type: TransactionOutcome,
      nullable: true,
      description:
        'What the index knows after any wait, even of a rejected one, which may have been applied earlier. Null only with an error.',
      resolve: ({ outcome, expected }, _, { session }) =>
        outcome ?? new OutcomeReader(session, expected).read(),
    }),
  }),
});

builder.mutationField('submitTransaction', (t) =>
  t.field({
    type: Submission,
    description:
      'Sends a signed transaction through the configured RPC. Sending the same one twice cannot apply it twice.',
    args: {
      xdr: t.arg({ type: 'Base64', required: true, description: 'Its signed TransactionEnvelope.' }),
      waitSeconds: t.arg.int({
        description: `How long to wait for a final \`outcome\` once it is queued: none unless given, ${MOST_WAIT_SECONDS} at most.`,
      }),
    },
    extensions: RPC_PRICE,
    async resolve(_, { xdr: envelope, waitSeconds }, { gateway, session }) {
      const seconds = waitSeconds ?? 0;
      if (seconds < 0 || seconds > MOST_WAIT_SECONDS)
        refuse(`\`waitSeconds\` must be from 0 to ${MOST_WAIT_SECONDS}.`);
      const submission = await submit({ rpc: gateway.rpc, session }, envelope);
      const queued = isAccepted(submission);
      const expected = expectedFrom(
        session.network,
        submission.envelope,
        queued ? submission.latestLedger : 0,
      );
      if (queued || !submitted(gateway).has(expected.hash)) submitted(gateway).set(expected.hash, expected);
      const outcome =
        queued && seconds > 0
          ? await waitForOutcome(gateway.feed, expected, seconds * 1000, session.signal)
          : null;
      return { ...submission, expected, outcome };
    },
  }),
);

builder.subscriptionField('transactionOutcome', (t) =>
  t.field({
    type: TransactionOutcome,
    description:
      "Sends PENDING while a transaction's fate is open, then its outcome, and ends. It needs no RPC.",
    args: {
      xdr: t.arg({ type: 'Base64', description: 'Its TransactionEnvelope, which tells when it expires.' }),
      hash: t.arg({
        type: 'Hash',
        description:
          'Its hash, in place of `xdr`. Expiry is then told only if this server process submitted it.',
      }),
    },
    subscribe(_, { xdr: envelope, hash }, context) {
      if (!envelope === !hash) refuse('Give either `xdr` or `hash`.');
      const given = envelope
        ? expectedFrom(context.session.network, parseEnvelope(envelope))
        : { hash: hash!, validity: null };
      const expected = submitted(context.gateway).get(given.hash) ?? given;
      return stream(context, (signal) => followOutcome(context.gateway.feed, expected, signal));
    },
    resolve: (outcome: Outcome) => outcome,
  }),
);
