import { holdsSecretKey, urlHoldsSecretKey } from '../../stellar/secret-keys.ts';
import { addressOf, bearerToken } from '../callers.ts';
import type { Call, ServerOptions, ServerPlugin } from '../context.ts';
import { clientError, secretKeyRefusal } from '../errors.ts';

export const MAX_BATCH = 10;

/** Finds out who calls, and holds the request to the rate limits and to `--require-key` before its body is read. */
export function useAdmission({ apiKeys, requireKey, rateLimits, trustProxy }: ServerOptions): ServerPlugin {
  return {
    async onRequestParse({ request: { url, headers }, serverContext }) {
      const { req, socketOperation } = serverContext;
      const call: Call = (serverContext.call = {
        address:
          socketOperation?.address ??
          addressOf(req?.socket.remoteAddress ?? 'local', headers.get('x-forwarded-for') ?? '', trustProxy),
        apiKey: bearerToken(headers.get('authorization')),
        traceParent: headers.get('traceparent'),
        account: null,
        batched: false,
        cost: 0,
      });
      if (urlHoldsSecretKey(url) || (call.apiKey && holdsSecretKey(call.apiKey))) throw secretKeyRefusal();
      if (rateLimits) call.account = await rateLimits.admit(call);
      if (requireKey && !(call.apiKey && (await apiKeys.find(call.apiKey)))) {
        const message = 'This gateway needs an API key. Send it as "Authorization: Bearer KEY".';
        throw clientError(
          'UNAUTHENTICATED',
          message,
          {},
          { status: 401, headers: { 'www-authenticate': 'Bearer' } },
        );
      }
      return {
        onRequestParseDone({ requestParserResult: operations }) {
          if (!Array.isArray(operations)) return undefined;
          call.batched = true;
          // Yoga refuses a longer batch.
          const more = Math.min(operations.length, MAX_BATCH) - 1;
          return more > 0 ? rateLimits?.consume(call.account!, more) : undefined;
        },
      };
    },
  };
}
