// Each ledger passes through the projections once. Those that did so before there were statistics are listed as
// uncounted, and a reindex counts them and takes them off the list in one transaction.
import type { Queryable } from '../database.ts';
import type { Head } from '../head.ts';
import { difference, intersection, type LedgerRange, type Ranges } from '../ranges.ts';
import { addPeriods } from './periods.ts';
import type { PeriodRows } from './tally.ts';

export async function readUncounted(client: Queryable): Promise<LedgerRange[]> {
  const { rows } = await client.query<LedgerRange>(
    'SELECT first_ledger AS first, last_ledger AS last FROM uncounted_ledgers ORDER BY 1',
  );
  return rows;
}

/** The part of a range that a reindex is to count. A ledger that lacks transactions stays uncounted. */
export async function countableIn(client: Queryable, head: Head, range: LedgerRange): Promise<LedgerRange[]> {
  return intersection(intersection(await readUncounted(client), [range]), head.whole);
}

/** The head must be locked. */
export async function countLate(client: Queryable, ledgers: Ranges, rows: PeriodRows): Promise<void> {
  if (ledgers.length === 0) return;
  await addPeriods(client, rows);
  const left = difference(await readUncounted(client), ledgers);
  await client.query('DELETE FROM uncounted_ledgers');
  await client.query(
    'INSERT INTO uncounted_ledgers SELECT first, last FROM jsonb_to_recordset($1) AS r(first int, last int)',
    [JSON.stringify(left)],
  );
}
