// The GraphQL operations that stand for a request before a config's plugins. None of them reads a record or sends one.
import type { ApiCall } from '../server/api-route.ts';

/** The field of `Query` that has the same data. */
export type Reads =
  | 'status'
  | 'ledgers'
  | 'transactions'
  | 'operations'
  | 'effects'
  | 'trades'
  | 'events'
  | 'accounts'
  | 'assets'
  | 'offers'
  | 'liquidityPools'
  | 'claimableBalances';

export function permitRead(call: ApiCall, reads: Reads): Promise<void> {
  return call.permit('query', `${reads}${reads === 'status' ? '' : '(first: 0)'} { __typename }`);
}

export function permitStream(call: ApiCall): Promise<void> {
  return call.permit('subscription', 'ledgers { cursor }');
}

/** These bytes are no transaction. */
export function permitSubmission(call: ApiCall): Promise<void> {
  return call.permit('mutation', 'submitTransaction(xdr: "AAAA") { hash }');
}

export function permitSimulation(call: ApiCall): Promise<void> {
  return call.permit('query', 'simulateTransaction(xdr: "AAAA") { __typename }');
}
