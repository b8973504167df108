import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { difference, intersection, type Ranges, span, union } from '../../src/store/ranges.ts';
import { type Coverage, wholeFor, withFloor, withStored } from '../../src/store/retention/coverage.ts';

const LEDGERS = Array.from({ length: 30 }, (_, ledger) => ledger);
const ledger = fc.integer({ min: 0, max: 29 });
const range = fc.tuple(ledger, ledger).map(([a, b]) => ({ first: Math.min(a, b), last: Math.max(a, b) }));
const ranges = fc.array(range, { maxLength: 4 }).map((list) => union(list));
const has = (set: Ranges, n: number) => set.some(({ first, last }) => first <= n && n <= last);
const rangesWhere = (holds: (n: number) => boolean) =>
  union(LEDGERS.filter(holds).flatMap((n) => span(n, n)));

test('ranges behave as sets of ledgers', async () => {
  await fc.assert(
    fc.property(ranges, ranges, ledger, (a, b, from) => {
      expect(union(a, b)).toEqual(rangesWhere((n) => has(a, n) || has(b, n)));
      expect(intersection(a, b)).toEqual(rangesWhere((n) => has(a, n) && has(b, n)));
      expect(difference(a, b)).toEqual(rangesWhere((n) => has(a, n) && !has(b, n)));
      expect(difference(a, span(from))).toEqual(rangesWhere((n) => has(a, n) && n < from));
    }),
    { seed: 1 },
  );
});

const NAMES = ['a', 'b'];
const step = fc.oneof(
  fc.record({ store: range, only: fc.boolean(), restores: fc.boolean() }),
  fc.record({ floor: ledger }),
  fc.record({ keep: fc.constantFrom(...NAMES) }),
);

test('after any run of stores, floors and new names, the record says exactly whose history each ledger has', async () => {
  await fc.assert(
    fc.property(fc.array(step, { maxLength: 12 }), (steps) => {
      let coverage: Coverage = {
        retainedFrom: 0,
        ranges: [],
        whole: [],
        kept: {},
        ingested: [],
        projected: [],
      };
      const held = LEDGERS.map(() => new Set<string>());
      for (const next of steps) {
        if ('keep' in next) coverage = { ...coverage, kept: { [next.keep]: [], ...coverage.kept } };
        const names = Object.keys(coverage.kept);
        if ('floor' in next) coverage = withFloor(coverage, Math.max(next.floor, coverage.retainedFrom));
        if ('store' in next) {
          coverage = withStored(coverage, next.store, next.only, {
            only: next.only,
            restores: next.restores && !next.only,
          });
          for (let n = next.store.first; n <= next.store.last; n++)
            for (const name of next.only ? names : [...NAMES, 'all']) held[n]!.add(name);
        }
        for (const set of held.slice(0, coverage.retainedFrom))
          for (const name of set) if (!names.includes(name)) set.delete(name);
      }
      expect(coverage.whole).toEqual(rangesWhere((n) => held[n]!.has('all')));
      for (const name of NAMES)
        expect(wholeFor(coverage, name)).toEqual(rangesWhere((n) => held[n]!.has(name)));
    }),
    { seed: 1, numRuns: 300 },
  );
});
