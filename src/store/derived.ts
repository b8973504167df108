// The record of which code derived which ledgers' rows and postings, and which tables it filled.
import { isRecordTable, RECORD_TABLES, type RecordTable } from '../subjects/subject.ts';
import {
  difference,
  holding,
  intersection,
  type LedgerRange,
  overlaps,
  type Ranges,
  union,
} from './ranges.ts';
import type { Coverage } from './retention/coverage.ts';

/**
 * Raise this with any change to what `normalize` or `subjects` make of a ledger. Ledgers of an older version
 * are then answered from their bodies, and are reindexed. Version 1 is release 0.1.0, which had no rows.
 */
export const DERIVATION = 2;

export interface Derived {
  /** The ledgers of each version. Those of version 1 are not listed. */
  versions: Record<number, LedgerRange[]>;
  /** The ledgers whose rows each table has. */
  filled: Partial<Record<RecordTable, LedgerRange[]>>;
  /** What `sextant reindex` was told to rebuild, and what is left of that. */
  requested: { asked: LedgerRange[]; left: LedgerRange[] } | null;
}

export interface Derivations extends Coverage {
  /** The tables to fill. */
  tables: RecordTable[];
  derived: Derived;
}

/** The ledgers of which anything is held. */
export function heldLedgers({ ranges, kept }: Coverage): LedgerRange[] {
  return union(ranges, ...Object.values(kept));
}

function currentLedgers({ derived }: Derivations): Ranges {
  return derived.versions[DERIVATION] ?? [];
}

/** The ledgers that were derived by a version before this one. */
export function olderThan(head: Derivations, version: number = DERIVATION): LedgerRange[] {
  const newer = Object.entries(head.derived.versions).filter(([listed]) => Number(listed) >= version);
  return version <= 1 ? [] : difference(heldLedgers(head), union(...newer.map(([, ranges]) => ranges)));
}

export const MODEL_TABLES = ['ledgers', 'transactions', ...RECORD_TABLES] as const;

export type ModelTable = (typeof MODEL_TABLES)[number];

export function isFilling({ tables }: Derivations, table: ModelTable): boolean {
  return !isRecordTable(table) || tables.includes(table);
}

/** Where a table's readable columns are filled, by whichever version. */
function filledLedgers({ derived }: Derivations, table: ModelTable): Ranges {
  if (!isRecordTable(table)) return union(...Object.values(derived.versions));
  return derived.filled[table] ?? [];
}

/** Where a table has all rows, and where it has only those of the kept names. */
export function tableCoverage(head: Derivations, table: ModelTable): { ranges: Ranges; keptRanges: Ranges } {
  const filled = filledLedgers(head, table);
  const ranges = intersection(filled, table === 'ledgers' ? head.ranges : head.whole);
  return { ranges, keptRanges: difference(filled, ranges) };
}

/** Whether a table's rows of a ledger are what deriving them would give. Rows stay, so an old head is safe to go by. */
export function hasCurrentRows(head: Derivations, table: ModelTable, ledger: number): boolean {
  if (!holding(currentLedgers(head), ledger)) return false;
  return !isRecordTable(table) || !!holding(filledLedgers(head, table), ledger);
}

/** The tables to write for a range: those that are wanted, and those whose rows there readers count on. */
export function tablesFor(head: Derivations, range: LedgerRange, { anyVersion = false } = {}): RecordTable[] {
  const current = anyVersion ? [range] : intersection(currentLedgers(head), [range]);
  return RECORD_TABLES.filter(
    (table) =>
      head.tables.includes(table) || current.some((part) => overlaps(filledLedgers(head, table), part)),
  );
}

/** The sets at whose edges `tablesFor` can change. */
export function derivedSets(head: Derivations): Ranges[] {
  return [currentLedgers(head), ...Object.values(head.derived.filled)];
}

/** The ledgers that a reindex has yet to go through. */
export function pendingLedgers(head: Derivations): LedgerRange[] {
  const held = heldLedgers(head);
  return union(
    olderThan(head),
    ...head.tables.map((table) => difference(held, filledLedgers(head, table))),
    intersection(held, head.derived.requested?.left ?? []),
  );
}

function mapRanges(derived: Derived, change: (ranges: Ranges) => LedgerRange[]): Derived {
  const changed = (sets: Record<string, LedgerRange[]>): Record<string, LedgerRange[]> =>
    Object.fromEntries(
      Object.entries(sets)
        .map(([name, ranges]) => [name, change(ranges)] as const)
        .filter(([, ranges]) => ranges.length > 0),
    );
  return { ...derived, versions: changed(derived.versions), filled: changed(derived.filled) };
}

/** After this version has written a range, into these tables and no others. */
export function withWritten(before: Derived, range: LedgerRange, tables: readonly RecordTable[]): Derived {
  const after = mapRanges(before, (ranges) => difference(ranges, [range]));
  after.versions[DERIVATION] = union(after.versions[DERIVATION] ?? [], [range]);
  for (const table of tables) after.filled[table] = union(after.filled[table] ?? [], [range]);
  return after;
}

/** Without the ledgers that are no longer held, and without a request that is done. */
export function trimmed(head: Derivations): Derived {
  const held = heldLedgers(head);
  const { requested } = head.derived;
  const left = intersection(requested?.left ?? [], held);
  return {
    ...mapRanges(head.derived, (ranges) => intersection(ranges, held)),
    requested: requested && left.length > 0 ? { ...requested, left } : null,
  };
}
