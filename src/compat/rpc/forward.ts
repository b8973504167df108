import { messageOf, OperatorError } from '../../runtime/operator-error.ts';
import type { ApiCall } from '../../server/api-route.ts';
import { secretKeyRefusal } from '../../server/errors.ts';
import { TransientError } from '../../sources/http/retry.ts';
import { RpcError } from '../../sources/rpc-client.ts';
import { bytesHoldSecretKey, hideSecretKeys } from '../../stellar/secret-keys.ts';
import { Code, MethodError, type Params } from './method.ts';

const TIMEOUT_MS = 10_000;

/** Has the configured RPC answer. `why` says what the index lacks. The client never learns that server's address. */
export async function forward(
  { gateway, session }: ApiCall,
  method: string,
  params: Params,
  why: string = 'the index cannot answer it',
): Promise<object> {
  const { rpc, feed } = gateway;
  if (!rpc)
    throw new MethodError(
      Code.INTERNAL,
      `${method} needs a Stellar RPC server, since ${why}. The operator can name one with --rpc-url.`,
    );
  // Go reads a name in any case, so every value is looked into.
  if (
    Object.values(params).some(
      (value) => typeof value === 'string' && bytesHoldSecretKey(Buffer.from(value, 'base64')),
    )
  )
    throw secretKeyRefusal();
  try {
    const options = { signal: session.signal, attempts: Math.max(2, rpc.serverCount), timeoutMs: TIMEOUT_MS };
    return await rpc.call(method, Object.keys(params).length > 0 ? params : null, options);
  } catch (error) {
    if (error instanceof RpcError) throw new MethodError(error.code, hideSecretKeys(error.reason));
    if (!(error instanceof OperatorError || error instanceof TransientError)) throw error;
    feed.database.log.warn(`RPC failed at ${method}: ${messageOf(error)}`);
    const advice =
      method === 'sendTransaction'
        ? 'The transaction may have arrived all the same. Sending the same one again is safe.'
        : 'Try again shortly.';
    throw new MethodError(
      Code.INTERNAL,
      `The RPC server behind this gateway gave no usable answer. ${advice}`,
    );
  }
}
