import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Logger } from 'pino';
import { OperatorError } from '../runtime/operator-error.ts';
import { SIMULATED_PASSPHRASE } from '../simulator/names.ts';
import { Database } from '../store/database.ts';
import { folderAt } from '../store/embedded/folder.ts';
import { DataDirInUseError, type EmbeddedPostgres, startEmbeddedPostgres } from '../store/embedded/server.ts';
import { claimNetwork, findHead } from '../store/head.ts';
import { migrate } from '../store/migrations.ts';
import type { Environment } from './environment.ts';
import { type ChosenNetwork, namedPassphrase, networkOf, type NetworkOptions } from './network.ts';

export const DEFAULT_DATA_DIR = '.sextant';

export interface DatabaseOptions extends NetworkOptions {
  dataDir: string;
  databaseUrl?: string;
  partitionLedgers?: number;
}

/** A migrated database of one network, and what all work on it needs. */
export interface Installation extends Environment {
  database: Database;
  databaseUrl: string;
  /** Whether the database is an embedded one that this process started, and that ends with it. */
  runsServer?: boolean;
  network: ChosenNetwork;
}

export interface Opening {
  /**
   * Where the flags name no network and the database has none: `simulated` takes the simulated one, and
   * `refuse` stops. `existing` is for commands that read: it also takes the only network in the data folder, and
   * creates nothing.
   */
  unnamed: 'simulated' | 'refuse' | 'existing';
  /** Lets an `existing` command come before the first `ingest`, if it names the network. */
  mayComeFirst?: boolean;
  /** Whether to refuse an embedded database that another process is running, rather than use it too. */
  exclusive?: boolean;
}

/** It has `stop` only if this process runs it. */
type Server = Pick<EmbeddedPostgres, 'url'> & Partial<EmbeddedPostgres>;

/** `close` also stops the embedded server, if this call started it. */
export async function openInstallation(
  options: DatabaseOptions,
  opening: Opening,
  environment: Environment,
): Promise<Installation & { close(): Promise<void> }> {
  const { log } = environment;
  const named = namedPassphrase(options);
  const creates = opening.unnamed !== 'existing' || (named !== null && opening.mayComeFirst === true);
  const folder = options.databaseUrl
    ? undefined
    : join(options.dataDir, folderName(options.dataDir, named, opening));
  if (folder && !creates && !existsSync(folderAt(folder).cluster)) {
    const held = networkFolders(options.dataDir).join(', ') || 'none';
    throw new OperatorError(
      `The data folder ${options.dataDir} has no database of that network (it has: ${held}). Check --network, --passphrase and --data-dir.`,
    );
  }
  const server: Server = folder
    ? await embeddedServer(folder, opening, log)
    : { url: checkedUrl(options.databaseUrl!) };
  const database = new Database({ url: server.url, log, folder });
  async function close(): Promise<void> {
    await database.close();
    await server.stop?.();
  }
  try {
    if (!folder) await database.checkReachable();
    const isBlank =
      !creates && (await database.rows(`SELECT WHERE to_regclass('migrations') IS NULL`)).length > 0;
    if (!isBlank) await migrate(database);
    const head = isBlank ? null : await findHead(database.pool);
    if (!head && !creates)
      throw new OperatorError(
        'This database holds no network yet. Check its URL, or run `sextant start` with --network or --passphrase.',
      );
    const passphrase = named ?? head?.passphrase ?? unnamedPassphrase(opening);
    await claimNetwork(database.pool, passphrase, options.partitionLedgers);
    return {
      ...environment,
      database,
      databaseUrl: database.checkedUrl,
      runsServer: 'stop' in server,
      network: networkOf(passphrase, options),
      close,
    };
  } catch (error) {
    await close();
    throw error;
  }
}

function checkedUrl(url: string): string {
  if (/^postgres(ql)?:\/\//i.test(url.trim())) return url.trim();
  throw new OperatorError('The database URL must look like postgres://user:password@host:5432/name.');
}

function unnamedPassphrase({ unnamed }: Opening): string {
  if (unnamed === 'simulated') return SIMULATED_PASSPHRASE;
  throw new OperatorError('Name the network with --network or --passphrase.');
}

function networkFolders(dataDir: string): string[] {
  return existsSync(dataDir)
    ? readdirSync(dataDir).filter((name) => /^(mainnet|testnet|simulated|network-\w+)$/.test(name))
    : [];
}

function folderName(dataDir: string, passphrase: string | null, opening: Opening): string {
  if (passphrase !== null || opening.unnamed !== 'existing')
    return networkOf(passphrase ?? unnamedPassphrase(opening)).name;
  const folders = networkFolders(dataDir);
  if (folders.length === 1) return folders[0]!;
  const found = folders.length === 0 ? 'no database' : `several networks (${folders.join(', ')})`;
  throw new OperatorError(
    `The data folder ${dataDir} has ${found}. Name one with --network or --passphrase.`,
  );
}

async function embeddedServer(dataDir: string, { exclusive }: Opening, log: Logger): Promise<Server> {
  try {
    return await startEmbeddedPostgres({ dataDir, log });
  } catch (error) {
    if (exclusive || !(error instanceof DataDirInUseError)) throw error;
    return { url: error.url };
  }
}
