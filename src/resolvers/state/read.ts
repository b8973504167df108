import type pg from 'pg';
import { RequestError } from '../../runtime/request-error.ts';
import type { Statement } from '../../store/database.ts';
import type { Prisma, PrismaClient } from '../../models/generated/client.ts';
import type { Head, StateCoverage, StateScope } from '../../store/head.ts';
import type { Session } from '../session.ts';

/** What an answer about state rests on. */
export interface AsOf {
  ledger: number;
  coverage: StateCoverage;
  scope: StateScope;
}

export interface Dated {
  asOf: AsOf;
}

export interface DatedRows<Row> extends Dated {
  rows: (Row & Dated)[];
}

/** The least scope that has the tables which a read uses. */
export type NeededScope = Exclude<StateScope, 'none'>;

type StateHead = Pick<Head, 'stateLedger' | 'stateCoverage' | 'stateScope'>;

export function asOfHead({ stateLedger, stateCoverage, stateScope }: StateHead): AsOf {
  return { ledger: stateLedger, coverage: stateCoverage, scope: stateScope };
}

/** Null if state can be read. */
export function stateUnavailable({ coverage, scope }: AsOf, needed: NeededScope): RequestError | null {
  const refusal = (message: string): RequestError =>
    new RequestError('STATE_UNAVAILABLE', message, { coverage, scope: scope.toUpperCase() });
  if (scope !== 'all' && scope !== needed) {
    const kept = scope === 'none' ? 'keeps no state' : 'keeps only offers and pools';
    return refusal(`This gateway ${kept}. Its operator can run it with --state ${needed}.`);
  }
  return coverage === 'LOADING'
    ? refusal('State is still being loaded from an archive. Try again later.')
    : null;
}

/** A row straight from Prisma Client has no `asOf`, and is still as the ledger that last changed it left it. */
export function asOfRow(session: Session, row: Partial<Dated>, lastModified: number): AsOf {
  return row.asOf ?? { ...asOfHead(session.reader.head), ledger: lastModified };
}

function checkAvailable(asOf: AsOf, needed: NeededScope): void {
  const refusal = stateUnavailable(asOf, needed);
  if (refusal) throw refusal;
}

/** For `$transaction`, so that all its queries see one ledger. */
export const ONE_SNAPSHOT = { isolationLevel: 'RepeatableRead' } as const;

type Results<Queries extends unknown[]> = { [Place in keyof Queries]: Awaited<Queries[Place]> };

/** Runs queries of state tables in one snapshot with the head, so that their rows are those of `asOf`. */
export async function readState<Queries extends Prisma.PrismaPromise<unknown>[]>(
  session: Session,
  needed: NeededScope,
  queries: (prisma: PrismaClient) => [...Queries],
): Promise<Dated & { results: Results<Queries> }> {
  // While state is loading, its tables lack their indexes and may be locked.
  checkAvailable(asOfHead(session.reader.head), needed);
  const { prisma } = session;
  const head = prisma.head.findFirstOrThrow({
    select: { stateLedger: true, stateCoverage: true, stateScope: true },
  });
  const [stateHead, ...results] = await prisma.$transaction([head, ...queries(prisma)], ONE_SNAPSHOT);
  const asOf = asOfHead(stateHead as StateHead);
  checkAvailable(asOf, needed);
  return { asOf, results: results as Results<Queries> };
}

export function dated<Row extends object>(rows: Row[], asOf: AsOf): (Row & Dated)[] {
  return rows.map((row) => Object.assign(row, { asOf }));
}

/** As `readState`, for one statement of SQL. Each caller says why Prisma Client will not do. */
export async function readStateBySql<Row extends pg.QueryResultRow>(
  session: Session,
  needed: NeededScope,
  statement: Statement | string,
  values: unknown[] = [],
): Promise<DatedRows<Row>> {
  checkAvailable(asOfHead(session.reader.head), needed);
  const withHead = (query: string): string => `
    SELECT state_ledger AS "stateLedger", state_coverage AS "stateCoverage", state_scope AS "stateScope", answer.*
    FROM (SELECT * FROM head LIMIT 1) head
      LEFT JOIN LATERAL (SELECT true AS "isRow", * FROM (${query}) query) answer ON true`;
  const rows = await session.rows<Row & StateHead & { isRow: true | null }>(
    typeof statement === 'string' ? withHead(statement) : { ...statement, text: withHead(statement.text) },
    values,
  );
  const asOf = asOfHead(rows[0]!);
  checkAvailable(asOf, needed);
  return {
    asOf,
    rows: dated(
      rows.filter(({ isRow }) => isRow),
      asOf,
    ),
  };
}
