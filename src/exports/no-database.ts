import { OperatorError } from '../runtime/operator-error.ts';
import type { Gateway } from '../schema/context.ts';
import type { Network } from '../stellar/network.ts';

/** Where a field meets it, `LineFormat` has the last word. Anywhere else it comes from the filter. */
export class NoDatabaseError extends OperatorError {}

/** A gateway for resolvers that work from the record in hand. Any that reaches for more gets a `NoDatabaseError`. */
export function gatewayWithoutDatabase(network: Network, signal: AbortSignal): Gateway {
  // One error for all, since it may be thrown for most records.
  const error = new NoDatabaseError('This filter needs a database. Export without --source.');
  const absent = <Part extends object>(present: Partial<Part> = {}): Part =>
    new Proxy(present as Part, {
      get(part, name) {
        if (name in part) return part[name as keyof Part];
        throw error;
      },
    });
  return {
    feed: absent<Gateway['feed']>({ network, database: absent(), prisma: absent(), head: absent() }),
    primary: absent(),
    rpc: null,
    allowPrivateWebhooks: false,
    signal,
  };
}
