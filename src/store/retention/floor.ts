// The logical side of retention: the floor and the kept names. Rows go later, in src/ingest/retention.
import type { KeptName } from '../../subjects/keep.ts';
import type { Database, Queryable } from '../database.ts';
import { announceHead, type Head, lockHead, readHead, writeCoverage } from '../head.ts';
import { type Coverage, withFloor } from './coverage.ts';

export type Retention = { ledgers: number } | { seconds: number };

function changeCoverage(
  database: Database,
  change: (head: Head, client: Queryable) => Coverage | Promise<Coverage>,
): Promise<void> {
  return database.transaction(async (client) => {
    await writeCoverage(client, await change(await lockHead(client), client));
    await announceHead(client);
  });
}

export function addKeptNames(database: Database, names: readonly KeptName[]): Promise<void> {
  return changeCoverage(database, (head) => ({
    ...head,
    kept: { ...Object.fromEntries(names.map((name) => [name, []])), ...head.kept },
  }));
}

export function forgetKeptNames(database: Database, names: readonly KeptName[]): Promise<void> {
  return changeCoverage(database, async (head, client) => {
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
  const floor = await floorFor(database, head, retention);
  if (floor <= (head.ranges[0]?.first ?? Infinity)) return;
  await changeCoverage(database, (locked) => withFloor(locked, Math.max(floor, locked.retainedFrom)));
}

/** Age is counted back from the newest ledger and not from the clock, so a stalled index loses nothing. */
async function floorFor(database: Database, head: Head, retention: Retention): Promise<number> {
  const newest = head.projected.at(-1)?.last ?? 0;
  if ('ledgers' in retention) return newest - retention.ledgers + 1;
  const [oldest] = await database.rows<{ sequence: number }>(
    `SELECT sequence FROM ledgers
     WHERE sequence >= $1 AND closed_at >= (SELECT closed_at FROM ledgers WHERE sequence = $2) - $3
     ORDER BY closed_at, sequence LIMIT 1`,
    [head.retainedFrom, newest, retention.seconds],
  );
  return oldest?.sequence ?? 0;
}
