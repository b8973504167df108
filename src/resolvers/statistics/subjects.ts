// The series of one token or contract, and the rankings of all of them in one period.
import { decimalOf } from '../../models/decimal.ts';
import type { ContractPeriod, TokenPeriod } from '../../models/generated/client.ts';
import { RequestError } from '../../runtime/request-error.ts';
import type { Address } from '../../stellar/address.ts';
import type { AssetId } from '../../stellar/asset.ts';
import { checkDerivedFor } from '../derived-for.ts';
import { type PageArguments, paginate } from '../paging.ts';
import { inOrderOf, type Session } from '../session.ts';
import {
  loadCounting,
  type Period,
  readPeriods,
  type Series,
  seriesPage,
  type StatisticsPage,
} from './periods.ts';

export type Covered<Row> = Row & Pick<Period, 'coverage'>;

const ZERO = decimalOf(0n);
const QUIET_TOKEN = {
  transferCount: 0,
  paymentCount: 0,
  tradeCount: 0,
  transferUnits: ZERO,
  paymentUnits: ZERO,
  tradeUnits: ZERO,
  lumenUnits: ZERO,
};
const QUIET_CONTRACT = { callCount: 0, failedCallCount: 0, eventCount: 0, fees: 0n };

function forEachPeriod<Row extends Pick<Period, 'span' | 'startedAt'>>(
  periods: Period[],
  rows: Row[],
  quiet: Omit<Row, 'span' | 'startedAt'>,
): Covered<Row>[] {
  const timeOf = ({ startedAt }: Pick<Period, 'startedAt'>): number => startedAt.getTime();
  const found = inOrderOf(periods.map(timeOf), rows, timeOf);
  return periods.map(
    ({ span, startedAt, coverage }, i) =>
      ({ ...(found[i] ?? quiet), span, startedAt, coverage }) as Covered<Row>,
  );
}

export function tokenSeries(
  session: Session,
  { token, asset }: { token: Address; asset: AssetId | null },
  series: Series,
  page: PageArguments,
): Promise<StatisticsPage<Covered<TokenPeriod>>> {
  checkDerivedFor(session, 'statistics', [token, asset]);
  return seriesPage(session, series, page, async (periods) => {
    const where = { token, span: series.span, startedAt: { in: periods.map(({ startedAt }) => startedAt) } };
    const rows = await session.prisma.tokenPeriod.findMany({ where });
    return forEachPeriod(periods, rows, { ...QUIET_TOKEN, token, asset });
  });
}

export function contractSeries(
  session: Session,
  contract: Address,
  series: Series,
  page: PageArguments,
): Promise<StatisticsPage<Covered<ContractPeriod>>> {
  checkDerivedFor(session, 'statistics', [contract]);
  return seriesPage(session, series, page, async (periods) => {
    const where = {
      contract,
      span: series.span,
      startedAt: { in: periods.map(({ startedAt }) => startedAt) },
    };
    const rows = await session.prisma.contractPeriod.findMany({ where });
    return forEachPeriod(periods, rows, { ...QUIET_CONTRACT, contract });
  });
}

export interface Ranking<Column> {
  span: number;
  /** A time in the period; the newest period unless given. */
  at?: number | null;
  by: Column;
}

export type AssetMeasure = 'transferCount' | 'paymentCount' | 'tradeCount' | 'lumenUnits';
export type ContractMeasure = 'callCount' | 'eventCount' | 'fees';

interface RankingQuery {
  where: object;
  orderBy: Record<string, 'asc' | 'desc'>[];
  take: number;
}

/** A cursor is the measure and the contract, which parts those of equal rank. */
async function rankingPage<Row extends object>(
  session: Session,
  { span, at, by }: Ranking<keyof Row & string>,
  page: PageArguments,
  id: keyof Row & string,
  read: (query: RankingQuery) => Promise<Row[]>,
): Promise<StatisticsPage<Covered<Row>>> {
  checkDerivedFor(session, 'statistics', []);
  const counting = await loadCounting(session);
  const series = { span, from: at, to: typeof at === 'number' ? at + 1 : null };
  const newest = { above: null, below: null, descending: true, limit: 1 };
  const [period] = await readPeriods(session, counting, series, newest);

  function beyond(cursor: string | null, side: 'gt' | 'lt'): object {
    if (cursor === null) return {};
    const [, digits, contract] = /^(\d{1,40})-(C[A-Z2-7]{55})$/.exec(cursor.trim()) ?? [];
    const most = by === 'lumenUnits' ? Infinity : by === 'fees' ? 2 ** 62 : 2 ** 31 - 1;
    if (!digits || Number(digits) > most)
      throw new RequestError('INVALID_CURSOR', 'This is not a cursor of this ranking.');
    const value = by === 'lumenUnits' ? digits : BigInt(digits);
    const measure = by.endsWith('Count') ? Number(value) : value;
    return { OR: [{ [by]: { [side]: measure } }, { [by]: measure, [id]: { [side]: contract } }] };
  }

  function cursorOf(row: Row): string {
    const measure = row[by] as number | bigint | TokenPeriod['lumenUnits'];
    return `${typeof measure === 'object' ? measure.toFixed() : measure}-${String(row[id])}`;
  }

  const found = await paginate<Covered<Row>>(page, cursorOf, async ({ above, below, descending, limit }) => {
    const AND = [beyond(above, 'gt'), beyond(below, 'lt')];
    if (!period) return [];
    const direction = descending ? 'desc' : 'asc';
    const rows = await read({
      where: { span, startedAt: period.startedAt, [by]: { gt: 0 }, AND },
      orderBy: [{ [by]: direction }, { [id]: direction }],
      take: limit,
    });
    return rows.map((row) => ({ ...row, coverage: period.coverage }));
  });
  return { ...found, uncounted: counting.uncounted };
}

export function topAssets(
  session: Session,
  ranking: Ranking<AssetMeasure>,
  page: PageArguments,
): Promise<StatisticsPage<Covered<TokenPeriod>>> {
  return rankingPage<TokenPeriod>(session, ranking, page, 'token', (query) =>
    session.prisma.tokenPeriod.findMany({ ...query, where: { ...query.where, asset: { not: null } } }),
  );
}

export function topContracts(
  session: Session,
  ranking: Ranking<ContractMeasure>,
  page: PageArguments,
): Promise<StatisticsPage<Covered<ContractPeriod>>> {
  return rankingPage<ContractPeriod>(session, ranking, page, 'contract', (query) =>
    session.prisma.contractPeriod.findMany(query),
  );
}
