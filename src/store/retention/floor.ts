// The logical side of retention: the floor and the kept names. Rows go later, in src/ingest/retention.
import type { KeptName } from '../../subjects/keep.ts';
import type { Database } from '../database.ts';
import { changeHead, type Head, readHead } from '../head.ts';
import { withFloor } from './coverage.ts';

export type Retention = { ledgers: number } | { seconds: number };

export function addKeptNames(database: Database, names: readonly KeptName[]): Promise<void> {
  return changeHead(database, (head) => ({
    ...head,
    kept: { ...Object.fromEntries(names.map((name) => [name, []])), ...head.kept },
  }));
}

export function forgetKeptNames(database: Database, names: readonly KeptName[]): Promise<void> {
  return changeHead(database, async (head, client) => {
    await client.query('UPDATE partitions SET thinned = false, writes = writes + 1 WHERE last_ledger < $1', [
      head.retainedFrom,
    ]);
    return {
      ...head,
      kept: Object.fromEntries(Object.entries(head.kept).filter(([name]) => !names.includes(name))),
    };
  });
}

export async function raiseFloor(database: Database, retention: Retention): Promise<void> {
  const head = await readHead(database.pool);
  const wanted = await floorFor(database, head, retention);
  // State that is being loaded has yet to go through the ledgers after its own.
  const floor = head.stateCoverage === 'LOADING' ? Math.min(wanted, head.stateLedger + 1) : wanted;
  if (floor <= (head.ranges[0]?.first ?? Infinity)) return;
  await changeHead(database, (locked) => withFloor(locked, Math.max(floor, locked.retainedFrom)));
}

/** Age is counted back from the newest ledger and not from the clock, so a stalled index loses nothing. */
async function floorFor(database: Database, head: Head, retention: Retention): Promise<number> {
  const newest = head.projected.at(-1)?.last ?? 0;
  if ('ledgers' in retention) return newest - retention.ledgers + 1;
  const [{ since } = { since: 0n }] = await database.rows<{ since: bigint }>(
    'SELECT close_time - $2 AS since FROM ledgers WHERE sequence = $1',
    [newest, retention.seconds],
  );
  // The summaries tell which partitions to read, so that the others' servers may be down.
  const [bounds] = await database.rows<{ first: number | null; last: number | null }>(
    `SELECT max(last_ledger + 1) FILTER (WHERE last_close_time < $1) AS first,
       min(last_ledger) FILTER (WHERE last_close_time >= $1) AS last
     FROM partitions WHERE summarized AND first_ledger >= $2`,
    [since, head.retainedFrom],
  );
  const [oldest] = await database.rows<{ sequence: number }>(
    'SELECT sequence FROM ledgers WHERE sequence BETWEEN $1 AND $2 AND close_time >= $3 ORDER BY close_time, sequence LIMIT 1',
    [bounds!.first ?? head.retainedFrom, bounds!.last ?? newest, since],
  );
  return oldest?.sequence ?? 0;
}
