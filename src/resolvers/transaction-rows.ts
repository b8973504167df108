import { type TransactionRow, transactionRow } from '../normalize/rows/transaction-row.ts';
import { splitToid } from '../stellar/toid.ts';
import { hasCurrentRows, olderThan } from '../store/derived.ts';
import { hashKey, unpackTransaction } from '../store/formats.ts';
import { TRANSACTIONS } from '../store/history-columns.ts';
import { batched, type Session } from './session.ts';
import { rowStatement, selectList } from './stored-rows.ts';
import { bySuccess, findTransaction, loadTransactions, WITH_HASH } from './transactions.ts';

const BY_ID = rowStatement(
  'transaction-rows-by-id',
  `SELECT t.* FROM unnest($1::bigint[]) AS wanted,
     LATERAL (SELECT ${selectList(TRANSACTIONS)} FROM transactions WHERE id = wanted LIMIT 1) t`,
);

// Most who ask by hash want some of the XDR, and an inner hash is only there.
const BY_HASH = rowStatement(
  'transaction-rows-by-hash',
  `SELECT ${selectList(TRANSACTIONS)}, body FROM transactions WHERE ${WITH_HASH}`,
);

/** From the table, or from their bodies where an older version wrote them. */
export const loadTransactionRows = batched<readonly bigint[], (TransactionRow | null)[]>(
  async (session, lists) => {
    const { head } = session.reader;
    const { stored = [], older = [] } = Object.groupBy(new Set(lists.flat()), (id) =>
      hasCurrentRows(head, 'transactions', splitToid(id).ledger) ? 'stored' : 'older',
    );
    const [rows, bodies] = await Promise.all([
      stored.length > 0 ? session.rows<TransactionRow>(BY_ID, [`{${stored.join()}}`]) : [],
      older.length > 0 ? loadTransactions(session, older) : [],
    ]);
    const derived = bodies.flatMap((body) => (body ? transactionRow(body) : []));
    const byId = new Map([...rows, ...derived].map((row) => [row.id, row]));
    return lists.map((ids) => ids.map((id) => byId.get(id) ?? null));
  },
);

export async function loadTransactionRow(session: Session, id: bigint): Promise<TransactionRow | null> {
  return (await loadTransactionRows(session, [id]))[0] ?? null;
}

/** A stored row as the look-up by hash gives it, and as Prisma Client does unless told what to select. */
export type RowWithBody = TransactionRow & { body: Uint8Array };

const findStored = batched<string, TransactionRow | null>(async (session, hashes) => {
  const rows = (await session.rows<RowWithBody>(BY_HASH, [hashes.map(hashKey)])).sort(bySuccess);
  const hasInner = ({ feeBumpAccount, id, body }: RowWithBody, hash: string): boolean =>
    feeBumpAccount !== null && unpackTransaction(id, body, session.network).innerHash === hash;
  return hashes.map(
    (hash) => rows.find((row) => row.hash === hash) ?? rows.find((row) => hasInner(row, hash)) ?? null,
  );
});

/** As `findTransaction` does. */
export async function findTransactionRow(session: Session, hash: string): Promise<TransactionRow | null> {
  if (olderThan(session.reader.head).length === 0) return findStored(session, hash);
  const transaction = await findTransaction(session, hash);
  return transaction && transactionRow(transaction);
}
