// Keeps a read's cost apart from the number of partitions.
//
// A prepared statement locks every partition that its text allows, and opens every one, on whatever server, that
// its parameters allow. So history is cut into groups of partitions on one server, each with its own statements:
// their text names the group's bounds, and their first two parameters the ledgers that are wanted.
import type pg from 'pg';
import { LAST_OPERATION, LAST_TRANSACTION, toid } from '../stellar/toid.ts';
import type { Statement } from '../store/database.ts';
import { heldLedgers } from '../store/derived.ts';
import type { Head } from '../store/head.ts';
import { partitionHolding } from '../store/partitions.ts';
import type { LedgerRange } from '../store/ranges.ts';
import type { Session } from './session.ts';

/** More would cost each statement more locks, and fewer would cost a page of scattered records more statements. */
const GROUP_PARTITIONS = 32;
const LAST_SEQUENCE = 2 ** 31 - 1;

const known = new WeakMap<Head, { groups: LedgerRange[]; held: LedgerRange }>();

/** The groups cover all possible ledgers, so an old head makes a read slower and never wrong. */
function layoutOf(head: Head): { groups: LedgerRange[]; held: LedgerRange } {
  let layout = known.get(head);
  if (layout) return layout;
  const size = GROUP_PARTITIONS * head.partitionLedgers;
  const ranges = heldLedgers(head);
  const held = { first: ranges[0]?.first ?? 0, last: ranges.at(-1)?.last ?? 0 };
  const edges = new Set(head.moved.flatMap(({ first, last }) => [first, last + 1]));
  for (const { first, last } of ranges)
    for (let edge = first - (first % size); edge <= last; edge += size) edges.add(edge);
  const firsts = [0, ...[...edges].filter((edge) => edge > held.first).sort((a, b) => a - b)];
  const groups = firsts.map((first, i) => ({ first, last: (firsts[i + 1] ?? LAST_SEQUENCE + 1) - 1 }));
  known.set(head, (layout = { groups, held }));
  return layout;
}

export function groupsOf(head: Head): LedgerRange[] {
  return layoutOf(head).groups;
}

export function groupHolding(head: Head, ledger: number): LedgerRange {
  const groups = groupsOf(head);
  return groups.findLast(({ first }) => first <= ledger) ?? groups[0]!;
}

/** The near end of a range: what lies in one group, and in so many partitions of those that are held. */
export function nearestPart(
  head: Head,
  range: LedgerRange,
  descending: boolean,
  partitions: number,
): LedgerRange {
  const { held } = layoutOf(head);
  const size = head.partitionLedgers;
  const group = groupHolding(head, descending ? range.last : range.first);
  const [first, last] = [Math.max(range.first, group.first), Math.min(range.last, group.last)];
  if (descending) {
    const edge = partitionHolding(Math.min(last, held.last), size).last + 1 - partitions * size;
    return { first: edge > held.first ? Math.max(first, edge) : first, last };
  }
  const edge = partitionHolding(Math.max(first, held.first), size).first - 1 + partitions * size;
  return { first, last: edge < held.last ? Math.min(last, edge) : last };
}

export interface GroupStatement {
  name: string;
  /** The partitioning column, and whether it holds ledgers' numbers or TOIDs. */
  column: string;
  holds: 'ledgers' | 'toids';
  /** `within` is a condition for the partitioned table. The statement's own parameters begin at $3. */
  text(within: string): string;
  types?: pg.CustomTypesConfig;
}

function boundsOf({ holds }: GroupStatement, { first, last }: LedgerRange): (number | bigint)[] {
  return holds === 'ledgers' ? [first, last] : [toid(first), toid(last, LAST_TRANSACTION, LAST_OPERATION)];
}

/** Runs a statement over ledgers that lie in one group. */
export function readWithin<Row extends pg.QueryResultRow>(
  session: Session,
  statement: GroupStatement,
  range: LedgerRange,
  values: unknown[],
): Promise<Row[]> {
  const group = groupHolding(session.reader.head, range.first);
  // The head may have gained a group since the range was chosen.
  const outer = range.last > group.last ? { first: group.first, last: LAST_SEQUENCE } : group;
  const { column, types } = statement;
  // With a moved partition alone in its plan, PostgreSQL would fetch all of a key's rows and sort them here.
  const margin = session.reader.head.partitionLedgers;
  const [least, most] = boundsOf(statement, {
    first: Math.max(outer.first - margin, 0),
    last: Math.min(outer.last + margin, LAST_SEQUENCE),
  });
  const prepared = {
    name: `${statement.name} ${outer.first} ${outer.last}`,
    text: statement.text(`${column} BETWEEN ${least} AND ${most} AND ${column} BETWEEN $1 AND $2`),
    ...(types && { types }),
  };
  return session.rows<Row>(prepared, [...boundsOf(statement, range), ...values]);
}

/** Parts some items by group, and gives each part with the ledgers that it spans. */
export function byGroup<Item>(
  { reader: { head } }: Session,
  items: Iterable<Item>,
  ledgersOf: (item: Item) => LedgerRange,
): { range: LedgerRange; items: Item[] }[] {
  const parts = new Map<LedgerRange, { range: LedgerRange; items: Item[] }>();
  for (const item of items) {
    const { first, last } = ledgersOf(item);
    const group = groupHolding(head, first);
    const part = parts.get(group) ?? { range: { first, last }, items: [] };
    parts.set(group, part);
    part.range.first = Math.min(part.range.first, first);
    part.range.last = Math.max(part.range.last, last);
    part.items.push(item);
  }
  return [...parts.values()];
}

export function ledgerOfId(id: bigint | number): LedgerRange {
  const ledger = typeof id === 'number' ? id : Number(id >> 32n);
  return { first: ledger, last: ledger };
}

/** Runs a statement whose $3 is an array of ledgers' numbers or of TOIDs, once for each group that they lie in. */
export async function readEach<Row extends pg.QueryResultRow>(
  session: Session,
  statement: GroupStatement,
  ids: Iterable<bigint | number>,
): Promise<Row[]> {
  const parts = byGroup(session, ids, ledgerOfId).map(({ range, items }) =>
    readWithin<Row>(session, statement, range, [`{${items.join()}}`]),
  );
  return parts.length === 1 ? parts[0]! : (await Promise.all(parts)).flat();
}

/** For a statement that finds by itself a ledger which is not before this one. `since` is the least that it can be. */
export function sinceLedger(
  head: Head,
  ledger: number,
  name: string,
  text: (since: number) => string,
): Statement {
  const since = partitionHolding(ledger, head.partitionLedgers).first;
  return { name: `${name} ${since}`, text: text(since) };
}
