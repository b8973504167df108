// Other PostgreSQL servers. Their addresses and passwords live where postgres_fdw needs them: in the catalog.
import { hash } from 'node:crypto';
import pg from 'pg';
import { messageOf, OperatorError } from '../../runtime/operator-error.ts';
import { driverUrl } from '../connection-url.ts';
import { configureSession, inTransaction, type Queryable } from '../database.ts';
import { grantReads } from '../read-only-role.ts';
import { connectAsPsqlDoes } from '../server-check.ts';

/** Connection options, under libpq's names. */
export type ServerAddress = Record<'host' | 'port' | 'dbname' | 'user' | 'password', string> & {
  sslmode?: string;
  sslrootcert?: string;
};

const CONNECT_TIMEOUT_SECONDS = 10;

const SERVER_TUNING = {
  connect_timeout: String(CONNECT_TIMEOUT_SECONDS),
  batch_size: '1000',
  // LIMIT does not reach a partition's server. A read costs a page only if its cursor walks an index.
  options: '-c enable_sort=off -c enable_bitmapscan=off -c enable_seqscan=off -c jit=off',
};

export function parseServerUrl(text: string): ServerAddress {
  const url = URL.parse(text.trim());
  try {
    if (
      url &&
      /^postgres(ql)?:$/.test(url.protocol) &&
      url.hostname &&
      url.username &&
      url.pathname.length > 1
    ) {
      const [sslmode, sslrootcert] = ['sslmode', 'sslrootcert'].map((name) => url.searchParams.get(name));
      return {
        host: decodeURIComponent(url.hostname).replace(/^\[|\]$/g, ''),
        port: url.port || '5432',
        dbname: decodeURIComponent(url.pathname.slice(1)),
        user: decodeURIComponent(url.username),
        password: decodeURIComponent(url.password),
        ...(sslmode && { sslmode }),
        ...(sslrootcert && { sslrootcert }),
      };
    }
  } catch {
    // A stray percent sign gets the same answer. The text holds a password, so no message repeats it.
  }
  throw new OperatorError("The other server's URL must look like postgres://user:password@host:5432/name.");
}

export function describeServer({ host, port, dbname }: ServerAddress): string {
  return `${host}:${port}/${dbname}`;
}

/** The caller ends the connection. */
export async function connectTo(address: ServerAddress): Promise<pg.Client> {
  const { host, port, dbname, user, password, sslmode = 'prefer', sslrootcert } = address;
  const query = new URLSearchParams({
    host,
    port,
    user,
    password,
    sslmode,
    ...(sslrootcert && { sslrootcert }),
  });
  let client: pg.Client | undefined;
  try {
    const found = await connectAsPsqlDoes(`postgres:///${encodeURI(dbname)}?${query}`);
    await found.client.end();
    client = new pg.Client({
      connectionString: driverUrl(found.url),
      application_name: 'sextant',
      connectionTimeoutMillis: 1000 * CONNECT_TIMEOUT_SECONDS,
      keepAlive: true,
    }).on('error', () => {});
    await client.connect();
    await configureSession(client);
    return client;
  } catch (error) {
    await client?.end();
    throw new OperatorError(`Cannot use the server ${describeServer(address)}: ${messageOf(error)}`);
  }
}

function optionList(options: Record<string, string>): string {
  const pairs = Object.entries(options).map(([name, value]) => `${name} ${pg.escapeLiteral(value)}`);
  return `OPTIONS (${pairs.join(', ')})`;
}

/** Makes a server known to this database, or renews its credentials, and returns its name. */
export async function registerServer(client: pg.ClientBase, address: ServerAddress): Promise<string> {
  const { user, password, ...place } = address;
  const name = `sextant_${hash('sha256', describeServer(address)).slice(0, 12)}`;
  await inTransaction(client, async () => {
    await client.query(`
      CREATE EXTENSION IF NOT EXISTS postgres_fdw;
      CREATE SERVER IF NOT EXISTS ${name} FOREIGN DATA WRAPPER postgres_fdw ${optionList({ ...place, ...SERVER_TUNING })};
      DROP USER MAPPING IF EXISTS FOR CURRENT_USER SERVER ${name};
      CREATE USER MAPPING FOR CURRENT_USER SERVER ${name} ${optionList({ user, password })}`);
    await grantReads(client);
  }).catch((error: unknown) => {
    throw new OperatorError(`Cannot set up postgres_fdw in this database: ${messageOf(error)}`);
  });
  return name;
}

export async function addressOf(client: Queryable, server: string): Promise<ServerAddress> {
  const { rows } = await client.query<{ address: ServerAddress }>(
    `SELECT json_object_agg(option_name, option_value) AS address
     FROM pg_foreign_server s LEFT JOIN pg_user_mappings m ON m.srvid = s.oid AND m.usename = current_user,
       pg_options_to_table(s.srvoptions || m.umoptions)
     WHERE s.srvname = $1`,
    [server],
  );
  return rows[0]!.address;
}
