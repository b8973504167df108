import pg from 'pg';
import type { Logger } from 'pino';
import { OperatorError } from '../runtime/operator-error.ts';
import type { PrismaClient } from '../models/generated/client.ts';
import { driverUrl } from './connection-url.ts';
import { checkServer, CONNECT_TIMEOUT_MS } from './server-check.ts';

/** A pool or one connection. */
export type Queryable = Pick<pg.ClientBase, 'query'>;

/** A statement that each connection prepares once. */
export interface Statement {
  name: string;
  text: string;
}

export interface DatabaseOptions {
  url: string;
  log: Logger;
  poolSize?: number;
  /** PostgreSQL settings for the pool's connections. */
  settings?: Settings;
  /** Where an embedded server keeps its files. */
  folder?: string;
}

type Settings = Record<string, string | number>;

const SESSION_DEFAULTS: Settings = {
  jit: 'off',
  // Prisma's adapter reads every time as UTC, whatever offset the server gives it.
  timezone: 'UTC',
  // A host's own limits would cancel the same long step, such as an index of state, for ever.
  statement_timeout: 0,
  transaction_timeout: 0,
  lock_timeout: 0,
  idle_in_transaction_session_timeout: 0,
};

/** By a statement, since poolers refuse settings in the start-up message. One that the server lacks is left out. */
export async function configureSession(client: Queryable, settings: Settings = {}): Promise<void> {
  await client.query(
    'SELECT set_config(key, value, false) FROM json_each_text($1) WHERE current_setting(key, true) IS NOT NULL',
    [{ ...SESSION_DEFAULTS, ...settings }],
  );
}

/** The system's own delay would leave a connection to a vanished server waiting for two hours. */
const KEEP_ALIVE_MS = 10_000;

const types = new pg.TypeOverrides();
types.setTypeParser(pg.types.builtins.INT8, BigInt);

/** Connections to one PostgreSQL server. A `bigint` column is read as a bigint. */
export class Database {
  readonly pool: pg.Pool;
  readonly log: Logger;
  /** How often the pool has lent a connection: once for a transaction, and for each statement outside one. */
  statements = 0;
  readonly folder: string | undefined;
  /** After `checkReachable`, it says whether to use TLS. */
  #url: string;
  #prisma: Promise<PrismaClient> | undefined;

  constructor({ url, log, poolSize = 10, settings, folder }: DatabaseOptions) {
    this.#url = url;
    this.log = log;
    this.folder = folder;
    this.pool = new pg.Pool({
      ...this.#config(),
      max: poolSize,
      idleTimeoutMillis: 60_000,
      // oxlint-disable-next-line typescript/no-misused-promises -- the pool awaits it
      onConnect(client) {
        ignoreErrorEvents(client);
        return configureSession(client, settings);
      },
    });
    this.pool.on('acquire', () => this.statements++);
    this.pool.on('error', (error) => log.debug(`An idle database connection closed: ${error.message}`));
  }

  get checkedUrl(): string {
    return this.#url;
  }

  #config(): pg.ClientConfig {
    return {
      connectionString: driverUrl(this.#url),
      application_name: 'sextant',
      connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
      keepAlive: true,
      keepAliveInitialDelayMillis: KEEP_ALIVE_MS,
      types,
    };
  }

  async rows<Row extends pg.QueryResultRow>(
    statement: Statement | string,
    values: unknown[] = [],
  ): Promise<Row[]> {
    const config = typeof statement === 'string' ? { text: statement, values } : { ...statement, values };
    return (await this.pool.query<Row>(config)).rows;
  }

  async transaction<T>(work: (client: pg.ClientBase) => Promise<T>, mode = ''): Promise<T> {
    const client = await this.pool.connect();
    try {
      return await inTransaction(client, work, mode);
    } finally {
      client.release();
    }
  }

  /** A connection outside the pool, for session locks and LISTEN. The caller ends it. */
  async connect(settings?: Settings): Promise<pg.Client> {
    const client = new pg.Client(this.#config());
    ignoreErrorEvents(client);
    await client.connect();
    await configureSession(client, settings).catch(async (error: unknown) => {
      await client.end();
      throw error;
    });
    return client;
  }

  /** Loaded on first use: ingestion does without its memory and start-up time. */
  prisma(): Promise<PrismaClient> {
    return (this.#prisma ??= import('./prisma-client.ts').then(({ prismaClient }) =>
      prismaClient(this.pool),
    ));
  }

  /** To be called before any other use, as a session's settings must not reach a pooler in transaction mode. */
  async checkReachable(): Promise<void> {
    this.#url = await checkServer(this.#url);
    this.pool.options.connectionString = driverUrl(this.#url);
  }

  close(): Promise<void> {
    return this.pool.end();
  }
}

/** A broken connection also fails its statements, which is where it is dealt with. */
function ignoreErrorEvents(client: pg.ClientBase): void {
  client.on('error', () => {});
}

export async function inTransaction<T>(
  client: pg.ClientBase,
  work: (client: pg.ClientBase) => Promise<T>,
  mode = '',
): Promise<T> {
  await client.query(`BEGIN ${mode}`);
  try {
    const result = await work(client);
    await client.query('COMMIT');
    return result;
  } catch (error) {
    await client.query('ROLLBACK').catch(() => {});
    throw error;
  }
}

/** Lost connections, shutdowns, deadlocks, cancelled statements and a server that is out of connections. */
const TRANSIENT_CODES =
  /^(08|40|57P|57014|53300|55P03|25P03|E(CONN|PIPE|TIMEDOUT|HOSTUNREACH|NETUNREACH|AI_AGAIN))/;
/** The driver's own errors have no code. */
const TRANSIENT_MESSAGES =
  /^(Connection terminated|Client .* not queryable|timeout exceeded when|timeout expired)/;

/** Prisma's own codes, for failures whose code its adapter does not pass on. */
const DRIVER_CODES: Record<string, string> = {
  P1001: 'ECONNREFUSED',
  P1008: 'ETIMEDOUT',
  P1017: 'ECONNRESET',
};

interface CodedError {
  code?: unknown;
  cause?: { originalCode?: string };
  meta?: { driverAdapterError?: CodedError };
}

/** PostgreSQL's SQLSTATE or the system's error code, whether `pg` or Prisma raised the error. Empty if it has none. */
export function databaseErrorCode(error: unknown): string {
  const { code, cause, meta } = (error ?? {}) as CodedError;
  const own = typeof code === 'string' ? code : '';
  return (meta?.driverAdapterError?.cause ?? cause)?.originalCode ?? DRIVER_CODES[own] ?? own;
}

/** Whether the same work may succeed on a new connection. */
export function isTransient(error: unknown): boolean {
  if (!(error instanceof Error) || error instanceof OperatorError) return false;
  const code = databaseErrorCode(error);
  // A server that is down has no Unix socket.
  const noSocket = code === 'ENOENT' && error.message.includes('connect ENOENT');
  return noSocket || TRANSIENT_CODES.test(code) || TRANSIENT_MESSAGES.test(error.message);
}
