import { MAX_PAGE_SIZE } from '../resolvers/paging.ts';
import { latestChange, rowsChangedAfter } from '../resolvers/processors.ts';
import { Session } from '../resolvers/session.ts';
import { RequestError } from '../runtime/request-error.ts';
import { abortable, ahead, pause } from '../runtime/waiting.ts';
import { isTransient } from '../store/database.ts';
import type { Cells, ProcessorTable, RowFilter } from '../store/processor-tables.ts';
import type { Feed } from './feed.ts';

/** Not a `FeedBatch`: rows change, so subscribers whose batches end at one cursor cannot share an answer. */
export interface RowBatch {
  cursor: string;
  rows: Cells[];
}

const POLL_MS = 200;
const HEARTBEAT_MS = 15_000;

/** Streams the rows of one table as its processor writes them, in whichever process that runs. */
export class RowFeed {
  readonly #feed: Feed;
  readonly #table: ProcessorTable;
  readonly #version: number;
  readonly #session: Session;
  #poll: Promise<bigint> | null = null;

  constructor(feed: Feed, table: ProcessorTable, version: number, signal: AbortSignal) {
    this.#feed = feed;
    this.#table = table;
    this.#version = version;
    this.#session = new Session(feed, signal);
  }

  /** A row that is written twice before it is read is sent once, as it is by then. The first batch is empty. */
  async *follow(
    filter: RowFilter,
    after: string | null,
    signal: AbortSignal,
  ): AsyncGenerator<RowBatch, void> {
    const session = new Session(this.#feed, signal);
    let change =
      after && after !== 'now' ? this.#parseCursor(after) : await latestChange(session, this.#table);
    let toldAt = 0;
    let rows: Cells[] = [];
    for (;;) {
      if (rows.length > 0 || Date.now() - toldAt >= HEARTBEAT_MS) {
        yield { cursor: `${this.#version}-${change}`, rows };
        toldAt = Date.now();
      }
      const mayBeMore = rows.length === MAX_PAGE_SIZE;
      rows = [];
      try {
        if (mayBeMore || (await abortable(ahead(this.#nextPoll()), signal)) > change)
          ({ rows, through: change } = await rowsChangedAfter(session, this.#table, filter, change));
      } catch (error) {
        if (!isTransient(error)) throw error;
      }
    }
  }

  /** However many subscribers wait, the table is asked once. */
  #nextPoll(): Promise<bigint> {
    return (this.#poll ??= pause(POLL_MS, this.#session.signal)
      .then(() => latestChange(this.#session, this.#table))
      .finally(() => (this.#poll = null)));
  }

  #parseCursor(cursor: string): bigint {
    if (cursor === '0') return 0n;
    const [, version, change] = /^(\d{1,10})-(\d{1,18})$/.exec(cursor) ?? [];
    if (Number(version) === this.#version) return BigInt(change!);
    throw new RequestError(
      'INVALID_CURSOR',
      `This is not a cursor of version ${this.#version} of this processor. Pass "0" to read its table afresh.`,
    );
  }
}
