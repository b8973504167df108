import type { AssetAmount, Effect, EffectType } from '../normalize/effects/effect.ts';
import { effectsOf } from '../normalize/effects/effects.ts';
import { Stage } from '../normalize/position.ts';
import { type Address, addParticipant } from '../stellar/address.ts';
import { type AssetId, NATIVE } from '../stellar/asset.ts';
import type * as xdr from '../stellar/xdr.ts';
import { formatPair } from './key.ts';
import { type AnyOf, conditions, type RangeFilter } from './selection.ts';
import { indexes, type Subject } from './subject.ts';

export interface EffectFilter extends RangeFilter {
  addresses?: AnyOf<Address>;
  types?: AnyOf<EffectType>;
  assets?: AnyOf<AssetId>;
  transactionHashes?: AnyOf<string>;
}

/** The details that effects are found by, whatever their type. */
interface Mentions {
  asset?: AssetId | null;
  sold?: AssetAmount;
  bought?: AssetAmount;
  pool?: xdr.LiquidityPoolEntry;
  contract?: Address;
  balanceId?: Address;
}

function addressesOf({ account, details, operation }: Effect): Address[] {
  const { contract, balanceId } = details as Mentions;
  const addresses: Address[] = [];
  addParticipant(addresses, account);
  if (contract) addresses.push(contract);
  if (balanceId) addresses.push(balanceId);
  // As in Horizon, a pool's effects are all those of the operations that changed it.
  for (const address of operation.participants) if (address[0] === 'L') addresses.push(address);
  return addresses;
}

function assetsOf({ type, details }: Effect): AssetId | AssetId[] | null {
  const { asset, sold, bought, pool } = details as Mentions;
  if (sold && bought) return [sold.asset, bought.asset];
  if (pool) return [pool.body.value.params.assetA, pool.body.value.params.assetB];
  return type === 'account_created' ? NATIVE : (asset ?? null);
}

export const effects: Subject<Effect, EffectFilter> = {
  name: 'effects',
  stages: [Stage.APPLY],
  ofTransaction: (transaction) => transaction.fromOperations(effectsOf),
  keyOf: (effect) => ({ toid: effect.operation.id, index: effect.index }),
  formatKey: formatPair,
  facetsOf: (effect) => ({ address: addressesOf(effect), type: effect.type, asset: assetsOf(effect) }),
  indexes: indexes('effects', [], ['address'], ['type'], ['asset'], ['address', 'type']),
  select: (filter) => ({
    conditions: conditions(['address', filter.addresses], ['asset', filter.assets], ['type', filter.types]),
    range: filter,
    transactionHashes: filter.transactionHashes,
  }),
};
