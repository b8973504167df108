// Finds transactions by hash without asking every partition: see src/store/partition-summaries.ts.
import type pg from 'pg';
import { toid } from '../stellar/toid.ts';
import { hashKey } from '../store/formats.ts';
import { partitionsWithHashes, recentFrom } from '../store/partition-summaries.ts';
import { partitionHolding } from '../store/partitions.ts';
import { byGroup, type GroupStatement, readWithin } from './partition-groups.ts';
import type { Session } from './session.ts';

/** Gives the rows that may have one of the hashes, as their own or as an inner one. */
export function hashReader<Row extends { id: bigint }>(
  name: string,
  columns: string,
  types?: pg.CustomTypesConfig,
): (session: Session, hashes: readonly string[]) => Promise<Row[]> {
  // One key at a time, or PostgreSQL may prefer to read the whole range of ids.
  const matching = (keys: string, within: string): string => `
    SELECT t.* FROM unnest(${keys}::bigint[]) AS key, LATERAL (
      SELECT ${columns} FROM transactions WHERE hash_key = key AND ${within}
      UNION ALL SELECT ${columns} FROM transactions WHERE inner_hash_key = key AND ${within} OFFSET 0
    ) t`;
  const inOlder: GroupStatement = {
    name,
    column: 'id',
    holds: 'toids',
    types,
    text: (within) => matching('$3', within),
  };

  return async (session, hashes) => {
    const { head } = session.reader;
    const keys = `{${hashes.map(hashKey).join()}}`;
    const since = recentFrom(head);
    const inRecent = {
      name: `${name} ${since}`,
      text: `
        SELECT ARRAY(${partitionsWithHashes('$1::bigint[]', since, head)}) AS older, found.*
        FROM (SELECT) one LEFT JOIN (${matching('$1', `id >= ${toid(since)}`)}) found ON true`,
      ...(types && { types }),
    };
    const recent = await session.rows<Row & { older: number[] }>(inRecent, [keys]);
    const older = byGroup(session, recent[0]!.older, (first) =>
      partitionHolding(first, head.partitionLedgers),
    );
    const rest = await Promise.all(
      older.map(({ range }) => readWithin<Row>(session, inOlder, range, [keys])),
    );
    return [...recent.filter(({ id }) => id !== null), ...rest.flat()];
  };
}
