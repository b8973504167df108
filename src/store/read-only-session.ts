import pg from 'pg';
import Cursor from 'pg-cursor';
import { driverUrl } from './connection-url.ts';

/** Some rows of a statement's result. Values are PostgreSQL's own text, so that no number is rounded. */
export interface RowChunk {
  columns: { name: string; typeId: number }[];
  rows: (string | null)[][];
}

const CHUNK_ROWS = 1000;
const AS_TEXT = { getTypeParser: () => (text: string) => text };

/** Runs a person's SQL, each statement in a read-only transaction of its own. */
export class ReadOnlySession {
  readonly #url: string;
  readonly #client: pg.Client;
  readonly #couldWrite: boolean;
  #backend = 0;

  /** `couldWrite` is for a role that has more rights than to read: even its `SET`s are then rolled back. */
  static async open(url: string, { couldWrite }: { couldWrite: boolean }): Promise<ReadOnlySession> {
    const session = new ReadOnlySession(url, couldWrite);
    const client = session.#client;
    await client.connect();
    await client.query(`SET timezone = 'UTC'; SET datestyle = 'ISO'; SET standard_conforming_strings = on`);
    session.#backend = (await client.query<{ pid: number }>('SELECT pg_backend_pid() AS pid')).rows[0]!.pid;
    return session;
  }

  private constructor(url: string, couldWrite: boolean) {
    this.#url = url;
    this.#couldWrite = couldWrite;
    this.#client = newClient(url);
  }

  /** Yields at least once. A cursor takes one statement only, so none can follow a `COMMIT` in the same text. */
  async *run(statement: string, values: unknown[] = []): AsyncGenerator<RowChunk> {
    // Once a transaction has read, PostgreSQL refuses to make it writable.
    await this.#client.query('BEGIN READ ONLY; SELECT');
    const cursor = this.#client.query(
      new Cursor<(string | null)[]>(statement, values, { rowMode: 'array', types: AS_TEXT }),
    );
    let failed = false;
    try {
      for (let chunk; !chunk || chunk.rows.length === CHUNK_ROWS;) {
        chunk = await nextChunk(cursor).catch((error: unknown) => {
          failed = true;
          throw error;
        });
        yield chunk;
      }
    } finally {
      if (!failed) await cursor.close();
      await this.#client.query(this.#couldWrite ? 'ROLLBACK' : 'COMMIT').catch(() => {});
    }
  }

  /** Stops the statement that is running, which a closed connection would not. */
  async cancel(): Promise<void> {
    const other = newClient(this.#url);
    await other.connect();
    await other.query('SELECT pg_cancel_backend($1)', [this.#backend]).finally(() => other.end());
  }

  close(): Promise<void> {
    return this.#client.end();
  }
}

function newClient(url: string): pg.Client {
  const client = new pg.Client({
    connectionString: driverUrl(url),
    application_name: 'sextant sql',
    connectionTimeoutMillis: 10_000,
  });
  // A broken connection also fails its statements.
  return client.on('error', () => {});
}

function nextChunk(cursor: Cursor<(string | null)[]>): Promise<RowChunk> {
  return new Promise((resolve, reject) => {
    cursor.read(CHUNK_ROWS, (error, rows, result?: pg.QueryResult) => {
      if (error) return reject(error);
      const columns = (result?.fields ?? []).map(({ name, dataTypeID }) => ({ name, typeId: dataTypeID }));
      resolve({ columns, rows });
    });
  });
}
