import { MalformedReplyError } from '../../sources/rpc-client.ts';
import * as xdr from '../../stellar/xdr.ts';
import { callRpc, requireRpc, type RpcAccess } from './rpc-calls.ts';
import { replyInteger, replyList, replyXdr } from './rpc-replies.ts';
import { parseEnvelope } from './user-input.ts';

const STATUSES = ['PENDING', 'DUPLICATE', 'TRY_AGAIN_LATER', 'ERROR'] as const;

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
  return callRpc(access, 'sendTransaction', { transaction: envelope.toString() }, (reply) => {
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
  });
}

export function isAccepted({ status }: Submission): boolean {
  return status === 'PENDING' || status === 'DUPLICATE';
}
