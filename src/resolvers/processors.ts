import { RequestError } from '../runtime/request-error.ts';
import type { Database, Queryable } from '../store/database.ts';
import { type Head, latestLedger } from '../store/head.ts';
import { Lock } from '../store/locks.ts';
import { type Cells, CHANGE, type ProcessorTable, type RowFilter } from '../store/processor-tables.ts';
import { listProcessors, type ProcessorRow } from '../store/processors.ts';
import { heldLocks } from '../store/leader.ts';
import { MAX_PAGE_SIZE, type Page, type PageArguments, paginate } from './paging.ts';
import type { Session } from './session.ts';

export type ProcessorState = 'CATCHING_UP' | 'LIVE' | 'STOPPED' | 'IDLE';
export type ProcessorStatus = ProcessorRow & { state: ProcessorState };

/** A processor no further behind than this is keeping up. */
const LIVE_LEDGERS = 2;

export async function processorStatuses(primary: Database, head: Head): Promise<ProcessorStatus[]> {
  const rows = await listProcessors(primary.pool);
  const running = rows.length === 0 ? [] : await heldLocks(primary, Lock.PROCESSORS);
  function stateOf({ serial, ledger, error }: ProcessorRow): ProcessorState {
    if (error !== null) return 'STOPPED';
    if (!running.includes(serial)) return 'IDLE';
    return (latestLedger(head) ?? 0) - (ledger ?? 0) <= LIVE_LEDGERS ? 'LIVE' : 'CATCHING_UP';
  }
  return rows.map((row) => ({ ...row, state: stateOf(row) }));
}

function readerOf(session: Session): Queryable {
  const query = async (text: string, values: unknown[]): Promise<object> => ({
    rows: await session.rows(text, values),
  });
  return { query } as Queryable;
}

function invalidCursor(): RequestError {
  return new RequestError('INVALID_CURSOR', 'This is not a cursor of this table in this order.');
}

export function rowPage(
  session: Session,
  table: ProcessorTable,
  args: PageArguments & { filter?: RowFilter | null; orderBy?: string | null },
): Promise<Page<Cells>> {
  const orderBy = table.orderOf(args.orderBy);
  const cursorOf = (row: Cells): string =>
    Buffer.from(JSON.stringify(orderBy.map((name) => [name, table.textOf(name, row[name])]))).toString(
      'base64url',
    );

  function boundOf(cursor: string | null): string[] | null {
    if (cursor === null) return null;
    try {
      const pairs = JSON.parse(Buffer.from(cursor, 'base64url').toString()) as [unknown, unknown][];
      const fits = orderBy.every((name, i) => pairs[i]![0] === name && typeof pairs[i]![1] === 'string');
      if (fits) return orderBy.map((_, i) => pairs[i]![1] as string);
    } catch {
      // Whatever is wrong with it, the answer is the same.
    }
    throw invalidCursor();
  }

  return paginate(args, cursorOf, async ({ above, below, ...slice }) => {
    const query = {
      ...slice,
      filter: args.filter ?? {},
      orderBy,
      above: boundOf(above),
      below: boundOf(below),
    };
    return table.read(readerOf(session), query).catch((error: { code?: string }) => {
      // Class 22 is a value that does not fit its column.
      if (!error.code?.startsWith?.('22')) throw error;
      if (above ?? below) throw invalidCursor();
      throw new RequestError('BAD_USER_INPUT', 'The filter has a value that its column cannot hold.');
    });
  });
}

/** The number of the table's latest write; 0 if it is empty. */
export async function latestChange(session: Session, table: ProcessorTable): Promise<bigint> {
  const query = { filter: {}, orderBy: [CHANGE], descending: true, limit: 1 };
  const [row] = await table.read(readerOf(session), query);
  return (row?.[CHANGE] ?? 0n) as bigint;
}

/** The next rows written after a change, and the change up to which that is all of them. */
export async function rowsChangedAfter(
  session: Session,
  table: ProcessorTable,
  filter: RowFilter,
  after: bigint,
): Promise<{ rows: Cells[]; through: bigint }> {
  const latest = await latestChange(session, table);
  if (latest <= after) return { rows: [], through: after };
  const rows = await table.read(readerOf(session), {
    filter: { ...filter, [CHANGE]: { gt: after, lte: latest } },
    orderBy: [CHANGE],
    descending: false,
    limit: MAX_PAGE_SIZE,
  });
  return { rows, through: rows.length < MAX_PAGE_SIZE ? latest : (rows.at(-1)![CHANGE] as bigint) };
}
