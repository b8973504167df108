import type pg from 'pg';
import { RequestError } from '../../runtime/request-error.ts';
import type { Statement } from '../../store/database.ts';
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

/** Reads state tables together with the head, so that the rows are those of the ledger that is returned. */
export async function readState<Row extends pg.QueryResultRow>(
  session: Session,
  needed: NeededScope,
  statement: Statement | string,
  values: unknown[] = [],
): Promise<AsOf & { rows: (Row & Dated)[] }> {
  // While state is loading, its tables lack their indexes and may be locked.
  const known = stateUnavailable(asOfHead(session.reader.head), needed);
  if (known) throw known;
  const withHead = (query: string): string => `
    SELECT state_ledger AS "stateLedger", state_coverage AS "stateCoverage", state_scope AS "stateScope", answer.*
    FROM (SELECT * FROM head LIMIT 1) head
      LEFT JOIN LATERAL (SELECT true AS "isRow", * FROM (${query}) query) answer ON true`;
  const rows = await session.rows<Row & StateHead & { isRow: true | null }>(
    typeof statement === 'string' ? withHead(statement) : { ...statement, text: withHead(statement.text) },
    values,
  );
  const asOf = asOfHead(rows[0]!);
  const refusal = stateUnavailable(asOf, needed);
  if (refusal) throw refusal;
  return { ...asOf, rows: rows.filter(({ isRow }) => isRow).map((row) => Object.assign(row, { asOf })) };
}
