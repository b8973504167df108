import { wholeOf } from '../../models/decimal.ts';
import type { Address } from '../../stellar/address.ts';
import { type AssetId, assetIssuer, NATIVE, parseAsset } from '../../stellar/asset.ts';
import * as xdr from '../../stellar/xdr.ts';
import type { HoldingKind } from '../../store/state/totals.ts';
import { batched } from '../session.ts';
import type { StateList } from './list.ts';
import { type Dated, readState } from './read.ts';
import { type Bind, sqlList, where } from './sql-list.ts';

export interface AssetStats extends Dated {
  totals: Partial<Record<HoldingKind, { holders: number; amount: bigint }>>;
  /** Null if the issuer is gone or unknown. */
  issuerFlags: number | null;
  /** Whether its contract is deployed and has not expired. */
  contractLive: boolean;
}

/** Null for XLM, and for an asset that has no trustline, holding or contract. */
export const findAssetStats = batched<AssetId, AssetStats | null>(async (session, assets) => {
  const issued = assets.filter((asset) => asset !== NATIVE);
  const contracts = new Map(issued.map((asset) => [asset, session.network.assetContract(asset)]));
  const { results, asOf } = await readState(session, 'all', ({ assetTotal, account, contractData }) => [
    assetTotal.findMany({ where: { asset: { in: [...issued, ...contracts.values()] } } }),
    account.findMany({
      where: { id: { in: issued.map((asset) => assetIssuer(asset)!) } },
      select: { id: true, entry: true },
    }),
    contractData.findMany({
      where: { asset: { in: issued } },
      select: { asset: true, archived: true, ttl: true },
    }),
  ]);
  const totals = Map.groupBy(results[0], ({ asset }) => asset);
  const issuers = new Map(results[1].map(({ id, entry }) => [id, entry]));
  const live = results[2].filter(
    ({ archived, ttl }) => !archived && (ttl === null || ttl.liveUntil >= asOf.ledger),
  );
  return assets.map((asset) => {
    const found = [asset, contracts.get(asset)!].flatMap((id) => totals.get(id) ?? []);
    if (found.length === 0) return null;
    const issuer = issuers.get(assetIssuer(asset)!);
    return {
      totals: Object.fromEntries(
        found.map(({ kind, holders, amount }) => [kind, { holders, amount: wholeOf(amount) }]),
      ),
      issuerFlags: issuer ? (xdr.decode(xdr.LedgerEntry, issuer).data.value as xdr.AccountEntry).flags : null,
      contractLive: live.some((instance) => instance.asset === asset),
      asOf,
    };
  });
});

export interface AssetFilter {
  code?: string | null;
  /** Letters and digits, in any case. */
  codePrefix?: string | null;
  issuer?: Address | null;
}

/** The index of ids tells cases apart, so it is read once for each spelling of so many first letters. */
const SPELLED_LETTERS = 4;

function beginsWith(prefix: string, bind: Bind): string {
  let spellings = [''];
  for (const letter of prefix.slice(0, SPELLED_LETTERS)) {
    const cases = [...new Set([letter.toUpperCase(), letter.toLowerCase()])];
    spellings = spellings.flatMap((start) => cases.map((next) => start + next));
  }
  // `~` follows every character of an id.
  const ranges = spellings.map((start) => `asset > ${bind(start)} AND asset < ${bind(`${start}~`)}`);
  return `(${ranges.join(' OR ')}) AND starts_with(upper(asset), ${bind(prefix.toUpperCase())})`;
}

/** The WHERE clause over `asset_totals` for the issued assets that meet every filter. */
export function assetConditions(filters: AssetFilter[], bind: Bind): string {
  const conditions = filters.flatMap(({ code, codePrefix, issuer }) => [
    // `;` follows `:`, so this is every id that begins with the code.
    code && `asset > ${bind(`${code}:`)} AND asset < ${bind(`${code};`)}`,
    codePrefix && beginsWith(codePrefix, bind),
    issuer && `right(asset, 56) = ${bind(issuer)}`,
  ]);
  return where(`kind <> 'contractBalances'`, ...conditions);
}

/** In SQL, since Prisma cannot name the expression that indexes issuers. */
export function assetList(...filters: AssetFilter[]): StateList<{ asset: AssetId }> {
  return sqlList<{ asset: AssetId }>({
    scope: 'all',
    order: ['asset'],
    // Horizon's cursor is CODE_ISSUER_TYPE.
    cursorParts: [(text) => parseAsset(text.replace(/_(\w{56})_credit_alphanum(4|12)$/, ':$1'))],
    repeats: true,
    branches: (bind) => [`SELECT asset FROM asset_totals ${assetConditions(filters, bind)}`],
  });
}
