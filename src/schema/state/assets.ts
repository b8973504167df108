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
import { addFields, field, type Field, type Fields, objectType, optional } from '../fields.ts';
import { Account, Asset } from '../handles.ts';
import { AccountFlags } from './accounts.ts';
import { asOfField } from './as-of.ts';
import { accountIn, EntryList } from './lists.ts';

function count(kind: HoldingKind, description: string): Field<Stats> {
  return field('Int', description, ({ totals }) => totals[kind]?.holders ?? 0);
}

function sum(kind: HoldingKind, description: string): Field<Stats> {
  return field('Amount', description, ({ totals }) => totals[kind]?.amount ?? 0n);
}

function byAuthorization(total: typeof count): Fields<Stats> {
  return {
    authorized: total('authorized', 'Trustlines that may send and receive.'),
    authorizedToMaintainLiabilities: total('maintaining', 'Trustlines that may only keep their offers.'),
    unauthorized: total('unauthorized', 'Trustlines that may do neither.'),
  };
}

const TrustlineCounts = objectType(
  'TrustlineCounts',
  'How many trustlines an asset has.',
  byAuthorization(count),
);
const TrustlineSums = objectType(
  'TrustlineSums',
  "How much an asset's trustlines hold.",
  byAuthorization(sum),
);

const AssetStats = objectType<Stats>(
  'AssetStats',
  'Where an issued asset is held. Its sums can exceed 64 bits.',
  {
    accounts: field(TrustlineCounts, 'Its trustlines, empty ones included.', (stats) => stats),
    balances: field(TrustlineSums, 'What they hold.', (stats) => stats),
    numClaimableBalances: count('claimable', 'The claimable balances of it.'),
    claimableBalancesAmount: sum('claimable', 'What they hold.'),
    numLiquidityPools: count('pools', 'The pools that trade it.'),
    liquidityPoolsAmount: sum('pools', 'What they hold of it.'),
    numContracts: count(
      'contractBalances',
      'The contracts that have a balance of it, expired and archived ones included.',
    ),
    contractsAmount: sum('contractBalances', 'What they hold.'),
    contractDeployed: field(
      'Boolean',
      "Whether the asset's contract has been deployed.",
      ({ totals }) => !!totals.deployed,
    ),
    contractLive: field(
      'Boolean',
      'Whether it is deployed and has not expired, which is when Horizon names it.',
      ({ contractLive }) => contractLive,
    ),
    flags: optional(
      AccountFlags,
      "The issuer's powers; null if it is gone or unknown.",
      ({ issuerFlags }) => issuerFlags,
    ),
    ...asOfField,
  },
);

addFields(Asset, {
  stats: optional(
    AssetStats,
    'Its statistics now; null for XLM, and if no trustline, holding or contract of it is known.',
    (asset, { session }) => findAssetStats(session, asset),
  ),
});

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
