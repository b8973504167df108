import type { PlacedChange } from '../normalize/placed-changes.ts';
import { Stage } from '../normalize/position.ts';
import type * as xdr from '../stellar/xdr.ts';
import { changeRecords } from './entry-changes.ts';
import { conditions, type RangeFilter } from './selection.ts';
import { indexes, type Subject } from './subject.ts';

export type OfferChange = PlacedChange<'offer'>;

export interface OfferChangeFilter extends RangeFilter {
  offerIds: readonly bigint[];
}

export const offerChanges: Subject<OfferChange, OfferChangeFilter> = {
  name: 'offerChanges',
  stages: [Stage.APPLY],
  ...changeRecords((change) => change.is('offer')),
  facetsOf: ({ change }) => ({ offer: (change.key.value.value as xdr.LedgerKeyOffer).offerId.toString() }),
  indexes: indexes('offerChanges', ['offer']),
  select: (filter) => ({ conditions: conditions(['offer', filter.offerIds.map(String)]), range: filter }),
};
