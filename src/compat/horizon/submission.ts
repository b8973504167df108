// POST /transactions and /transactions_async, through the configured RPC.
import { operationResultCode, transactionResultCode } from '../../normalize/result-codes.ts';
import { transactionRow } from '../../normalize/rows/transaction-row.ts';
import type { Transaction } from '../../normalize/transaction.ts';
import { expectedFrom } from '../../resolvers/contracts/outcome.ts';
import { isAccepted, isAppliedByRpc, type Submission, submit } from '../../resolvers/contracts/submission.ts';
import { parseEnvelope } from '../../resolvers/contracts/user-input.ts';
import { findTransaction } from '../../resolvers/transactions.ts';
import { RequestError } from '../../runtime/request-error.ts';
import { pause } from '../../runtime/waiting.ts';
import type { Reply } from '../../server/pages/page.ts';
import { bytesHoldSecretKey } from '../../stellar/secret-keys.ts';
import * as xdr from '../../stellar/xdr.ts';
import { latestLedger } from '../../store/head.ts';
import { holding } from '../../store/ranges.ts';
import { waitForOutcome } from '../../subscriptions/outcome.ts';
import { type Endpoint, halReply, type HorizonCall } from './endpoint.ts';
import { Problem } from './problems.ts';
import { transactionRecord } from './records/transactions.ts';

type Envelope = xdr.Encoded<xdr.TransactionEnvelope>;

const ASYNC_STATUSES = { PENDING: 201, DUPLICATE: 409, TRY_AGAIN_LATER: 503, ERROR: 400 };
const RESEND_MS = 2000;

async function fieldOf(call: HorizonCall): Promise<string> {
  const type = call.request.headers.get('content-type') ?? '';
  const body = await call.text();
  if (/^multipart\/form-data/i.test(type)) {
    const form = await new Response(body, { headers: { 'content-type': type } }).formData().catch(() => null);
    const field = form?.get('tx');
    return typeof field === 'string' ? field : '';
  }
  if (type && !/^application\/x-www-form-urlencoded/i.test(type))
    throw new Problem('unsupported_media_type', 'Send `tx` as application/x-www-form-urlencoded.');
  return new URLSearchParams(body).get('tx') ?? call.params.text('tx') ?? '';
}

async function envelopeOf(call: HorizonCall): Promise<Envelope> {
  const text = await fieldOf(call);
  // A form that was not encoded has spaces for its plus signs.
  const bytes = Buffer.from(text.trim().replaceAll(' ', '+'), 'base64');
  try {
    return parseEnvelope(bytes);
  } catch (error) {
    if (
      !(error instanceof RequestError) ||
      error.extensions.code !== 'BAD_USER_INPUT' ||
      bytesHoldSecretKey(bytes)
    )
      throw error;
    // What is not XDR may be a mistyped secret key, so it is never quoted.
    const quoted = text.startsWith('AAAA') ? text : '';
    throw new Problem('transaction_malformed', '`tx` is not a TransactionEnvelope in base64.', {
      envelope_xdr: quoted,
    });
  }
}

/** `asInner` is for whoever submitted the inner transaction of somebody's fee bump. */
function resultCodes({ result }: xdr.TransactionResult, asInner: boolean): Record<string, unknown> {
  const inner = result.value && !Array.isArray(result.value) ? result.value.result.result : null;
  const { value } = inner ?? result;
  return {
    transaction: transactionResultCode(((asInner && inner) || result).type),
    inner_transaction: inner && !asInner ? transactionResultCode(inner.type) : undefined,
    operations: Array.isArray(value) && value.length > 0 ? value.map(operationResultCode) : undefined,
  };
}

