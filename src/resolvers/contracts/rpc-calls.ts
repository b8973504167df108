import { messageOf, OperatorError } from '../../runtime/operator-error.ts';
import { RequestError } from '../../runtime/request-error.ts';
import { INVALID_PARAMETERS, type RpcClient, RpcError } from '../../sources/rpc-client.ts';
import { latestLedger } from '../../store/head.ts';
import type { Session } from '../session.ts';

/** One request's way to the RPC. */
export interface RpcAccess {
  rpc: RpcClient | null;
  session: Session;
}

/** RPC gives itself 15 s to simulate or send, and its own verdict is better than our guess. */
const TIMEOUT_MS = 17_000;
/** Servers that keep up differ by a ledger or two. The index is the measure that every process shares. */
const LAG_LEDGERS = 2;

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
  parse: (result: Record<string, unknown>, server: string) => T,
  onDoubt?: () => void,
): Promise<T> {
  const client = requireRpc(rpc);
  const attempts = Math.max(2, client.serverCount);
  try {
    return await client.call(method, params, {
      signal: session.signal,
      attempts,
      timeoutMs: TIMEOUT_MS,
      parse,
      onDoubt,
      minLedger: (latestLedger(session.reader.head) ?? 0) - LAG_LEDGERS,
    });
  } catch (error) {
    if (error instanceof RpcError && error.code === INVALID_PARAMETERS) {
      throw new RequestError('BAD_USER_INPUT', 'The RPC server refused this transaction as invalid.', {
        rpcCode: error.code,
      });
    }
    if (!(error instanceof OperatorError)) throw error;
    const cause = error instanceof RpcError ? `it answered with code ${error.code}` : messageOf(error);
    session.reader.database.log.warn(`RPC failed at ${method}: ${cause}`);
    throw rpcUnavailable(method === 'sendTransaction');
  }
}

export function rpcUnavailable(mayHaveArrived: boolean): RequestError {
  const advice = mayHaveArrived
    ? 'The transaction may have arrived all the same. Sending the same one again is safe.'
    : 'Try again shortly.';
  return new RequestError('RPC_UNAVAILABLE', `The RPC server gave no usable answer. ${advice}`);
}
