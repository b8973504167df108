// Simulating and submitting, against a loopback RPC. The SDK is the oracle for assembling.
import { Keypair, rpc as sdkRpc, type Transaction, TransactionBuilder } from '@stellar/stellar-sdk';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { Chain, op, type Outcome, sc } from '../../src/simulator/index.ts';
import * as xdr from '../../src/stellar/xdr.ts';
import { serveChain, type ServedChain } from '../support/indexed.ts';
import { createDatabase } from '../support/postgres.ts';
import { RpcRefusal, type RpcServer, startRpcServer } from '../support/rpc-server.ts';
import { ingestLedgers, type RunningSextant, startSextant } from '../support/sextant.ts';
import {
  alice,
  bare,
  bareBody,
  base64,
  bob,
  chain,
  COST,
  counter,
  data,
  draft,
  fault,
  NO_EXT,
  passphrase,
  payment,
  senders,
  signed,
  SUCCESS,
} from './drafts.ts';

let rpc: RpcServer;
let sextant: ServedChain;
/** It has no RPC, and only the last ledger. */
let latecomer: RunningSextant;
const past = new Chain();
let missed: Outcome;

beforeAll(async () => {
  past.fund([alice, bob]);
  missed = past
    .submit({ ...payment(alice), preconditions: { ledgerBounds: { minLedger: 0, maxLedger: 4 } } })
    .close().transactions[0]!;
  past.close();
  const databaseUrl = await createDatabase();
  rpc = await startRpcServer({ passphrase, ledgers: chain.ledgers });
  [sextant, latecomer] = await Promise.all([
    serveChain(chain, { serve: ['--rpc-url', rpc.url] }),
    ingestLedgers(databaseUrl, passphrase, past.ledgers.slice(-1)).then(() =>
      startSextant(['serve', '--database-url', databaseUrl]),
    ),
  ]);
});
afterAll(() => Promise.all([sextant?.stop(), latecomer?.stop(), rpc?.close()]));

const SIMULATE = (selection: string) =>
  `query ($xdr: Base64!) { simulateTransaction(xdr: $xdr) { ${selection} } }`;
const SUBMIT = (selection: string) =>
  `mutation ($xdr: Base64!, $wait: Int) { submitTransaction(xdr: $xdr, waitSeconds: $wait) { ${selection} } }`;

async function simulate(reply: object, selection: string, envelope = bare) {
  rpc.methods.simulateTransaction = () => reply;
  return (await sextant.query(SIMULATE(selection), { xdr: envelope })).simulateTransaction;
}

async function submit(reply: object, envelope: Outcome['envelope'], selection: string, wait?: number) {
  rpc.methods.sendTransaction = () => ({ latestLedger: chain.sequence, ...reply });
  return (await sextant.query(SUBMIT(selection), { xdr: envelope.toString(), wait })).submitTransaction;
}

describe('simulateTransaction', () => {
  it('decodes the result, the cost, the events and the authorisations', async () => {
    const selection = `successful returnValue { type value } minResourceFee resources { instructions } events { name fields }
      authorizations { address bySourceAccount rootInvocation { function arguments { name value } } } restorePreamble { transaction }`;
    expect(await simulate(SUCCESS, selection)).toEqual({
      successful: true,
      returnValue: { type: 'Mode', value: 'Slow' },
      minResourceFee: COST.minResourceFee,
      resources: { instructions: `${data.resources.instructions}` },
      events: [{ name: 'Counted', fields: { who: bob, total: 1 } }],
      authorizations: [
        {
          address: bob,
          bySourceAccount: false,
          rootInvocation: {
            function: 'count',
            arguments: [
              { name: 'who', value: bob },
              { name: 'mode', value: 'Fast' },
            ],
          },
        },
      ],
      restorePreamble: null,
    });
  });

  it('assembles what the SDK does, and the same again from its own answer', async () => {
    const { transaction } = await simulate(SUCCESS, 'transaction');
    const theirs = sdkRpc
      .assembleTransaction(TransactionBuilder.fromXDR(bare, passphrase) as Transaction, {
        id: '1',
        ...SUCCESS,
      })
      .build();
    expect(transaction).toBe(theirs.toXDR());
    expect(theirs.fee).toBe(`${150n + data.resourceFee}`);
    expect(await simulate({ ...SUCCESS, results: [{ auth: [] }] }, 'transaction', transaction)).toEqual({
      transaction,
    });
  });

  it('gives the restoration to sign first', async () => {
    const answer = await simulate(
      { ...SUCCESS, restorePreamble: COST },
      'transaction restorePreamble { transaction }',
    );
    expect(answer.transaction).toBeNull();
    const restoration = TransactionBuilder.fromXDR(
      answer.restorePreamble.transaction,
      passphrase,
    ) as Transaction;
    expect(restoration).toMatchObject({
      source: alice,
      sequence: `${signed.tx.seqNum}`,
      fee: `${150n + data.resourceFee}`,
    });
    expect(restoration.operations.map(({ type }) => type)).toEqual(['restoreFootprint']);
  });

  it('names the error that ended the call, not one that was caught', async () => {
    const reply = {
      latestLedger: 9,
      error: 'HostError: Error(Contract, #7)\n\nEvent log: …',
      events: [fault(3, 'caught'), fault(7, 'too fast'), fault(7, 'escalating')],
    };
    expect(await simulate(reply, 'successful transaction errorMessage error { code name message }')).toEqual({
      successful: false,
      transaction: null,
      errorMessage: 'HostError: Error(Contract, #7)',
      error: { code: '7', name: 'TooFast', message: 'too fast' },
    });
  });
});

