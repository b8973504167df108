import type pg from 'pg';
import { copyInto } from '../copy.ts';
import { RECORD_HISTORY_TABLES } from '../partitions.ts';
import type { LedgerRange } from '../ranges.ts';
import { toid } from '../../stellar/toid.ts';

export interface Cleared {
  /** In ascending order. */
  ledgers: { sequence: number; hash: Buffer }[];
  transactionIds: bigint[];
}

/**
 * Makes room for ledgers that are stored again, and returns what was there. Postings can be found only by
 * key, so those of the incoming keys go. Any others lead to nothing that a filter accepts, and are passed over.
 */
export async function clearHistory(
  client: pg.ClientBase,
  { first, last }: LedgerRange,
  incomingPostings: Uint8Array,
): Promise<Cleared> {
  const ids = [toid(first), toid(last + 1)];
  const ledgers = await client.query<Cleared['ledgers'][number]>(
    'DELETE FROM ledgers WHERE sequence BETWEEN $1 AND $2 RETURNING sequence, hash_bytes AS hash',
    [first, last],
  );
  const transactions = await client.query<{ id: bigint }>(
    'DELETE FROM transactions WHERE id >= $1 AND id < $2 RETURNING id',
    ids,
  );
  for (const { name, partitionedBy } of RECORD_HISTORY_TABLES)
    await client.query(`DELETE FROM ${name} WHERE ${partitionedBy} >= $1 AND ${partitionedBy} < $2`, ids);
  await client.query('CREATE TEMPORARY TABLE IF NOT EXISTS incoming (LIKE postings) ON COMMIT DELETE ROWS');
  await copyInto(client, 'incoming', incomingPostings);
  await client.query(
    'DELETE FROM postings WHERE ledger BETWEEN $1 AND $2 AND key = ANY(ARRAY(SELECT DISTINCT key FROM incoming))',
    [first, last],
  );
  return {
    ledgers: ledgers.rows.sort((a, b) => a.sequence - b.sequence),
    transactionIds: transactions.rows.map(({ id }) => id).sort((a, b) => Number(a - b)),
  };
}
