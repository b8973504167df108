// A term is a 32-bit hash of an index's name and one value for each of its facets. Two things may share a
// term, which costs a wasted read and no wrong answer: every candidate is checked against the filter itself.
// The hash is part of the stored format.
import type { Condition } from './selection.ts';
import type { FacetValues, Index } from './subject.ts';

export type Term = number;

/** A filter with more combinations than this for an index is looked up through narrower indexes instead. */
const MOST_COMBINATIONS = 256;
const MOST_REMEMBERED = 50_000;

const remembered = new Map<string, number>();

/** FNV-1a. Addresses and assets recur, and finding one in a map costs less than hashing it again. */
function hashValue(value: string): number {
  let hash = remembered.get(value);
  if (hash !== undefined) return hash;
  hash = 0x811c9dc5 | 0;
  for (let i = 0; i < value.length; i++) hash = Math.imul(hash ^ value.charCodeAt(i), 0x01000193);
  if (remembered.size >= MOST_REMEMBERED) remembered.clear();
  if (value.length <= 128) remembered.set(value, hash);
  return hash;
}

function combine(term: Term, value: string): Term {
  const mixed = Math.imul(term ^ (term >>> 15), 0x85ebca6b) ^ hashValue(value);
  return Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
}

/** Calls `visit` with the term of each combination of the facets' values. */
export function forEachTerm(
  index: Index,
  facets: Readonly<Record<string, FacetValues>>,
  visit: (term: Term) => void,
  depth = 0,
  term: Term = hashValue(index.name),
): void {
  if (depth === index.facets.length) return visit(term);
  const values = facets[index.facets[depth]!] ?? null;
  if (typeof values === 'string') return forEachTerm(index, facets, visit, depth + 1, combine(term, values));
  if (values === null) return;
  for (const value of values) forEachTerm(index, facets, visit, depth + 1, combine(term, value));
}

/**
 * Lists of terms such that every record that meets the conditions has a term from each list. The widest
 * indexes are used first, as a combination can be rare where each of its parts is common.
 */
export function planTerms(indexes: readonly Index[], conditions: readonly Condition[]): Term[][] {
  const unused = new Set(conditions);
  const plan: Term[][] = [];
  for (const index of indexes.toSorted((a, b) => b.facets.length - a.facets.length)) {
    for (;;) {
      const chosen = index.facets.flatMap((name) => {
        const ofFacet = conditions.filter(({ facet }) => facet === name);
        return ofFacet.find((condition) => unused.has(condition)) ?? ofFacet[0] ?? [];
      });
      const adds = plan.length === 0 || chosen.some((condition) => unused.has(condition));
      if (chosen.length < index.facets.length || !adds || isTooWide(chosen)) break;
      const terms = new Set<Term>();
      forEachTerm(
        index,
        Object.fromEntries(chosen.map(({ facet, values }) => [facet, [...values]])),
        (term) => terms.add(term),
      );
      plan.push([...terms]);
      for (const condition of chosen) unused.delete(condition);
    }
  }
  if (plan.length === 0) throw new Error(`No index of ${indexes[0]?.name} serves this filter`);
  return plan;
}

function isTooWide(chosen: Condition[]): boolean {
  const lists = chosen.map(({ values }) => values.size).filter((size) => size > 2);
  return lists.length > 1 && lists.reduce((product, size) => product * size) > MOST_COMBINATIONS;
}
