import type { FieldMap, FieldRef } from '@pothos/core';
import {
  type AssetFilter,
  assetList,
  type AssetStats as Stats,
  findAssetStats,
} from '../../resolvers/state/assets.ts';
import { mapPage, statePage } from '../../resolvers/state/list.ts';
import { RequestError } from '../../runtime/request-error.ts';
import { unmuxed } from '../../stellar/address.ts';
import type { AssetId } from '../../stellar/asset.ts';
import type { HoldingKind } from '../../store/state/totals.ts';
import { builder, type ObjectFields, type Types } from '../builder.ts';
import { Account, Asset } from '../handles.ts';
import { AccountFlags } from './account-state.ts';
import { asOfFields } from './as-of.ts';
import { accountIn, EntryList } from './lists.ts';

function count(t: ObjectFields<Stats>, kind: HoldingKind, description: string): FieldRef<Types> {
  return t.int({ description, resolve: ({ totals }) => totals[kind]?.holders ?? 0 });
}

function sum(t: ObjectFields<Stats>, kind: HoldingKind, description: string): FieldRef<Types> {
  return t.field({
    type: 'Amount',
    description,
    resolve: ({ totals }) => totals[kind]?.amount ?? 0n,
  });
}

function byAuthorization(t: ObjectFields<Stats>, total: typeof count): FieldMap {
  return {
    authorized: total(t, 'authorized', 'Trustlines that may send and receive.'),
    authorizedToMaintainLiabilities: total(t, 'maintaining', 'Trustlines that may only keep their offers.'),
    unauthorized: total(t, 'unauthorized', 'Trustlines that may do neither.'),
  };
}

const TrustlineCounts = builder
  .objectRef<Stats>('TrustlineCounts')
  .implement({ description: 'How many trustlines an asset has.', fields: (t) => byAuthorization(t, count) });
const TrustlineSums = builder
  .objectRef<Stats>('TrustlineSums')
  .implement({ description: "How much an asset's trustlines hold.", fields: (t) => byAuthorization(t, sum) });

const AssetStats = builder.objectRef<Stats>('AssetStats').implement({
  description: 'Where an issued asset is held. Its sums can exceed 64 bits.',
  fields: (t) => ({
    accounts: t.field({
      type: TrustlineCounts,
      description: 'Its trustlines, empty ones included.',
      resolve: (stats) => stats,
    }),
    balances: t.field({ type: TrustlineSums, description: 'What they hold.', resolve: (stats) => stats }),
    numClaimableBalances: count(t, 'claimable', 'The claimable balances of it.'),
    claimableBalancesAmount: sum(t, 'claimable', 'What they hold.'),
    numLiquidityPools: count(t, 'pools', 'The pools that trade it.'),
    liquidityPoolsAmount: sum(t, 'pools', 'What they hold of it.'),
    numContracts: count(
      t,
      'contractBalances',
      'The contracts that have a balance of it, expired and archived ones included.',
    ),
    contractsAmount: sum(t, 'contractBalances', 'What they hold.'),
    contractDeployed: t.boolean({
      description: "Whether the asset's contract has been deployed.",
      resolve: ({ totals }) => !!totals.deployed,
    }),
    contractLive: t.exposeBoolean('contractLive', {
      description: 'Whether it is deployed and has not expired, which is when Horizon names it.',
    }),
    flags: t.expose('issuerFlags', {
      type: AccountFlags,
      nullable: true,
      description: "The issuer's powers; null if it is gone or unknown.",
    }),
    ...asOfFields(t),
  }),
});

builder.objectFields(Asset, (t) => ({
  stats: t.field({
    type: AssetStats,
    nullable: true,
    description: 'Its statistics now; null for XLM, and if no trustline, holding or contract of it is known.',
    resolve: (asset, _, { session }) => findAssetStats(session, asset),
  }),
}));

function checkedCode(code: string): string {
  if (/^([A-Za-z0-9]|\\x[0-9a-f]{2}){1,12}$/.test(code.trim())) return code.trim();
  throw new RequestError('BAD_USER_INPUT', '`code` must be 1 to 12 letters or digits.');
}

new EntryList<AssetId, AssetFilter>({
  node: Asset,
  filter: (t) => ({
    code: t.string({ description: 'It has exactly this code. Case counts, and anybody can issue any code.' }),
    issuer: t.field({ type: 'Address', description: 'This account issues it.' }),
  }),
  async page(session, page, { code, issuer }, narrowing) {
    const given = { code: typeof code === 'string' ? checkedCode(code) : null, issuer: accountIn(issuer) };
    return mapPage(await statePage(session, assetList(given, narrowing), page), ({ asset }) => asset);
  },
})
  .atRoot('assets', 'Issued assets that have a trustline, a holding or a contract, by id.')
  .under(Account, 'issuedAssets', 'The assets that it issues, by id.', (address) => ({
    issuer: unmuxed(address),
  }));
