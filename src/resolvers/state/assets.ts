import type { Address } from '../../stellar/address.ts';
import { type AssetId, NATIVE, parseAsset } from '../../stellar/asset.ts';
import * as xdr from '../../stellar/xdr.ts';
import type { HoldingKind, Total } from '../../store/state/totals.ts';
import { batched } from '../session.ts';
import { equal, type StateList, where } from './list.ts';
import { type Dated, readState } from './read.ts';

export interface AssetStats extends Dated {
  totals: Partial<Record<HoldingKind, { holders: number; amount: bigint }>>;
  /** Null if the issuer is gone or unknown. */
  issuerFlags: number | null;
  /** Whether its contract is deployed and has not expired. */
  contractLive: boolean;
}

const STATS = {
  name: 'state-asset-stats',
  text: `
    SELECT wanted.asset, kind, holders, amount, (SELECT entry FROM accounts WHERE id = right(wanted.asset, 56)) AS issuer,
      (SELECT NOT archived AND coalesce(live_until >= head.state_ledger, true)
       FROM contract_data LEFT JOIN ttls USING (key_hash) WHERE asset = wanted.asset LIMIT 1) AS "contractLive"
    FROM unnest($1::text[], $2::text[]) AS wanted (asset, contract)
      JOIN asset_totals total ON total.asset = ANY (ARRAY[wanted.asset, wanted.contract])`,
};

/** Null for XLM, and for an asset that has no trustline, holding or contract. */
export const findAssetStats = batched<AssetId, AssetStats | null>(async (session, assets) => {
  const issued = assets.filter((asset) => asset !== NATIVE);
  const contracts = issued.map((asset) => session.network.assetContract(asset));
  const { rows } = await readState<Total & { issuer: Buffer | null; contractLive: boolean | null }>(
    session,
    'all',
    STATS,
    [issued, contracts],
  );
  const byAsset = Map.groupBy(rows, ({ asset }) => asset);
  return assets.map((asset) => {
    const found = byAsset.get(asset);
    if (!found) return null;
    const { issuer, contractLive, asOf } = found[0]!;
    return {
      totals: Object.fromEntries(
        found.map(({ kind, holders, amount }) => [kind, { holders, amount: BigInt(amount) }]),
      ),
      issuerFlags: issuer && (xdr.decode(xdr.LedgerEntry, issuer).data.value as xdr.AccountEntry).flags,
      contractLive: contractLive ?? false,
      asOf,
    };
  });
});

export interface AssetFilter {
  code?: string | null;
  issuer?: Address | null;
}

/** The issued assets that meet every filter. */
export function assetList(...filters: AssetFilter[]): StateList<{ asset: AssetId }> {
  return {
    scope: 'all',
    order: ['asset'],
    // Horizon's cursor is CODE_ISSUER_TYPE.
    cursorParts: [(text) => parseAsset(text.replace(/_(\w{56})_credit_alphanum(4|12)$/, ':$1'))],
    repeats: true,
    branches(bind) {
      const conditions = filters.flatMap(({ code, issuer }) => [
        // `;` follows `:`, so this is every id that begins with the code.
        code && `asset > ${bind(`${code}:`)} AND asset < ${bind(`${code};`)}`,
        ...equal(bind, { 'right(asset, 56)': issuer }),
      ]);
      return [`SELECT asset FROM asset_totals ${where(`kind <> 'contractBalances'`, ...conditions)}`];
    },
  };
}
