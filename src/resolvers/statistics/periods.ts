// Every series has the network's periods, so that a quiet hour is a row of zeros and a missing one is not.
import type { NetworkPeriod } from '../../models/generated/client.ts';
import { RequestError } from '../../runtime/request-error.ts';
import { covers, difference, intersection, type LedgerRange, type Ranges } from '../../store/ranges.ts';
import { currentHead } from '../availability.ts';
import { loadLedger } from '../ledgers.ts';
import { type Page, type PageArguments, paginate, type Slice } from '../paging.ts';
import { batched, type Session } from '../session.ts';

export type PeriodCoverage = 'COMPLETE' | 'IN_PROGRESS' | 'PARTIAL';

export interface Period extends Omit<NetworkPeriod, 'accountSample'> {
  coverage: PeriodCoverage;
}

/** Times are Unix seconds. */
export interface Series {
  span: number;
  from?: number | null;
  to?: number | null;
}

export interface StatisticsPage<Item> extends Page<Item> {
  uncounted: Ranges;
}

export interface Counting {
  counted: Ranges;
  uncounted: Ranges;
  /** When each run of the uncounted ledgers that are still held begins and ends. */
  uncountedTimes: { from: number; to: number }[];
}

/** Ledger 1 has no transactions, and is never ingested. */
const FIRST_LEDGER = 2;
/** The last second of the year 9999. */
const END_OF_TIME = 253_402_300_799;

export async function loadUncounted(session: Session): Promise<LedgerRange[]> {
  const rows = await session.prisma.uncountedLedgers.findMany({ orderBy: { firstLedger: 'asc' } });
  return rows.map(({ firstLedger, lastLedger }) => ({ first: firstLedger, last: lastLedger }));
}

const loadCountings = batched<'counting', Counting>(async (session) => {
  const [head, uncounted] = await Promise.all([currentHead(session), loadUncounted(session)]);
  const times = await Promise.all(
    intersection(uncounted, head.ranges).map(async ({ first, last }) => {
      const [from, to] = await Promise.all([loadLedger(session, first), loadLedger(session, last)]);
      return from && to ? [{ from: from.closedAt, to: to.closedAt }] : [];
    }),
  );
  return [{ counted: difference(head.projected, uncounted), uncounted, uncountedTimes: times.flat() }];
});

/** Read it before the periods: what is counted only grows, so a period is then never called complete too soon. */
export function loadCounting(session: Session): Promise<Counting> {
  return loadCountings(session, 'counting');
}

/** A counted ledger on either side of a period's own belongs to another period, and so shows that none is missing. */
function coverageOf({ counted, uncounted }: Counting, row: Omit<Period, 'coverage'>): PeriodCoverage {
  const { firstLedger, lastLedger, ledgerCount } = row;
  const first = Math.max(firstLedger - 1, FIRST_LEDGER);
  if (covers(counted, { first, last: lastLedger + 1 })) return 'COMPLETE';
  const newest = Math.max(counted.at(-1)?.last ?? 0, uncounted.at(-1)?.last ?? 0);
  const unbroken = ledgerCount === lastLedger - firstLedger + 1 && covers(counted, { first, last: first });
  return unbroken && lastLedger >= newest ? 'IN_PROGRESS' : 'PARTIAL';
}

function uncountedPeriod(span: number, start: number): Period {
  return {
    span,
    startedAt: new Date(1000 * start),
    coverage: 'PARTIAL',
    firstLedger: 0,
    lastLedger: 0,
    ledgerCount: 0,
    transactionCount: 0,
    failedTransactionCount: 0,
    operationCount: 0,
    paymentCount: 0,
    tradeCount: 0,
    fees: 0n,
    newAccountCount: 0,
    activeAccountCount: 0,
  };
}

function startOfCursor(cursor: string): number {
  if (/^\d{1,11}$/.test(cursor.trim())) return Number(cursor);
  throw new RequestError(
    'INVALID_CURSOR',
    'This is not a cursor of statistics. Pass one from an earlier page.',
  );
}

export async function readPeriods(
  session: Session,
  counting: Counting,
  { span, from, to }: Series,
  { above, below, descending, limit }: Slice,
): Promise<Period[]> {
  const floor = (time: number): number => span * Math.floor(time / span);
  const lowest = Math.max(floor(from ?? 0), above === null ? 0 : floor(startOfCursor(above)) + span);
  const highest = floor(Math.min(to ?? END_OF_TIME, below === null ? END_OF_TIME : startOfCursor(below)) - 1);
  const rows = await session.prisma.networkPeriod.findMany({
    where: { span, startedAt: { gte: new Date(1000 * lowest), lte: new Date(1000 * highest) } },
    omit: { accountSample: true },
    orderBy: { startedAt: descending ? 'desc' : 'asc' },
    take: limit,
  });

  const periods = new Map<number, Period>();
  for (const times of counting.uncountedTimes) {
    const [first, last] = [Math.max(floor(times.from), lowest), Math.min(floor(times.to), highest)];
    for (let i = 0; i < limit && first + i * span <= last; i++) {
      const start = descending ? last - i * span : first + i * span;
      periods.set(start, uncountedPeriod(span, start));
    }
  }
  for (const row of rows)
    periods.set(row.startedAt.getTime() / 1000, { ...row, coverage: coverageOf(counting, row) });
  return [...periods]
    .sort(([a], [b]) => (descending ? b - a : a - b))
    .slice(0, limit)
    .map(([, period]) => period);
}

/** `fill` gives a subject's own figures for each of the periods. */
export async function seriesPage<Item extends Pick<Period, 'startedAt'>>(
  session: Session,
  series: Series,
  page: PageArguments,
  fill: (periods: Period[]) => Item[] | Promise<Item[]>,
): Promise<StatisticsPage<Item>> {
  const counting = await loadCounting(session);
  const found = await paginate<Item>(
    page,
    ({ startedAt }) => String(startedAt.getTime() / 1000),
    async (slice) => fill(await readPeriods(session, counting, series, slice)),
  );
  return { ...found, uncounted: counting.uncounted };
}