describe('contract.read', () => {
  const READ = `query ($function: String!, $args: JSON) { contract(id: "${counter}") { read(function: $function, args: $args) { returnValue { value } } } }`;

  it.each([[{ who: bob, mode: 'Fast' }], [[bob, 'Fast']]])('builds the call from %j', async (args) => {
    rpc.methods.simulateTransaction = () => SUCCESS;
    expect((await sextant.query(READ, { function: 'count', args })).contract.read).toEqual({
      returnValue: { value: 'Slow' },
    });
    const sent = xdr.decode(
      xdr.TransactionEnvelope,
      Buffer.from(rpc.calls('simulateTransaction').at(-1)!.transaction as string, 'base64'),
    );
    const [operation] = (sent.value.tx as xdr.Transaction).operations;
    expect(base64(xdr.OperationBody, operation!.body)).toBe(base64(xdr.OperationBody, bareBody));
  });

  it.each([
    ['counts', [], /choose from count/],
    ['count', { who: bob }, /"mode" is missing/],
    ['count', ['private words', 'Fast'], /^Argument who: expected an address[^]*checksum\.$/],
  ])('says what is wrong with %s(%j)', async (name, args, message) => {
    const { errors } = await sextant.request(READ, { function: name, args });
    expect(errors).toMatchObject([
      { message: expect.stringMatching(message), extensions: { code: 'BAD_USER_INPUT' } },
    ]);
  });
});

describe('refusals', () => {
  const codeOf = async (
    document: string,
    envelope: string,
    server: Pick<RunningSextant, 'request'> = sextant,
  ) => (await server.request(document, { xdr: envelope })).errors[0].extensions.code;

  it('says when no RPC is configured', async () => {
    for (const document of [
      SIMULATE('successful'),
      SUBMIT('status'),
      `{ contract(id: "${counter}") { read(function: "f") { successful } } }`,
    ])
      expect(await codeOf(document, bare, latecomer)).toBe('RPC_NOT_CONFIGURED');
  });

  it('sends nothing on that is no envelope, or no Soroban one to simulate', async () => {
    const before = rpc.requests.length;
    expect(await codeOf(SUBMIT('status'), bare.slice(0, 100))).toBe('BAD_USER_INPUT');
    expect(await codeOf(SIMULATE('successful'), draft(payment(alice)).envelope.toString())).toBe(
      'BAD_USER_INPUT',
    );
    expect(rpc.requests).toHaveLength(before);
  });

  it("repeats neither RPC's address nor its words", async () => {
    for (const [answer, code] of [
      [-32602, 'BAD_USER_INPUT'],
      [-32600, 'RPC_UNAVAILABLE'],
      [null, 'RPC_UNAVAILABLE'],
    ] as const) {
      rpc.methods.sendTransaction = ({ transaction }) => {
        if (answer === null) return { status: 'PENDING', errorResultXdr: transaction, latestLedger: 1 };
        throw new RpcRefusal(answer, `cannot take ${transaction as string}`);
      };
      const { errors } = await sextant.request(SUBMIT('status'), { xdr: bare });
      expect(errors[0].extensions.code).toBe(code);
      expect(JSON.stringify(errors)).not.toMatch(/cannot take|127\.0\.0\.1/);
    }
    expect(sextant.output.stderr).not.toContain('cannot take');
  });

  it('refuses a secret key, pasted or inside an envelope, without repeating, logging or forwarding it', async () => {
    const secret = Keypair.fromRawEd25519Seed(Buffer.alloc(32, 7)).secret();
    const hidden = draft({
      source: alice,
      operations: [op.invoke({ contract: counter, function: 'count', args: [sc.string(secret)] })],
    }).envelope.toString();
    const before = rpc.requests.length;
    const replies = await Promise.all([
      ...[secret, hidden].flatMap((envelope) =>
        [SUBMIT('status'), SIMULATE('successful')].map((document) =>
          sextant.request(document, { xdr: envelope }),
        ),
      ),
      sextant.request(
        `{ contract(id: "${counter}") { read(function: "count", args: ["${secret}", "Fast"]) { successful } } }`,
      ),
    ]);
    for (const { errors } of replies) expect(errors[0].message).toMatch(/secret key/);
    expect(JSON.stringify([replies, sextant.output])).not.toContain(secret.slice(0, 20));
    expect(rpc.requests).toHaveLength(before);
  });
});

