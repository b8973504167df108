import type { HomeDomain, ListedAsset } from '../models/generated/client.ts';
import type { Database } from './database.ts';

/** What one stellar.toml says. */
export interface Listing extends Pick<HomeDomain, 'organizationName' | 'organizationUrl'> {
  assets: Omit<ListedAsset, 'domain'>[];
}

/** Issuers' domains that were never fetched or are due again, those with the most trustlines first. */
export async function dueDomains(database: Database, limit: number): Promise<string[]> {
  const rows = await database.rows<{ domain: string }>(
    `SELECT home_domain AS domain
     FROM (SELECT right(asset, 56) AS id, sum(holders) AS holders FROM asset_totals WHERE kind <> 'contractBalances' GROUP BY 1) issuers
       JOIN accounts USING (id)
     WHERE home_domain <> '' AND NOT EXISTS (SELECT FROM home_domains WHERE domain = home_domain AND due_at > now())
     GROUP BY 1 ORDER BY sum(holders) DESC LIMIT $1`,
    [limit],
  );
  return rows.map(({ domain }) => domain);
}

export function recordListing(database: Database, domain: string, listing: Listing): Promise<void> {
  return database.transaction(async (client) => {
    await client.query(
      `INSERT INTO home_domains (domain, due_at, fetched_at, organization_name, organization_url)
       VALUES ($1, now() + interval '1 day', now(), $2, $3)
       ON CONFLICT (domain) DO UPDATE SET due_at = excluded.due_at, fetched_at = now(), error = NULL,
         organization_name = $2, organization_url = $3`,
      [domain, listing.organizationName, listing.organizationUrl],
    );
    await client.query('DELETE FROM listed_assets WHERE domain = $1', [domain]);
    await client.query(
      'INSERT INTO listed_assets SELECT * FROM json_populate_recordset(NULL::listed_assets, $1)',
      [JSON.stringify(listing.assets.map((asset) => ({ ...asset, domain })))],
    );
  });
}

/** What the domain last said stands for a week, so that an outage blanks nothing and a lapsed domain vouches for nothing. */
export async function recordFailure(database: Database, domain: string, error: string): Promise<void> {
  await database.rows(
    `WITH failed AS (
       INSERT INTO home_domains (domain, due_at, error) VALUES ($1, now() + interval '3 hours', $2)
       ON CONFLICT (domain) DO UPDATE SET due_at = excluded.due_at, error = $2 RETURNING fetched_at)
     DELETE FROM listed_assets WHERE domain = $1 AND (SELECT fetched_at FROM failed) < now() - interval '7 days'`,
    [domain, error],
  );
}
