// Contract entries and their lifetimes: creation, extension, restoration and eviction.
import { type Context, fail } from '../ledger/context.ts';
import { type ContractKey, type Entry, idOf, isTemporary, type Key, keys } from '../ledger/entries.ts';
import type { LedgerState } from '../ledger/state.ts';

type ContractType = ContractKey['type'];

const DEFAULT_TTL = { persistent: 2_073_600, temporary: 17_280 };

export function addToFootprint({ trace }: Context, key: Key, access: 'read' | 'write' | 'restore'): void {
  const use = trace.footprint.get(idOf(key)) ?? { key, written: false, restored: false };
  use.written ||= access !== 'read';
  use.restored ||= access === 'restore';
  trace.footprint.set(idOf(key), use);
}

function isLive(state: LedgerState, key: ContractKey): boolean {
  return (state.get(keys.ttl(key))?.liveUntil ?? 0) >= state.header.ledgerSeq;
}

/** `ttl` counts the ledgers that the entry lives after this one. */
function lifetime(state: LedgerState, key: ContractKey, ttl?: number): Entry<'ttl'> {
  const ledgers = ttl ?? DEFAULT_TTL[isTemporary(key) ? 'temporary' : 'persistent'] - 1;
  return { ...keys.ttl(key), liveUntil: state.header.ledgerSeq + ledgers };
}

/** Before protocol 23 nothing persistent is evicted, and a restoration only moves the TTL. */
function restore(state: LedgerState, entry: Entry<ContractType>): void {
  if (state.header.ledgerVersion < 23) state.put(lifetime(state, entry));
  else for (const restored of [entry, lifetime(state, entry)]) state.restore(restored);
}

/** From protocol 23 an expired persistent entry is restored on first use. An expired temporary one is gone. */
export function load<K extends ContractKey>(context: Context, key: K): Entry<K['type']> | undefined {
  const { state } = context;
  const entry = state.get<ContractKey>(key);
  addToFootprint(context, key, 'read');
  if (entry && !isLive(state, entry)) {
    if (isTemporary(entry)) return undefined;
    if (state.header.ledgerVersion < 23) fail('EntryArchived');
    addToFootprint(context, entry, 'restore');
    restore(state, entry);
  }
  return entry as Entry<K['type']> | undefined;
}

export function store(context: Context, entry: Entry<ContractType>, ttl?: number): void {
  const { state } = context;
  const existed = load(context, entry);
  addToFootprint(context, entry, 'write');
  state.put(entry);
  if (!existed) state.put(lifetime(state, entry, ttl));
  else if (ttl !== undefined) extend(context, entry, ttl);
}

export function erase(context: Context, key: ContractKey): void {
  addToFootprint(context, key, 'write');
  if (!load(context, key)) return;
  context.state.remove(key);
  context.state.remove(keys.ttl(key));
}

export function extend(context: Context, key: ContractKey, ttl: number): void {
  const { state } = context;
  const extended = lifetime(state, key, ttl);
  addToFootprint(context, key, 'read');
  if (isLive(state, key) && state.get(extended)!.liveUntil < extended.liveUntil) state.put(extended);
}

export function restoreFootprint(context: Context, footprint: ContractKey[]): void {
  for (const key of footprint) {
    addToFootprint(context, key, 'write');
    const entry = context.state.get(key);
    if (entry && isTemporary(entry)) fail('Malformed');
    if (entry && !isLive(context.state, key)) restore(context.state, entry);
  }
}

/** Evicts all that has expired, and returns the keys of the entries and their TTLs. */
export function evictExpired(state: LedgerState): Key[] {
  const evicted: Key[] = [];
  for (const ttl of state.all('ttl')) {
    if (isLive(state, ttl.of)) continue;
    if (isTemporary(ttl.of)) state.remove(ttl.of);
    else if (state.header.ledgerVersion >= 23) state.archive(state.get(ttl.of)!);
    else continue;
    state.remove(ttl);
    evicted.push(ttl.of, ttl);
  }
  return evicted;
}
