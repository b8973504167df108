// The contract values that a piece of plain JSON could stand for.
import type * as xdr from '../stellar/xdr.ts';
import { compareValues } from './value-order.ts';

/** Any of `values`, or a vector with such elements, or a map with such entries in any order. */
export interface ValuePattern {
  values: xdr.ScVal[];
  vector?: ValuePattern[];
  map?: [key: ValuePattern, value: ValuePattern][];
  /** How many values fit it. */
  count: number;
}

/** Few enough values are listed, and found by an index. Each part multiplies them, so a larger key stays a pattern. */
export type SoughtValue = readonly xdr.ScVal[] | ValuePattern;

export function isPattern(sought: SoughtValue): sought is ValuePattern {
  return 'count' in sought;
}

function combinations(parts: ValuePattern[] | undefined): number {
  return parts?.every(({ count }) => count > 0)
    ? parts.reduce((product, { count }) => product * count, 1)
    : 0;
}

export function patternOf(parts: Partial<Omit<ValuePattern, 'count'>>): ValuePattern {
  const { values = [], vector, map } = parts;
  return { ...parts, values, count: values.length + combinations(vector) + combinations(map?.flat()) };
}

/** `spend` is told the size of each list of vectors or maps that is made. */
export function listValues(
  { values, vector, map }: ValuePattern,
  spend: (elements: number) => void = () => {},
): xdr.ScVal[] {
  function combine(parts: ValuePattern[] | undefined): xdr.ScVal[][] {
    if (!parts || combinations(parts) === 0) return [];
    spend(combinations(parts) * parts.length);
    let lists: xdr.ScVal[][] = [[]];
    for (const part of parts) {
      const choices = listValues(part, spend);
      // Copying every list for each part would take the square of their number.
      if (choices.length === 1) for (const list of lists) list.push(choices[0]!);
      else lists = lists.flatMap((start) => choices.map((choice) => [...start, choice]));
    }
    return lists;
  }
  function mapOf(flat: xdr.ScVal[]): xdr.ScVal {
    const entries = map!.map((_, place) => ({ key: flat[2 * place]!, val: flat[2 * place + 1]! }));
    return { type: 'scvMap', value: entries.sort((a, b) => compareValues(a.key, b.key)) };
  }
  const vectors = combine(vector).map((value): xdr.ScVal => ({ type: 'scvVec', value }));
  return [...values, ...vectors, ...combine(map?.flat()).map(mapOf)];
}

export function fitsPattern({ values, vector, map }: ValuePattern, value: xdr.ScVal): boolean {
  if (values.some((listed) => listed.type === value.type && compareValues(listed, value) === 0)) return true;
  if (value.type === 'scvVec' && vector && vector.length === value.value?.length)
    return vector.every((element, place) => fitsPattern(element, value.value![place]!));
  if (value.type !== 'scvMap' || !map || map.length !== value.value?.length) return false;
  const left = [...value.value];
  return map.every(([keys, items]) => {
    const place = left.findIndex(({ key, val }) => fitsPattern(keys, key) && fitsPattern(items, val));
    return place >= 0 && left.splice(place, 1).length > 0;
  });
}

export function asPattern(sought: SoughtValue): ValuePattern {
  return isPattern(sought) ? sought : patternOf({ values: [...sought] });
}
