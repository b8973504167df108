import DataLoader from 'dataloader';
import type pg from 'pg';
import type { Network } from '../stellar/network.ts';
import type { Database, Statement } from '../store/database.ts';
import type { PrismaClient } from '../models/generated/client.ts';
import type { Head } from '../store/head.ts';

/** What all the readers in a process share. */
export interface Reader {
  database: Database;
  prisma: PrismaClient;
  network: Network;
  /** The head as last seen, which costs no read and may be a moment old. */
  readonly head: Head;
}

/** The reads of one request or one subscription. They are batched, and stop when its client has left. */
export class Session {
  readonly reader: Reader;
  readonly signal: AbortSignal;
  readonly loaders = new Map<object, unknown>();

  constructor(reader: Reader, signal: AbortSignal) {
    this.reader = reader;
    this.signal = signal;
  }

  get network(): Network {
    return this.reader.network;
  }

  get prisma(): PrismaClient {
    this.signal.throwIfAborted();
    return this.reader.prisma;
  }

  rows<Row extends pg.QueryResultRow>(statement: Statement | string, values: unknown[] = []): Promise<Row[]> {
    this.signal.throwIfAborted();
    return this.reader.database.rows<Row>(statement, values);
  }
}

/**
 * Makes a read of one key out of a read of many: calls made together share a statement. Nothing is
 * remembered from one batch to the next, so a long-lived subscription neither grows nor goes stale.
 */
export function batched<Key, Value>(
  loadAll: (session: Session, keys: readonly Key[]) => Promise<readonly Value[]>,
): (session: Session, key: Key) => Promise<Value> {
  return (session, key) => {
    let loader = session.loaders.get(loadAll) as DataLoader<Key, Value> | undefined;
    if (!loader) {
      loader = new DataLoader((keys) => {
        session.loaders.delete(loadAll);
        return loadAll(session, keys);
      });
      session.loaders.set(loadAll, loader);
    }
    return loader.load(key);
  };
}

/** Puts rows in the order of their keys, with null for a key that has none. */
export function inOrderOf<Key, Row>(
  keys: readonly Key[],
  rows: readonly Row[],
  keyOf: (row: Row) => Key,
): (Row | null)[] {
  const byKey = new Map(rows.map((row) => [keyOf(row), row]));
  return keys.map((key) => byKey.get(key) ?? null);
}