describe('submitTransaction', () => {
  const OUTCOME = 'status expiryReason transaction { hash }';
  const watch = (server: Pick<RunningSextant, 'subscribe'>, given: object) =>
    server.subscribe(
      `subscription ($xdr: Base64, $hash: Hash) { transactionOutcome(xdr: $xdr, hash: $hash) { ${OUTCOME} } }`,
      { ...given },
    );

  it("decodes a rejection's codes, and does not wait for it", async () => {
    const rejected = draft({ ...payment(alice, '99999999'), feeBump: { source: bob } });
    const inner = {
      feeCharged: 0n,
      result: { type: 'txFailed', value: rejected.results },
      ext: NO_EXT,
    } as const;
    const result = {
      type: 'txFeeBumpInnerFailed',
      value: { transactionHash: rejected.innerHash!, result: inner },
    } as const;
    const errorResultXdr = base64(xdr.TransactionResult, { feeCharged: 0n, result, ext: NO_EXT });
    expect(
      await submit(
        { status: 'ERROR', errorResultXdr },
        rejected.envelope,
        'hash status resultCode innerResultCode operationResultCodes',
        60,
      ),
    ).toEqual({
      hash: rejected.hash,
      status: 'ERROR',
      resultCode: 'tx_fee_bump_inner_failed',
      innerResultCode: 'tx_failed',
      operationResultCodes: ['op_underfunded'],
    });
    expect(rpc.calls('sendTransaction').at(-1)).toEqual({ transaction: rejected.envelope.toString() });
  });

  it('answers PENDING when the wait runs out', async () => {
    expect(
      await submit({ status: 'PENDING' }, draft(payment(alice)).envelope, 'outcome { status }', 1),
    ).toEqual({ outcome: { status: 'PENDING' } });
  });

  it('tells of each transaction once it is indexed or can no longer be', async () => {
    const [applied, failing, late, bounded, replaced, bumped] = senders;
    const { closeTime } = chain.ledgers.at(-1)!;
    const lastChance = { timeBounds: { minTime: 0n, maxTime: BigInt(closeTime + 5) } };
    const drafts = {
      applied: draft(payment(applied)),
      failing: draft(payment(failing, '99999999')),
      late: draft({ ...payment(late), preconditions: lastChance }),
      bounded: draft({
        ...payment(bounded),
        preconditions: { ledgerBounds: { minLedger: 0, maxLedger: chain.sequence + 2 } },
      }),
      replaced: draft(payment(replaced)),
      bumped: draft(payment(bumped)),
    };
    await submit({ status: 'PENDING' }, drafts.replaced.envelope, 'status');
    const sent = rpc.calls('sendTransaction').length;
    const waiting = submit({ status: 'PENDING' }, drafts.applied.envelope, `outcome { ${OUTCOME} }`, 60);
    const streams = [
      watch(sextant, { hash: drafts.failing.hash }),
      watch(sextant, { hash: drafts.replaced.hash }),
      ...[drafts.bounded, drafts.bumped, drafts.late].map(({ envelope }) =>
        watch(sextant, { xdr: envelope.toString() }),
      ),
    ];
    for (const stream of streams) expect((await stream.next()).status).toBe('PENDING');
    await expect.poll(() => rpc.calls('sendTransaction').length).toBe(sent + 1);

    for (const request of [
      payment(applied),
      payment(failing, '99999999'),
      payment(replaced, '2'),
      { ...payment(bumped), feeBump: { source: bob } },
    ])
      chain.submit(request);
    const bump = chain.close().transactions.at(-1)!;
    await sextant.catchUp();
    const indexed = (status: string, { hash }: Outcome) => ({
      status,
      expiryReason: null,
      transaction: { hash },
    });
    const expired = (expiryReason: string) => ({ status: 'EXPIRED', expiryReason, transaction: null });
    expect(await waiting).toEqual({ outcome: indexed('SUCCESSFUL', drafts.applied) });
    expect(await Promise.all(streams.slice(0, -1).map((stream) => stream.next()))).toEqual([
      indexed('FAILED', drafts.failing),
      expired('SEQUENCE_USED'),
      expired('LEDGER_BOUNDS'),
      indexed('SUCCESSFUL', bump),
    ]);
    await expect(streams[0]!.next()).rejects.toThrow('The subscription ended');

    // Another ledger may yet close in the last valid second.
    expect(await submit({ status: 'DUPLICATE' }, drafts.late.envelope, 'outcome { status }')).toEqual({
      outcome: { status: 'PENDING' },
    });
    chain.close();
    await sextant.catchUp();
    expect(await streams.at(-1)!.next()).toEqual(expired('TIME_BOUNDS'));
    for (const stream of streams) stream.close();
  });

  it('does not call a transaction expired that may have been applied before the index began', async () => {
    expect(missed.successful).toBe(true);
    const stream = watch(latecomer, { xdr: missed.envelope.toString() });
    expect(await stream.next()).toEqual({
      status: 'UNKNOWN',
      expiryReason: 'LEDGER_BOUNDS',
      transaction: null,
    });
    stream.close();
  });
});
