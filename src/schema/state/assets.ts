import type { ArgBuilder, FieldMap, FieldRef } from '@pothos/core';
import type { PageArguments } from '../../resolvers/paging.ts';
import type { Session } from '../../resolvers/session.ts';
import { type AssetRank, rankedAssetList } from '../../resolvers/state/asset-ranking.ts';
import {
  type AssetFilter,
  assetList,
  type AssetStats as Stats,
  findAssetStats,
} from '../../resolvers/state/assets.ts';
import { mapPage, type StatePage, statePage } from '../../resolvers/state/list.ts';
import { RequestError } from '../../runtime/request-error.ts';
import { unmuxed } from '../../stellar/address.ts';
import type { AssetId } from '../../stellar/asset.ts';
import type { HoldingKind } from '../../store/state/totals.ts';
import { builder, type ObjectFields, type Types } from '../builder.ts';
import { pageArguments } from '../connections.ts';
import { enumType } from '../enums.ts';
import { Account, Asset } from '../handles.ts';
import type { Arguments } from '../markets/arguments.ts';
import { AccountFlags } from './account-state.ts';
import { asOfFields } from './as-of.ts';
import { accountIn, stateConnection } from './lists.ts';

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

function checkedPrefix(prefix: string): string {
  if (/^[A-Za-z0-9]{0,12}$/.test(prefix.trim())) return prefix.trim();
  throw new RequestError('BAD_USER_INPUT', '`codePrefix` must be at most 12 letters or digits.');
}

const Filter = builder.inputRef<AssetFilter>('AssetFilter').implement({
  description: 'Every field that is given must hold.',
  fields: (t) => ({
    code: t.string({ description: 'It has exactly this code. Case counts, and anybody can issue any code.' }),
    codePrefix: t.string({ description: 'Its code begins with this, in any case.' }),
    issuer: t.field({ type: 'Address', description: 'This account issues it.' }),
  }),
});

const AssetOrder = enumType<'ID' | AssetRank>('AssetOrder', 'What orders a list of assets.', {
  ID: 'The id.',
  HOLDERS: 'How many authorized trustlines it has.',
  VOLUME: 'The XLM that it traded against in the last day, and then HOLDERS.',
});

/** A ranking sorts every asset that meets the filter, and a network may have hundreds of thousands. */
const COSTS = { byId: 200, rankingSome: 2000, rankingAll: 50_000 };

const Connection = stateConnection<AssetId>(Asset);

interface ListArguments {
  filter?: AssetFilter | null;
  orderBy?: 'ID' | AssetRank | null;
}

function listArguments(arg: ArgBuilder<Types>): Arguments<ListArguments> & ReturnType<typeof pageArguments> {
  return {
    filter: arg({ type: Filter, description: 'Which records.' }),
    orderBy: arg({ type: AssetOrder, defaultValue: 'ID', description: 'What orders them.' }),
    ...pageArguments(arg),
  };
}

function listCost({ filter, orderBy }: ListArguments, isNarrowed = false): number {
  if (!orderBy || orderBy === 'ID') return COSTS.byId;
  const narrow = isNarrowed || filter?.code || filter?.codePrefix?.trim() || filter?.issuer;
  return narrow ? COSTS.rankingSome : COSTS.rankingAll;
}

async function assetPage(
  session: Session,
  { filter, orderBy, ...page }: ListArguments & PageArguments,
  narrowing: AssetFilter,
): Promise<StatePage<AssetId>> {
  const { code, codePrefix, issuer } = filter ?? {};
  const given = {
    code: typeof code === 'string' ? checkedCode(code) : null,
    codePrefix: checkedPrefix(codePrefix ?? ''),
    issuer: accountIn(issuer),
  };
  const list =
    !orderBy || orderBy === 'ID' ? assetList(given, narrowing) : rankedAssetList(orderBy, [given, narrowing]);
  return mapPage(await statePage<{ asset: AssetId }>(session, list, page), ({ asset }) => asset);
}

builder.queryField('assets', (t) =>
  t.field({
    type: Connection,
    description: 'Issued assets that have a trustline, a holding or a contract.',
    args: listArguments(t.arg),
    extensions: { cost: (args: ListArguments) => listCost(args) },
    resolve: (_, args, { session }) => assetPage(session, args, {}),
  }),
);

builder.objectField(Account, 'issuedAssets', (t) =>
  t.field({
    type: Connection,
    description: 'The assets that it issues.',
    args: listArguments(t.arg),
    extensions: { cost: (args: ListArguments) => listCost(args, true) },
    resolve: (address, args, { session }) => assetPage(session, args, { issuer: unmuxed(address) }),
  }),
);
