import type { HomeDomain, ListedAsset } from '../models/generated/client.ts';
import { type AssetId, assetIssuer } from '../stellar/asset.ts';
import { batched } from './session.ts';

export type AssetMetadata = ListedAsset & Omit<HomeDomain, 'dueAt' | 'error'>;

/** In SQL, since the issuer is a part of the asset's id, which a Prisma relation cannot join on. */
const LISTED = {
  name: 'asset-metadata',
  text: `
    SELECT l.*, fetched_at AS "fetchedAt", organization_name AS "organizationName", organization_url AS "organizationUrl"
    FROM unnest($1::text[], $2::text[]) AS wanted(asset, issuer)
      JOIN accounts ON accounts.id = wanted.issuer
      JOIN listed_assets l ON l.domain = accounts.home_domain AND l.asset = wanted.asset
      JOIN home_domains USING (domain)`,
};

/** Null unless the issuer names a domain now, and that domain's file lists the asset. */
export const findAssetMetadata = batched<AssetId, AssetMetadata | null>(async (session, assets) => {
  // While state is loading, its tables lack their indexes and may be locked.
  if (session.reader.head.stateCoverage === 'LOADING') return assets.map(() => null);
  const rows = await session.rows<AssetMetadata>(LISTED, [assets, assets.map(assetIssuer)]);
  const byAsset = new Map(rows.map((row) => [row.asset, row]));
  return assets.map((asset) => byAsset.get(asset) ?? null);
});
