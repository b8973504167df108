// The record of what a database holds, and how storing and dropping ledgers change it.
import type { KeptName } from '../../subjects/keep.ts';
import { difference, intersection, type LedgerRange, type Ranges, span, union } from '../ranges.ts';

export interface Coverage {
  /** History before this ledger was dropped, except that of kept names. */
  retainedFrom: number;
  /** The ledgers held, which under `--only` is not to say all of their transactions. */
  ranges: LedgerRange[];
  /** The ledgers of which every transaction is held. */
  whole: LedgerRange[];
  /** For each kept name, where all its transactions are held although not all others are. */
  kept: Record<KeptName, LedgerRange[]>;
  /** The ledgers that were ever stored, dropped since or not. */
  ingested: LedgerRange[];
  /** The ledgers that have passed through the projections, which none may do twice. */
  projected: LedgerRange[];
}

/** What a run of ingestion is to store. */
export interface Policy {
  /** The kept names' transactions and no others. */
  only: boolean;
  /** Whether to bring back what retention has dropped, rather than store only kept names there. */
  restores: boolean;
}

export function keptNames({ kept }: Coverage): KeptName[] {
  return Object.keys(kept).sort();
}

/** Where all of a name's transactions are held. */
export function wholeFor({ whole, kept }: Coverage, name: KeptName): LedgerRange[] {
  return union(whole, kept[name] ?? []);
}

/** The ledgers of which a policy stores only the kept names' transactions. */
export function filteredLedgers({ retainedFrom }: Coverage, { only, restores }: Policy): Ranges {
  if (only) return span(0);
  return restores ? [] : span(0, retainedFrom - 1);
}

/** The ledgers whose history a policy would add nothing to. */
export function storedLedgers(coverage: Coverage, policy: Policy): LedgerRange[] {
  const forAllNames = keptNames(coverage).reduce<Ranges>(
    (common, name) => intersection(common, wholeFor(coverage, name)),
    coverage.ingested,
  );
  return union(coverage.whole, intersection(forAllNames, filteredLedgers(coverage, policy)));
}

/** After storing ledgers with all their transactions, or if `filtered` those of the kept names. */
export function withStored<Whole extends Coverage>(
  before: Whole,
  range: LedgerRange,
  filtered: boolean,
  policy: Policy,
): Whole {
  const add = (ranges: Ranges): LedgerRange[] => union(ranges, [range]);
  const after = {
    ...before,
    ranges: add(before.ranges),
    ingested: add(before.ingested),
    ...(filtered ? { kept: mapKept(before, add) } : { whole: add(before.whole) }),
  };
  return withFloor(after, policy.restores ? Math.min(before.retainedFrom, range.first) : before.retainedFrom);
}

/** After dropping all that lies before `floor` but the kept names' transactions. */
export function withFloor<Whole extends Coverage>(before: Whole, floor: number): Whole {
  const whole = intersection(before.whole, span(floor));
  return {
    ...before,
    retainedFrom: floor,
    ranges: intersection(before.ranges, span(floor)),
    whole,
    kept: mapKept(before, (ranges) => difference(union(ranges, before.whole), whole)),
  };
}

function mapKept({ kept }: Coverage, change: (ranges: Ranges) => LedgerRange[]): Coverage['kept'] {
  return Object.fromEntries(Object.entries(kept).map(([name, ranges]) => [name, change(ranges)]));
}
