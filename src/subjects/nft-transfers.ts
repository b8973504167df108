import { Stage } from '../normalize/position.ts';
import type { NftEvent } from '../normalize/token-event.ts';
import type { Operation } from '../normalize/transaction.ts';
import { type Address, unmuxed } from '../stellar/address.ts';
import { events } from './events.ts';
import { formatPair } from './key.ts';
import { type AnyOf, conditions, type RangeFilter } from './selection.ts';
import { indexes, type Subject } from './subject.ts';

export interface NftTransfer extends NftEvent {
  operation: Operation;
  operationId: bigint;
  /** Place in the operation, from 1. */
  index: number;
}

export interface NftTransferFilter extends RangeFilter {
  addresses?: AnyOf<Address>;
  from?: AnyOf<Address>;
  to?: AnyOf<Address>;
  collections?: AnyOf<Address>;
  tokenIds?: AnyOf<bigint>;
  kinds?: AnyOf<NftEvent['kind']>;
  transactionHashes?: AnyOf<string>;
}

function transfersIn(operation: Operation): NftTransfer[] {
  return operation.nftEvents.map((event, i) => ({
    ...event,
    operation,
    operationId: operation.id,
    index: i + 1,
  }));
}

export const nftTransfers: Subject<NftTransfer, NftTransferFilter> = {
  name: 'nftTransfers',
  stages: [Stage.APPLY],
  ofTransaction: (transaction) => (transaction.sorobanData ? transaction.fromOperations(transfersIn) : []),
  keyOf: ({ operationId, index }) => ({ toid: operationId, index }),
  formatKey: formatPair,
  facetsOf: ({ from, to, collection, tokenId }) => ({
    address: [from, to].filter((party) => party !== null),
    collection,
    tokenId: String(tokenId),
  }),
  indexes: [
    ...indexes('nftTransfers', [], ['address'], ['collection'], ['collection', 'tokenId']),
    { name: 'events/mention', facets: ['mention'], borrowed: true },
  ],
  // Release 0.1.0 listed only their events, which mention the parties and the collection.
  olderConditions(given, network) {
    const named =
      given.find(({ facet }) => facet === 'collection') ?? given.find(({ facet }) => facet === 'address');
    const names = ['transfer', 'mint', 'burn', 'clawback'].map(
      (value) => ({ type: 'scvSymbol', value }) as const,
    );
    const filter = named ? { addresses: [...named.values] } : { topics: [[names, '**' as const]] };
    return [{ facet: 'mention', values: events.select(filter, network).conditions[0]!.values }];
  },
  select({ addresses, from, to, kinds, ...filter }) {
    const [givers, receivers] = [from?.map(unmuxed), to?.map(unmuxed)];
    const allows = <Value>(wanted: AnyOf<Value>, value: Value): boolean => wanted?.includes(value) ?? true;
    return {
      conditions: conditions(
        ['address', addresses?.map(unmuxed)],
        ['address', givers],
        ['address', receivers],
        ['collection', filter.collections],
        ['tokenId', filter.tokenIds?.map(String)],
      ),
      range: filter,
      transactionHashes: filter.transactionHashes,
      accepts: (transfer) =>
        allows(givers, transfer.from) && allows(receivers, transfer.to) && allows(kinds, transfer.kind),
    };
  },
};
