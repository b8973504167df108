// Assets by how much they are used, which an imitation of a code cannot copy.
import { DAY, HOUR } from '../../markets/candle.ts';
import { type AssetId, parseAsset } from '../../stellar/asset.ts';
import { assetConditions, type AssetFilter } from './assets.ts';
import type { StateList } from './list.ts';
import { sqlList } from './sql-list.ts';

export type AssetRank = 'HOLDERS' | 'VOLUME';

interface RankedAsset {
  asset: AssetId;
  holders: bigint;
  volume: string;
}

/** In stroops of XLM, over the newest ledger's hour and the 24 before it. */
const VOLUMES = `
  SELECT split_part(assets, '/', 1) COLLATE "C" AS asset, sum(counter_volume) AS volume FROM candles
  WHERE span = ${HOUR} AND assets LIKE '%/native' AND start > (
    SELECT close_time FROM ledgers WHERE sequence = (SELECT max(last_ledger) FROM ledger_ranges) LIMIT 1
  ) - ${DAY + HOUR}
  GROUP BY 1`;

/** In SQL, since Prisma cannot order by a sum over a join. It sorts all the assets that meet the filters. */
export function rankedAssetList(rank: AssetRank, filters: AssetFilter[]): StateList<RankedAsset> {
  const number = (text: string): string | null => (/^\d{1,18}$/.test(text) ? text : null);
  const volume = (text: string): string | null => (/^\d{1,40}$/.test(text) ? text : null);
  return sqlList<RankedAsset>({
    scope: 'all',
    order: rank === 'VOLUME' ? ['volume', 'holders', 'asset'] : ['holders', 'asset'],
    cursorParts: [...(rank === 'VOLUME' ? [volume] : []), number, parseAsset],
    branches(bind) {
      const held = `
        SELECT asset, coalesce(sum(holders) FILTER (WHERE kind = 'authorized'), 0) AS holders
        FROM asset_totals ${assetConditions(filters, bind)} GROUP BY asset`;
      if (rank === 'HOLDERS') return [held];
      return [
        `SELECT asset, holders, coalesce(volume, 0) AS volume FROM (${held}) held LEFT JOIN (${VOLUMES}) traded USING (asset)`,
      ];
    },
  });
}
