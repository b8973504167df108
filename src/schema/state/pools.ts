import type { LiquidityPool } from '../../models/generated/client.ts';
import { amountJson, type PoolJson } from '../../normalize/rows/values.ts';
import { statePage } from '../../resolvers/state/list.ts';
import { findPool, type PoolFilter, poolList } from '../../resolvers/state/markets.ts';
import { hexId, unmuxed } from '../../stellar/address.ts';
import { formatAmount } from '../../stellar/amount.ts';
import { builder } from '../builder.ts';
import { Account, Asset, expectAddress } from '../handles.ts';
import { poolFields } from '../market-fields.ts';
import { lastModifiedFields, rowAsOfFields } from './as-of.ts';
import { accountIn, EntryList } from './lists.ts';
import { LiquidityPoolType } from './refs.ts';

function poolOf(row: LiquidityPool): PoolJson {
  return {
    id: row.id,
    feeBp: row.fee,
    totalTrustlines: row.trustlineCount.toString(),
    totalShares: formatAmount(row.totalShares),
    reserves: [
      amountJson({ asset: row.assetA, amount: row.reserveA }),
      amountJson({ asset: row.assetB, amount: row.reserveB }),
    ],
  };
}

builder.objectFields(LiquidityPoolType, (t) => ({
  id: t.id({ description: "Horizon's id of the pool, in hex.", resolve: ({ id }) => hexId(id) }),
  ...poolFields(t, poolOf),
  ...lastModifiedFields(t, (row) => row.lastModified),
  ...rowAsOfFields(t, (row) => row.lastModified),
}));

builder.queryField('liquidityPool', (t) =>
  t.field({
    type: LiquidityPoolType,
    nullable: true,
    description: 'A pool; null if it does not exist or, where state is partial, is unknown.',
    args: { id: t.arg({ type: 'Address', required: true, description: "Horizon's id, or an L… address." }) },
    resolve: (_, { id }, { session }) => findPool(session, expectAddress(id, 'L', 'a liquidity pool')),
  }),
);

new EntryList<LiquidityPool, PoolFilter>({
  node: LiquidityPoolType,
  filter: (t) => ({
    reserves: t.field({
      type: ['AssetId'],
      description: 'It holds all of these assets, as in Horizon: give one, or a pair.',
    }),
    account: t.field({ type: 'Address', description: 'This account has a trustline for its shares.' }),
  }),
  page: (session, page, given, narrowing) =>
    statePage(session, poolList({ ...given, account: accountIn(given.account) }, narrowing), page),
})
  .atRoot('liquidityPools', 'Pools, by address.')
  .under(Account, 'liquidityPools', 'The pools whose shares it has a trustline for.', (address) => ({
    account: unmuxed(address),
  }))
  .under(Asset, 'liquidityPools', 'The pools that trade it.', (asset) => ({ reserves: [asset] }));