function failed(
  envelope: Envelope,
  result: xdr.TransactionResult,
  diagnostics: xdr.DiagnosticEvent[] = [],
): Problem {
  const events = diagnostics.map((event) => xdr.encode(xdr.DiagnosticEvent, event).toString('base64'));
  return new Problem(
    'transaction_failed',
    'The network refused the transaction, or it failed. `extras.result_codes` says why.',
    {
      envelope_xdr: envelope.toString(),
      result_xdr: xdr.encode(xdr.TransactionResult, result).toString('base64'),
      result_codes: resultCodes(result, envelope.value.type !== 'envelopeTypeTxFeeBump'),
      diagnostic_events: events.length > 0 ? events : undefined,
    },
  );
}

/** The transaction in its ledger, or null if that cannot be told before `until`. Throws if it was rejected. */
async function settle(call: HorizonCall, envelope: Envelope, until: number): Promise<Transaction | null> {
  const { session, gateway } = call;
  const { feed, rpc } = gateway;
  let sent: Submission;
  while ((sent = await submit({ rpc, session }, envelope.bytes)).status === 'TRY_AGAIN_LATER') {
    if (Date.now() + RESEND_MS > until) return null;
    await pause(RESEND_MS, session.signal);
  }
  if (isAccepted(sent)) {
    const expected = expectedFrom(session.network, envelope, sent.latestLedger);
    return (await waitForOutcome(feed, expected, Math.max(0, until - Date.now()), session.signal))
      .transaction;
  }
  if (!sent.result) return null;
  // One that was applied is rejected when it is sent again. Whoever is told that it failed may pay twice,
  // so the index must first have every ledger that the RPC has.
  const codes = Object.values(resultCodes(sent.result, false));
  if (
    codes.some((code) => code === 'tx_bad_seq' || code === 'tx_too_late' || code === 'tx_no_source_account')
  ) {
    while ((latestLedger(await feed.refresh()) ?? 0) < sent.latestLedger) {
      if (Date.now() >= until) return null;
      await feed.changed(session.signal);
    }
    const applied = await findTransaction(session, sent.hash);
    if (applied) return applied;
    // The index may have begun later, or keep only some transactions.
    const atRpc = await isAppliedByRpc({ rpc, session }, sent.hash);
    if (atRpc ?? !holding(feed.head.whole, sent.latestLedger)) return null;
  }
  throw failed(envelope, sent.result, sent.diagnostics);
}

export const submitAndWait: Endpoint = async (call): Promise<Reply> => {
  const envelope = await envelopeOf(call);
  const hash = call.session.network.transactionHash(envelope);
  const earlier = await findTransaction(call.session, hash);
  // Somebody's fee bump that failed by itself has not used the transaction up.
  const isSettled = earlier && (earlier.parts.hash === hash || earlier.innerResult);
  const applied = isSettled
    ? earlier
    : await settle(call, envelope, Date.now() + call.takeOverDeadline()).catch((error: unknown) => {
        if (error instanceof RequestError && error.extensions.code === 'RPC_UNAVAILABLE') return null;
        throw error;
      });
  if (!applied) {
    throw new Problem(
      'transaction_submission_timeout',
      'The transaction is not held here, and may have been or may yet be applied. Ask for it by `extras.hash`, here or with getTransaction at /rpc, or send the very same one again.',
      { hash, envelope_xdr: envelope.toString() },
    );
  }
  if (!applied.successful) throw failed(envelope, applied.parts.result.value);
  const known = applied.hasHash(hash) ? hash : applied.parts.hash;
  return halReply(call, 200, transactionRecord(call.base, transactionRow(applied), applied, known));
};

export const submitAtOnce: Endpoint = async (call): Promise<Reply> => {
  const { bytes } = await envelopeOf(call);
  call.takeOverDeadline();
  const { status, hash, result } = await submit({ rpc: call.gateway.rpc, session: call.session }, bytes);
  const errorResult = result ? xdr.encode(xdr.TransactionResult, result).toString('base64') : undefined;
  return halReply(call, ASYNC_STATUSES[status], { error_result_xdr: errorResult, tx_status: status, hash });
};
