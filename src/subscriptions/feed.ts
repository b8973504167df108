import { setTimeout as sleep } from 'node:timers/promises';
import type pg from 'pg';
import { type Reader, Session } from '../resolvers/session.ts';
import { messageOf } from '../runtime/operator-error.ts';
import { Wakeup } from '../runtime/wakeup.ts';
import { Network } from '../stellar/network.ts';
import { type Database, isTransient } from '../store/database.ts';
import type { PrismaClient } from '../models/generated/client.ts';
import { type Head, HEAD_CHANNEL, latestLedger, readHead } from '../store/head.ts';
import { holding } from '../store/ranges.ts';
import { LiveLedger } from './live-ledger.ts';

/** A replica cannot LISTEN, and a notification can be lost with its connection, so the head is polled too. */
const POLL_MS = { listening: 1000, deaf: 100 };
/** A pooler in transaction mode refuses LISTEN, and will go on doing so. */
const LISTEN_RETRY_MS = { unreachable: 1000, refused: 60_000 };
/** Waiters are woken this often even if nothing has changed, to send heartbeats. */
const TICK_MS = 5000;
/** Subscribers no further behind than this share ledgers held in memory; the others read from the index. */
const LIVE_LEDGERS = 3;

/** Follows the database's head for everything in a process that reacts to new ledgers. */
export class Feed implements Reader {
  readonly database: Database;
  readonly prisma: PrismaClient;
  readonly network: Network;
  head: Head;
  /** False from a failed read of the head until the next good one. */
  reachable = true;
  readonly #changes = new Wakeup();
  readonly #closed = new AbortController();
  readonly #live = new Map<number, LiveLedger>();
  readonly #running: Promise<void>;
  #listener: pg.Client | null = null;
  #listenAt = 0;
  #listenRefused = false;
  #notified = new AbortController();
  #lastRead: Promise<unknown> = Promise.resolve();
  #nextRead: Promise<Head> | undefined;
  #wokenAt = Date.now();

  static async open(database: Database): Promise<Feed> {
    return new Feed(database, await database.prisma(), await readHead(database.pool));
  }

  private constructor(database: Database, prisma: PrismaClient, head: Head) {
    this.database = database;
    this.prisma = prisma;
    this.network = new Network(head.passphrase);
    this.head = head;
    this.#running = this.#watch();
  }

  /** Resolves when the head has changed, and every few seconds regardless. */
  changed(signal: AbortSignal): Promise<void> {
    return this.#changes.wait(signal);
  }

  /**
   * Reads the head now, for those to whom a moment's delay matters. A read that is under way may have begun
   * too early, so those who ask meanwhile share the next one.
   */
  refresh(): Promise<Head> {
    return (this.#nextRead ??= this.#lastRead.then(() => {
      this.#nextRead = undefined;
      const read = readHead(this.database.pool).then((head) => {
        this.#advance(head);
        return this.head;
      });
      this.#lastRead = read.catch(() => {});
      return read;
    }));
  }

  /** The ledger as all subscribers at the tip share it, or null if it is too old for that. */
  liveLedger(sequence: number): LiveLedger | null {
    if (sequence <= (latestLedger(this.head) ?? 0) - LIVE_LEDGERS) return null;
    let ledger = this.#live.get(sequence);
    if (!ledger || ledger.failed) {
      ledger = new LiveLedger(new Session(this, this.#closed.signal), sequence);
      this.#live.set(sequence, ledger);
    }
    return ledger;
  }

  async close(): Promise<void> {
    this.#closed.abort();
    this.#notified.abort();
    await this.#running;
    await this.#listener?.end().catch(() => {});
  }

  async #watch(): Promise<void> {
    while (!this.#closed.signal.aborted) {
      this.#notified = new AbortController();
      try {
        if (!this.head.replica && !this.#listener && Date.now() >= this.#listenAt) await this.#listen();
        await this.refresh();
        if (!this.reachable) this.#wake();
        this.reachable = true;
      } catch (error) {
        if (this.reachable) this.database.log.warn(`Cannot read from the database: ${messageOf(error)}`);
        this.reachable = false;
      }
      if (Date.now() - this.#wokenAt >= TICK_MS) this.#wake();
      const pause = this.#listener ? POLL_MS.listening : POLL_MS.deaf;
      await sleep(pause, null, { signal: this.#notified.signal }).catch(() => {});
    }
  }

  #advance(head: Head): void {
    if (JSON.stringify(head) === JSON.stringify(this.head)) return;
    for (const sequence of this.#live.keys()) {
      // A ledger that was held in part may have been stored again, with more than the copy in memory has.
      const partial = !holding(this.head.whole, sequence);
      if (partial || sequence <= (latestLedger(head) ?? 0) - LIVE_LEDGERS) this.#live.delete(sequence);
    }
    this.head = head;
    this.#wake();
  }

  #wake(): void {
    this.#wokenAt = Date.now();
    this.#changes.wakeAll();
  }

  /** It never rejects: without a listener the head is polled more often. */
  async #listen(): Promise<void> {
    let client: pg.Client | undefined;
    try {
      client = await this.database.connect();
      await client.query(`LISTEN ${HEAD_CHANNEL}`);
    } catch (error) {
      await client?.end().catch(() => {});
      // An outage is reported by the read of the head.
      const refused = !isTransient(error);
      if (refused && !this.#listenRefused)
        this.database.log.warn(`LISTEN was refused, so new ledgers are polled for: ${messageOf(error)}`);
      this.#listenRefused = refused;
      this.#listenAt = Date.now() + (refused ? LISTEN_RETRY_MS.refused : LISTEN_RETRY_MS.unreachable);
      return;
    }
    this.#listenRefused = false;
    this.#listenAt = Date.now() + LISTEN_RETRY_MS.unreachable;
    this.#listener = client;
    client.on('notification', () => this.#notified.abort());
    client.once('end', () => {
      this.#listener = null;
      this.#notified.abort();
    });
  }
}
