import { type TransactionRow, transactionRow } from '../normalize/rows/transaction-row.ts';
import { splitToid } from '../stellar/toid.ts';
import { hasCurrentRows, olderThan } from '../store/derived.ts';
import { unpackTransaction } from '../store/formats.ts';
import { TRANSACTIONS } from '../store/history-columns.ts';
import { hashReader } from './by-hash.ts';
import { type GroupStatement, readEach } from './partition-groups.ts';
import { batched, type Session } from './session.ts';
import { selectList, types } from './stored-rows.ts';
import { bySuccess, findTransaction, loadTransactions } from './transactions.ts';

const BY_ID: GroupStatement = {
  name: 'transaction-rows-by-id',
  column: 'id',
  holds: 'toids',
  types,
  text: (within) => `
    SELECT t.* FROM unnest($3::bigint[]) AS wanted,
      LATERAL (SELECT ${selectList(TRANSACTIONS)} FROM transactions WHERE id = wanted AND ${within} LIMIT 1) t`,
};

// Most who ask by hash want some of the XDR, and an inner hash is only there.
const readByHash = hashReader<RowWithBody>(
  'transaction-rows-by-hash',
  `${selectList(TRANSACTIONS)}, body`,
  types,
);

/** From the table, or from their bodies where an older version wrote them. */
export const loadTransactionRows = batched<readonly bigint[], (TransactionRow | null)[]>(
  async (session, lists) => {
    const { head } = session.reader;
    const { stored = [], older = [] } = Object.groupBy(new Set(lists.flat()), (id) =>
      hasCurrentRows(head, 'transactions', splitToid(id).ledger) ? 'stored' : 'older',
    );
    const [rows, bodies] = await Promise.all([
      readEach<TransactionRow>(session, BY_ID, stored),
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
  const rows = (await readByHash(session, hashes)).sort(bySuccess);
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
