import { type Activity, activityOf } from '../normalize/activity.ts';
import { Stage } from '../normalize/position.ts';
import { type Address, isMuxed, withBalanceOfSameId } from '../stellar/address.ts';
import { formatPair } from './key.ts';
import { type Outcome, outcomeFacet, outcomeValues } from './operations.ts';
import { type AnyOf, conditions, type IndexSearch, type RangeFilter } from './selection.ts';
import { borrowed, type Subject } from './subject.ts';
import { transfers } from './transfers.ts';

export interface AddressActivityFilter extends RangeFilter {
  address?: Address | null;
  addresses?: AnyOf<Address>;
  outcome?: Outcome | null;
  transactionHashes?: AnyOf<string>;
}

const INDEXES = borrowed('transactions', ['outcome'], ['outcome', 'address']);

/** Activity writes no postings: an address took part in a transaction, or was a party to one of its transfers. */
function searchesFor(addresses: AnyOf<Address>, outcome: Outcome): IndexSearch[] | undefined {
  if (!addresses || outcome === 'FAILED') return undefined;
  const parties = addresses.flatMap((address) => [`IN${address}`, `OUT${address}`]);
  return [
    { indexes: INDEXES, conditions: conditions(['address', addresses], ['outcome', outcomeValues(outcome)]) },
    { indexes: transfers.indexes, conditions: conditions(['party', parties], ['group', ['value']]) },
  ];
}

export const activity: Subject<Activity, AddressActivityFilter> = {
  name: 'activity',
  stages: [Stage.APPLY],
  ofTransaction: activityOf,
  keyOf: ({ transaction, index }) => ({ toid: transaction.id, index }),
  formatKey: formatPair,
  facetsOf: ({ transaction, address }) => ({ address, outcome: outcomeFacet(transaction) }),
  indexes: INDEXES,
  select: ({ address, addresses, outcome, ...filter }) => ({
    // Failures are in unless left out, since their fees are part of every balance.
    conditions: conditions(
      ['address', address ? withBalanceOfSameId(address) : null],
      ['address', addresses],
      ['outcome', outcomeValues(outcome ?? 'ANY')],
    ),
    searches: searchesFor(address ? withBalanceOfSameId(address) : addresses, outcome ?? 'ANY'),
    range: filter,
    transactionHashes: filter.transactionHashes,
    // An account's row already counts its muxed addresses, which have rows only when asked for.
    accepts: address || addresses ? undefined : (row) => !isMuxed(row.address),
  }),
};
