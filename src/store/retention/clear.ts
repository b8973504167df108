import type pg from 'pg';
import { toid } from '../../stellar/toid.ts';
import { copyInto } from '../copy.ts';
import type { LedgerRange } from '../ranges.ts';

/**
 * Makes room for ledgers that are stored again with more of their transactions, and returns the last ledger
 * that was there. Postings can be found only by key, so those of the incoming keys go. Any others belong
 * to transactions that are no longer kept, and a posting that leads nowhere is passed over.
 */
export async function clearHistory(
  client: pg.ClientBase,
  { first, last }: LedgerRange,
  incomingPostings: Uint8Array,
): Promise<{ sequence: number; hash: Buffer } | null> {
  const { rows } = await client.query<{ sequence: number; hash: Buffer }>(
    'DELETE FROM ledgers WHERE sequence BETWEEN $1 AND $2 RETURNING sequence, hash',
    [first, last],
  );
  await client.query('DELETE FROM transactions WHERE id >= $1 AND id < $2', [toid(first), toid(last + 1)]);
  await client.query('CREATE TEMPORARY TABLE IF NOT EXISTS incoming (LIKE postings) ON COMMIT DELETE ROWS');
  await copyInto(client, 'incoming', incomingPostings);
  await client.query(
    'DELETE FROM postings WHERE ledger BETWEEN $1 AND $2 AND key = ANY(ARRAY(SELECT DISTINCT key FROM incoming))',
    [first, last],
  );
  return rows.sort((a, b) => b.sequence - a.sequence)[0] ?? null;
}
