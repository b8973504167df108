import type { EffectType } from '../models/generated/client.ts';
import { effectsOf } from '../normalize/effects/effects.ts';
import { Stage } from '../normalize/position.ts';
import type { EffectRow } from '../normalize/rows/effect-row.ts';
import { DERIVED_FROM } from '../normalize/rows/row.ts';
import type { AmountJson, PoolJson } from '../normalize/rows/values.ts';
import type { Address } from '../stellar/address.ts';
import type { AssetId } from '../stellar/asset.ts';
import { formatPair } from './key.ts';
import { kindFacet } from './kinds.ts';
import { type AnyOf, conditions, type RangeFilter } from './selection.ts';
import { indexes, recent, type Subject } from './subject.ts';

export interface EffectFilter extends RangeFilter {
  addresses?: AnyOf<Address>;
  types?: AnyOf<EffectType>;
  assets?: AnyOf<AssetId>;
  transactionHashes?: AnyOf<string>;
}

/** The details that effects are found by, whatever their type. */
type Mentions = {
  sold?: AmountJson;
  bought?: AmountJson;
  pool?: PoolJson;
  contract?: Address;
  balanceId?: Address;
};

function isPool(address: Address): boolean {
  return address[0] === 'L';
}

function addressesOf(effect: EffectRow): Address[] {
  const { account, accountMuxed, details } = effect;
  const { contract, balanceId } = details as Mentions;
  const addresses = [account];
  if (accountMuxed) addresses.push(accountMuxed);
  if (contract) addresses.push(contract);
  if (balanceId) addresses.push(balanceId);
  // As in Horizon, a pool's effects are all those of the operations that changed it, which no column tells.
  const transaction = effect[DERIVED_FROM];
  const operation = transaction?.operations[Number(effect.operationId - transaction.id) - 1];
  for (const address of operation?.participants ?? []) if (isPool(address)) addresses.push(address);
  return addresses;
}

function assetsOf({ asset, details }: EffectRow): AssetId | AssetId[] | null {
  const { sold, bought, pool } = details as Mentions;
  if (sold && bought) return [sold.asset, bought.asset];
  return pool ? pool.reserves.map((reserve) => reserve.asset) : asset;
}

export const effects: Subject<EffectRow, EffectFilter> = {
  name: 'effects',
  table: 'effects',
  stages: [Stage.APPLY],
  ofTransaction: (transaction) => transaction.fromOperations(effectsOf),
  keyOf: (effect) => ({ toid: effect.operationId, index: effect.index }),
  formatKey: formatPair,
  facetsOf: (effect) => ({
    address: addressesOf(effect),
    type: kindFacet(effect.type),
    asset: assetsOf(effect),
  }),
  indexes: [
    ...indexes('effects', [], ['address'], ['type'], ['asset'], ['address', 'type']),
    ...recent('effects', ['type', 'asset']),
  ],
  select: (filter) => ({
    conditions: conditions(
      ['address', filter.addresses],
      ['asset', filter.assets],
      ['type', filter.types?.map(kindFacet)],
    ),
    range: filter,
    needsBody: filter.addresses?.some(isPool),
    transactionHashes: filter.transactionHashes,
  }),
};
