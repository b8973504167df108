// Transactions decoded from their bodies.
import type { Transaction } from '../normalize/transaction.ts';
import { toid } from '../stellar/toid.ts';
import { hashKey, unpackTransaction } from '../store/formats.ts';
import { batched, type Session } from './session.ts';

// One look-up for each id, rather than `= ANY`, lets PostgreSQL go straight to the partition.
const BY_ID = {
  name: 'transactions-by-id',
  text: `
    SELECT t.* FROM unnest($1::bigint[]) AS wanted,
      LATERAL (SELECT id, body FROM transactions WHERE id = wanted LIMIT 1) t`,
};

export const WITH_HASH = 'hash_key = ANY($1::bigint[]) OR inner_hash_key = ANY($1::bigint[])';

const BY_HASH = {
  name: 'transactions-by-hash',
  text: `SELECT id, body FROM transactions WHERE ${WITH_HASH}`,
};

const BETWEEN = {
  name: 'transactions-between',
  text: 'SELECT id, body FROM transactions WHERE id >= $1 AND id < $2 ORDER BY id LIMIT $3',
};

interface Row {
  id: bigint;
  body: Buffer;
}

/** Takes a list so that a page costs one promise, not one for each transaction. */
export const loadTransactions = batched<readonly bigint[], (Transaction | null)[]>(async (session, lists) => {
  const rows = await session.rows<Row>(BY_ID, [`{${[...new Set(lists.flat())].join()}}`]);
  const byId = new Map(rows.map(({ id, body }) => [id, unpackTransaction(id, body, session.network)]));
  return lists.map((ids) => ids.map((id) => byId.get(id) ?? null));
});

export async function loadTransaction(session: Session, id: bigint): Promise<Transaction | null> {
  return (await loadTransactions(session, [id]))[0] ?? null;
}

type Outcome = Pick<Transaction, 'id' | 'successful'>;

/** The one that succeeded first, then the latest. */
export function bySuccess(a: Outcome, b: Outcome): number {
  return Number(b.successful) - Number(a.successful) || Number(b.id - a.id);
}

/** By its own hash or a fee bump's inner one. Of several bumps of one transaction, the one that succeeded. */
export const findTransaction = batched<string, Transaction | null>(async (session, hashes) => {
  const rows = await session.rows<Row>(BY_HASH, [hashes.map(hashKey)]);
  const found = rows.map(({ id, body }) => unpackTransaction(id, body, session.network)).sort(bySuccess);
  return hashes.map((hash) => found.find((transaction) => transaction.hasHash(hash)) ?? null);
});

const SLICE = 500;

/** A ledger's transactions in apply order, a slice at a time, so that a large ledger does not hold up other work. */
export async function* transactionsOfLedger(
  session: Session,
  sequence: number,
): AsyncGenerator<Transaction[]> {
  for (let from = toid(sequence); ;) {
    const rows = await session.rows<Row>(BETWEEN, [from, toid(sequence + 1), SLICE]);
    yield rows.map(({ id, body }) => unpackTransaction(id, body, session.network));
    if (rows.length < SLICE) return;
    from = rows.at(-1)!.id + 1n;
  }
}
