// Sums tokens' balances again while ingestion goes on adding to them. The corrections begin as the sums negated,
// gain each ledger's part as it is reindexed, and are added to the sums in one step when none is left.
import type { Address } from '../../stellar/address.ts';
import type { Queryable } from '../database.ts';
import { heldLedgers } from '../derived.ts';
import type { Head } from '../head.ts';
import { covers, difference, intersection, type LedgerRange, type Ranges } from '../ranges.ts';
import { keptNames, wholeFor } from '../retention/coverage.ts';

/** The version of the derivation that last changed what tokens' events add up to. */
export const SUMS_DERIVATION = 2;

export type TokenSums = [tokens: Address[], holders: Address[], units: string[]];

/** The Prisma model of the same name explains each field. */
export interface SumRebuild {
  ledgers: LedgerRange[];
  unsummed: LedgerRange[];
  tokens: Address[] | null;
}

export async function findSumRebuild(client: Queryable): Promise<SumRebuild | null> {
  return (
    (await client.query<SumRebuild>('SELECT ledgers, unsummed, tokens FROM sum_rebuild')).rows[0] ?? null
  );
}

/** Only a token whose history is whole can be summed again. */
function summable(head: Head, { ledgers, tokens }: Omit<SumRebuild, 'unsummed'>): Address[] | null {
  const isWhole = (held: Ranges): boolean => difference(ledgers, held).length === 0;
  if (isWhole(head.whole)) return tokens;
  return (tokens ?? keptNames(head)).filter((name) => isWhole(wholeFor(head, name)));
}

/** The head must be locked, here and below. Returns the ledgers that have to be reindexed for it. */
export async function beginSums(client: Queryable, head: Head): Promise<Ranges> {
  const ledgers = head.projected;
  const tokens = summable(head, { ledgers, tokens: null });
  if (ledgers.length === 0 || tokens?.length === 0 || (await findSumRebuild(client))) return [];
  await client.query('INSERT INTO sum_rebuild (ledgers, unsummed, tokens) VALUES ($1, $1, $2)', [
    JSON.stringify(ledgers),
    tokens && JSON.stringify(tokens),
  ]);
  await client.query('INSERT INTO sum_corrections SELECT token, holder, -units FROM token_sums');
  return ledgers;
}

/** Returns false if only a part of the range is still to be summed: then it must be planned again. */
export async function addSums(
  client: Queryable,
  head: Head,
  range: LedgerRange,
  sums: TokenSums,
): Promise<boolean> {
  const rebuild = await findSumRebuild(client);
  if (!rebuild || intersection(rebuild.unsummed, [range]).length === 0) return true;
  if (!covers(rebuild.unsummed, range)) return false;
  await client.query(
    `INSERT INTO sum_corrections AS c SELECT * FROM unnest($1::text[], $2::text[], $3::numeric[])
     ON CONFLICT (token, holder) DO UPDATE SET units = c.units + excluded.units`,
    sums,
  );
  const tokens = summable(head, rebuild);
  await client.query('UPDATE sum_rebuild SET unsummed = $1, tokens = $2', [
    JSON.stringify(difference(rebuild.unsummed, [range])),
    tokens && JSON.stringify(tokens),
  ]);
  return true;
}

/** Applies the corrections, unless a ledger that is held is still to be summed. */
export async function finishSums(client: Queryable, head: Head): Promise<void> {
  const rebuild = await findSumRebuild(client);
  if (!rebuild || intersection(rebuild.unsummed, heldLedgers(head)).length > 0) return;
  if (rebuild.unsummed.length === 0) {
    await client.query(
      `INSERT INTO token_sums AS s SELECT * FROM sum_corrections c
       WHERE ($1::text[] IS NULL OR token = ANY($1))
         AND (units <> 0 OR NOT EXISTS (SELECT FROM token_sums WHERE token = c.token AND holder = c.holder))
       ON CONFLICT (token, holder) DO UPDATE SET units = s.units + excluded.units`,
      [rebuild.tokens],
    );
  }
  await client.query('DELETE FROM sum_corrections; DELETE FROM sum_rebuild');
}
