// Transactions decoded from their bodies.
import type { Transaction } from '../normalize/transaction.ts';
import { toid } from '../stellar/toid.ts';
import { unpackTransaction } from '../store/formats.ts';
import { hashReader } from './by-hash.ts';
import { type GroupStatement, ledgerOfId, readEach, readWithin } from './partition-groups.ts';
import { batched, type Session } from './session.ts';

// One look-up for each id, rather than `= ANY`, lets PostgreSQL go straight to the partition.
const BY_ID: GroupStatement = {
  name: 'transactions-by-id',
  column: 'id',
  holds: 'toids',
  text: (within) => `
    SELECT t.* FROM unnest($3::bigint[]) AS wanted,
      LATERAL (SELECT id, body FROM transactions WHERE id = wanted AND ${within} LIMIT 1) t`,
};

const FROM_ID: GroupStatement = {
  name: 'transactions-from',
  column: 'id',
  holds: 'toids',
  text: (within) => `SELECT id, body FROM transactions WHERE id >= $3 AND ${within} ORDER BY id LIMIT $4`,
};

const readByHash = hashReader<Row>('transactions-by-hash', 'id, body');

interface Row {
  id: bigint;
  body: Buffer;
}

/** Takes a list so that a page costs one promise, not one for each transaction. */
export const loadTransactions = batched<readonly bigint[], (Transaction | null)[]>(async (session, lists) => {
  const rows = await readEach<Row>(session, BY_ID, new Set(lists.flat()));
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
  const rows = await readByHash(session, hashes);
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
    const rows = await readWithin<Row>(session, FROM_ID, ledgerOfId(sequence), [from, SLICE]);
    yield rows.map(({ id, body }) => unpackTransaction(id, body, session.network));
    if (rows.length < SLICE) return;
    from = rows.at(-1)!.id + 1n;
  }
}
