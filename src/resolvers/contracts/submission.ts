import { MalformedReplyError } from '../../sources/rpc-client.ts';
import * as xdr from '../../stellar/xdr.ts';
import { callRpc, requireRpc, type RpcAccess, rpcUnavailable } from './rpc-calls.ts';
import { replyInteger, replyList, replyXdr } from './rpc-replies.ts';
import { parseEnvelope } from './user-input.ts';

const STATUSES = ['PENDING', 'DUPLICATE', 'TRY_AGAIN_LATER', 'ERROR'] as const;
const LOOK_UP_TIMEOUT_MS = 5000;

export type SubmissionStatus = (typeof STATUSES)[number];

export interface Submission {
  envelope: xdr.Encoded<xdr.TransactionEnvelope>;
  hash: string;
  status: SubmissionStatus;
  latestLedger: number;
  /** Why it was rejected. */
  result: xdr.TransactionResult | null;
  diagnostics: xdr.DiagnosticEvent[];
}

export async function submit(access: RpcAccess, bytes: Buffer): Promise<Submission> {
  requireRpc(access.rpc);
  const envelope = parseEnvelope(bytes);
  const hash = access.session.network.transactionHash(envelope);
  const parse = (reply: Record<string, unknown>): Submission => {
    const status = STATUSES.find((known) => known === reply.status);
    if (!status) throw new MalformedReplyError('its status is unknown');
    return {
      envelope,
      hash,
      status,
      latestLedger: Number(replyInteger(reply, 'latestLedger')),
      result: reply.errorResultXdr
        ? replyXdr(xdr.TransactionResult, reply.errorResultXdr, 'errorResultXdr')
        : null,
      diagnostics: replyList(reply, 'diagnosticEventsXdr').map((event) =>
        replyXdr(xdr.DiagnosticEvent, event, 'an event'),
      ),
    };
  };
  let resent = false;
  const params = { transaction: envelope.toString() };
  const submission = await callRpc(access, 'sendTransaction', params, parse, () => (resent = true));
  if (!resent || isAccepted(submission)) return submission;
  // Core answers TRY_AGAIN_LATER, and later a bad sequence number, to a transaction that it has just applied.
  if (await isAppliedByRpc(access, hash))
    return { ...submission, status: 'DUPLICATE', result: null, diagnostics: [] };
  throw rpcUnavailable(true);
}

/** Null if RPC does not tell. */
export async function isAppliedByRpc({ rpc, session }: RpcAccess, hash: string): Promise<boolean | null> {
  const options = { signal: session.signal, attempts: 1, timeoutMs: LOOK_UP_TIMEOUT_MS };
  const found = await requireRpc(rpc)
    .call('getTransaction', { hash }, options)
    .catch(() => null);
  return found && (found.status === 'SUCCESS' || found.status === 'FAILED');
}

export function isAccepted({ status }: Submission): boolean {
  return status === 'PENDING' || status === 'DUPLICATE';
}
