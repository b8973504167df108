import type pg from 'pg';
import type { Database } from './database.ts';
import { checkRoom } from './disk.ts';

const PING_MS = 1000;
/** PostgreSQL ends the session of a process that has been silent this long, which frees its locks. */
const SILENCE_MS = 8000;

/** Its time-outs spare a session that waits for its client in the middle of a statement, as a COPY does. */
const WAITING_HOLDER = `
  SELECT pid, concat(pid, query_start, bytes_processed) AS progress
  FROM pg_locks l JOIN pg_stat_activity a USING (pid) LEFT JOIN pg_stat_progress_copy USING (pid)
  WHERE locktype = 'advisory' AND classid = $1 AND objid = $2 AND objsubid = 2 AND granted
    AND l.database = a.datid AND a.datname = current_database() AND state = 'active' AND wait_event_type = 'Client'`;

/**
 * A connection that holds advisory locks and does the writes they entitle it to. Locks and connection end
 * together, so a process that has lost its lock cannot write, however late it learns of that.
 */
export class Lease {
  readonly #client: pg.Client;
  readonly #lost = new AbortController();
  readonly #ping: NodeJS.Timeout;
  /** For each lock that we failed to get, since when its holder has made no progress. */
  readonly #stalls = new Map<string, { progress: string; since: number }>();
  /** Whose disk must have room, if any. */
  readonly #folder: string | undefined;
  #queue: Promise<unknown> = Promise.resolve();
  #users = 0;

  /** Work that `needsRoom` fails with `DISK_FULL` before it fills an embedded server's disk. */
  static async open(database: Database, { needsRoom = false } = {}): Promise<Lease> {
    const folder = needsRoom ? database.folder : undefined;
    if (folder) checkRoom(folder);
    const settings = { idle_session_timeout: SILENCE_MS, idle_in_transaction_session_timeout: SILENCE_MS };
    return new Lease(await database.connect(settings), folder);
  }

  private constructor(client: pg.Client, folder: string | undefined) {
    this.#client = client;
    this.#folder = folder;
    client.on('error', (error) => this.#lost.abort(error));
    this.#ping = setInterval(() => {
      if (this.#users === 0)
        this.use((idle) => idle.query('')).catch((error: unknown) => this.#lost.abort(error));
    }, PING_MS);
  }

  /** Aborts, with the cause, when the connection and its locks are gone. */
  get signal(): AbortSignal {
    return this.#lost.signal;
  }

  /** Gives the connection to one piece of work at a time. */
  use<T>(work: (client: pg.Client) => Promise<T>): Promise<T> {
    this.#users++;
    const result = this.#queue
      .then(() => {
        if (this.#folder) checkRoom(this.#folder);
        return work(this.#client);
      })
      .finally(() => this.#users--);
    this.#queue = result.catch(() => {});
    return result;
  }

  tryLock(kind: number, key = 0): Promise<boolean> {
    return this.use(async (client) => {
      const { rows } = await client.query<{ held: boolean }>('SELECT pg_try_advisory_lock($1, $2) AS held', [
        kind,
        key,
      ]);
      if (!rows[0]!.held) await this.#evictIfStalled(client, kind, key);
      return rows[0]!.held;
    });
  }

  async #evictIfStalled(client: pg.Client, kind: number, key: number): Promise<void> {
    const [holder] = (await client.query<{ pid: number; progress: string }>(WAITING_HOLDER, [kind, key]))
      .rows;
    const lock = `${kind}/${key}`;
    const stall = this.#stalls.get(lock);
    if (!holder) this.#stalls.delete(lock);
    else if (stall?.progress !== holder.progress) this.#stalls.set(lock, { ...holder, since: Date.now() });
    else if (Date.now() - stall.since >= SILENCE_MS)
      await client.query('SELECT pg_terminate_backend($1)', [holder.pid]);
  }

  async unlock(kind: number, key = 0): Promise<void> {
    await this.use((client) => client.query('SELECT pg_advisory_unlock($1, $2)', [kind, key]));
  }

  async close(): Promise<void> {
    clearInterval(this.#ping);
    await this.#client.end().catch(() => {});
  }
}
