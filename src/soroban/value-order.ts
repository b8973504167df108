import * as xdr from '../stellar/xdr.ts';

/**
 * The order in which the host wants a map's keys: by type, then by content. It refuses an unsorted map.
 * The SDK's `scvSortedMap` compares all but numbers as text, which misplaces addresses, bytes and vectors.
 */
export function compareValues(a: xdr.ScVal, b: xdr.ScVal): number {
  if (a.type !== b.type) return xdr.encode(xdr.ScValType, a.type).compare(xdr.encode(xdr.ScValType, b.type));
  if (a.type === 'scvVec' || a.type === 'scvMap') return compareLists(parts(a), parts(b));
  if (a.type === 'scvBytes') return a.value.compare(b.value as Buffer);
  // An address's XDR sorts as the host does; its strkey does not.
  if (a.type === 'scvAddress' || typeof a.value === 'object') {
    return xdr.encode(xdr.ScVal, a).compare(xdr.encode(xdr.ScVal, b));
  }
  return a.value === b.value ? 0 : a.value! < b.value! ? -1 : 1;
}

function parts(value: xdr.ScVal): xdr.ScVal[] {
  if (value.type === 'scvMap') return (value.value ?? []).flatMap(({ key, val }) => [key, val]);
  return (value.type === 'scvVec' && value.value) || [];
}

function compareLists(a: xdr.ScVal[], b: xdr.ScVal[]): number {
  for (let i = 0; i < a.length && i < b.length; i++) {
    const order = compareValues(a[i]!, b[i]!);
    if (order !== 0) return order;
  }
  return a.length - b.length;
}
