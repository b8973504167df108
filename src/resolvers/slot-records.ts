// The records at the places that the postings point to: read from their table where it is filled, or else derived.
import { POSITIONS_PER_LEDGER, Stage, stageAt, transactionAt } from '../normalize/position.ts';
import type { OperationRow } from '../normalize/rows/operation-row.ts';
import type { TransactionRow } from '../normalize/rows/transaction-row.ts';
import { toid } from '../stellar/toid.ts';
import { hasCurrentRows } from '../store/derived.ts';
import { stageOfKey } from '../subjects/key.ts';
import { pick, type Selection } from '../subjects/selection.ts';
import { isRecordTable, type RecordTable, type Subject } from '../subjects/subject.ts';
import { OPERATION_FACETS, transactions } from '../subjects/transactions.ts';
import { ledgerOfSlot, type Slot } from './candidates.ts';
import { loadClosing, loadLedgerRow } from './ledgers.ts';
import { recordsOf } from './related-rows.ts';
import type { Session } from './session.ts';
import { loadRecords } from './stored-rows.ts';
import { loadTransactionRows } from './transaction-rows.ts';
import { loadTransactions } from './transactions.ts';
import { operations } from '../subjects/operations.ts';

interface Place {
  sequence: number;
  stage: Stage;
  /** Null at either end of the ledger. */
  transactionId: bigint | null;
}

/** A function, so that records past the end of the page are never derived. */
type Records<Item> = () => readonly Item[];

/** Of the rows that are read for a page, a filter turns some down: the other effects of a payment, say. */
const ROWS_READ = { forEachSlot: 4, spare: 100 };

function placeOf(slot: Slot): Place {
  const sequence = ledgerOfSlot(slot);
  const position = slot % POSITIONS_PER_LEDGER;
  const index = transactionAt(position);
  return { sequence, stage: stageAt(position), transactionId: index > 0 ? toid(sequence, index) : null };
}

function idsIn(places: Place[]): bigint[] {
  return [...new Set(places.map(({ transactionId }) => transactionId))].filter((id) => id !== null);
}

/** The records of the first slots, in their order: of one at least, and of all unless that would read too much. */
export async function loadSlots<Item>(
  session: Session,
  subject: Subject<Item, never>,
  selection: Selection<Item>,
  slots: Slot[],
): Promise<Records<Item>[]> {
  const places = slots.map(placeOf);
  const { table } = subject;
  if (table === 'ledgers') return (await ledgersAt(session, places)) as Records<Item>[];
  if (table === 'transactions')
    return (await transactionsAt(session, selection as Selection<unknown>, places)) as Records<Item>[];
  if (!isRecordTable(table) || selection.needsBody) return derivedAt(session, subject, places);
  const stored = places.map(({ sequence }) => hasCurrentRows(session.reader.head, table, sequence));
  const alike = stored.includes(!stored[0]) ? places.slice(0, stored.indexOf(!stored[0])) : places;
  return stored[0] ? storedAt(session, subject, table, selection, alike) : derivedAt(session, subject, alike);
}

function ledgersAt(session: Session, places: Place[]): Promise<Records<unknown>[]> {
  return Promise.all(
    places.map(async ({ sequence, stage }) => {
      const row = stage === Stage.OPEN ? await loadLedgerRow(session, sequence) : null;
      return () => (row ? [row] : []);
    }),
  );
}

async function transactionsAt(
  session: Session,
  { conditions }: Selection<unknown>,
  places: Place[],
): Promise<Records<TransactionRow>[]> {
  const ids = idsIn(places);
  const rows = (await loadTransactionRows(session, ids)).filter((row) => row !== null);
  if (conditions.some(({ facet }) => OPERATION_FACETS.includes(facet))) {
    // Operations only add to a transaction's facets, so one that matches by its source needs none.
    const undecided = rows.filter((row) => pick(transactions, { conditions, range: {} }, [row]).length === 0);
    await Promise.all(
      undecided.map(
        async (row) => (row.operationRows ??= await recordsOf<OperationRow>(session, operations, row)),
      ),
    );
  }
  const byId = new Map(rows.map((row) => [row.id, [row]]));
  return places.map(
    ({ stage, transactionId }) =>
      () =>
        (stage === Stage.APPLY && byId.get(transactionId!)) || [],
  );
}

async function storedAt<Item>(
  session: Session,
  subject: Subject<Item, never>,
  table: RecordTable,
  { conditions }: Selection<Item>,
  places: Place[],
): Promise<Records<Item>[]> {
  const ids = idsIn(places);
  const [participant] =
    conditions.find(({ facet, values }) => facet === 'address' && values.size === 1)?.values ?? [];
  const enough = ROWS_READ.forEachSlot * places.length + ROWS_READ.spare;
  const lists = ids.length > 0 ? await loadRecords<Item>(session, table, { ids, enough, participant }) : [];
  const unread = places.findIndex(({ transactionId }) => transactionId === ids[lists.length]);
  const byId = new Map(lists.map((rows, i) => [ids[i]!, rows]));
  return places.slice(0, unread === -1 ? Infinity : unread).map(
    ({ stage, transactionId }) =>
      () =>
        byId.get(transactionId!)?.filter((row) => stageOfKey(subject.keyOf(row)) === stage) ?? [],
  );
}

async function derivedAt<Item>(
  session: Session,
  subject: Subject<Item, never>,
  places: Place[],
): Promise<Records<Item>[]> {
  const ids = idsIn(places);
  const [bodies, closings] = await Promise.all([
    ids.length > 0 ? loadTransactions(session, ids) : [],
    Promise.all(
      places.map(async ({ sequence, stage }) =>
        stage === Stage.CLOSE ? loadClosing(session, sequence) : null,
      ),
    ),
  ]);
  const byId = new Map(bodies.map((body, i) => [ids[i]!, body]));
  return places.map(({ stage, transactionId }, i) => () => {
    const [closing, transaction] = [closings[i], byId.get(transactionId!)];
    if (closing) return subject.ofClosing?.(closing) ?? [];
    // A term that another subject shares by chance can point at a stage that this one does not have.
    const own = subject.stages.find((listed) => listed === stage);
    return transaction && own ? subject.ofTransaction!(transaction, own) : [];
  });
}
