import { messageOf, OperatorError } from '../../runtime/operator-error.ts';
import { RequestError } from '../../runtime/request-error.ts';
import { TransientError } from '../../sources/http/retry.ts';
import { type RpcClient, RpcError } from '../../sources/rpc-client.ts';
import type { Session } from '../session.ts';

/** One request's way to the RPC. */
export interface RpcAccess {
  rpc: RpcClient | null;
  session: Session;
}

const TIMEOUT_MS = 10_000;
const INVALID_PARAMETERS = -32602;

export function requireRpc(rpc: RpcClient | null): RpcClient {
  if (rpc) return rpc;
  throw new RequestError(
    'RPC_NOT_CONFIGURED',
    'This needs a Stellar RPC server, and none is configured. The operator can name one with --rpc-url.',
  );
}

/** The client is told neither the server's address nor its words, which may quote the request. */
export async function callRpc<T>(
  { rpc, session }: RpcAccess,
  method: 'simulateTransaction' | 'sendTransaction',
  params: Record<string, unknown>,
  parse: (result: Record<string, unknown>) => T,
): Promise<T> {
  const client = requireRpc(rpc);
  const attempts = Math.max(2, client.serverCount);
  try {
    return await client.call(method, params, {
      signal: session.signal,
      attempts,
      timeoutMs: TIMEOUT_MS,
      parse,
    });
  } catch (error) {
    if (error instanceof RpcError && error.code === INVALID_PARAMETERS) {
      throw new RequestError('BAD_USER_INPUT', 'The RPC server refused this transaction as invalid.', {
        rpcCode: error.code,
      });
    }
    if (!(error instanceof OperatorError || error instanceof TransientError)) throw error;
    const cause = error instanceof RpcError ? `it answered with code ${error.code}` : messageOf(error);
    session.reader.database.log.warn(`RPC failed at ${method}: ${cause}`);
    const advice =
      method === 'sendTransaction'
        ? 'The transaction may have arrived all the same. Sending the same one again is safe.'
        : 'Try again shortly.';
    throw new RequestError('RPC_UNAVAILABLE', `The RPC server gave no usable answer. ${advice}`);
  }
}
