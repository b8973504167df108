// What is found out about a server once, before anything is set or written on it.
import pg from 'pg';
import { messageOf, OperatorError } from '../runtime/operator-error.ts';
import { driverUrl, tlsAttempts } from './connection-url.ts';

export const CONNECT_TIMEOUT_MS = 10_000;

const NO_TLS = 'The server does not support SSL connections';
const UNTRUSTED = /CERT|UNABLE_TO_VERIFY/;

function newClient(url: string): pg.Client {
  const client = new pg.Client({
    connectionString: driverUrl(url),
    application_name: 'sextant',
    connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
    query_timeout: CONNECT_TIMEOUT_MS,
  });
  return client.on('error', () => {});
}

/** Connects, with or without TLS as the URL and the server allow, and returns the URL that says which. */
export async function connectAsPsqlDoes(url: string): Promise<{ url: string; client: pg.Client }> {
  let failure: unknown;
  // PGSSLMODE, or a certificate in the URL, makes the driver insist on TLS.
  for (const attempt of tlsAttempts(url, Boolean(newClient(url).ssl))) {
    const client = newClient(attempt);
    try {
      await client.connect();
      return { url: attempt, client };
    } catch (error) {
      if (!failure || messageOf(failure) === NO_TLS) failure = error;
      if (messageOf(error) === 'timeout expired') break;
    }
  }
  throw failure;
}

/** Refuses a server that Sextant cannot work with. Returns the URL for all later connections. */
export async function checkServer(given: string): Promise<string> {
  try {
    const { url, client } = await connectAsPsqlDoes(given);
    await checkSession(client, url).finally(() => client.end());
    return url;
  } catch (error) {
    const advice = UNTRUSTED.test(String((error as { code?: string }).code))
      ? ". Check the host's name, and that the URL's sslrootcert is the file of the server's authority."
      : '';
    throw new OperatorError(`Cannot use the database: ${messageOf(error)}${advice}`);
  }
}

async function describeBackend(client: pg.Client): Promise<{ pid: number; version: number }> {
  const { rows } = await client.query<{ pid: number; version: number }>(
    `SELECT pg_backend_pid() AS pid, current_setting('server_version_num')::int AS version`,
  );
  return rows[0]!;
}

async function checkSession(client: pg.Client, url: string): Promise<void> {
  const { pid, version } = await describeBackend(client);
  if (version < 150_000) throw new Error('Sextant needs PostgreSQL 15 or later.');
  // A pooler greets its clients with process ids of its own making.
  if (pid === (client as { processID?: number }).processID) return;
  const other = newClient(url);
  try {
    await other.connect();
    const pids: number[] = [];
    for (const each of [client, other, other, client]) pids.push((await describeBackend(each)).pid);
    // In session mode each client keeps one backend, and no other client gets it.
    if (pids[0] === pid && pids[3] === pid && pids[1] === pids[2] && pids[1] !== pid) return;
  } finally {
    await other.end();
  }
  throw new Error(
    'it is behind a pooler in transaction mode, and Sextant needs sessions for its locks and prepared ' +
      "statements. Connect directly, or through a pooler in session mode (PgBouncer's pool_mode = session).",
  );
}
