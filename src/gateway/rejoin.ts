// The ways back to a network that has gone on without us, or has begun again.
import { messageOf, OperatorError } from '../runtime/operator-error.ts';
import { pause } from '../runtime/waiting.ts';
import { CHECKPOINT_FREQUENCY } from '../sources/archive/history-archive.ts';
import { ArchiveMirrors } from '../sources/archive/mirrors.ts';
import { parseLocation } from '../sources/objects/open-store.ts';
import { inRounds } from '../sources/rounds.ts';
import type { RpcClient } from '../sources/rpc-client.ts';
import { pageOfRangeError, parsePage, sequenceOf } from '../sources/rpc/ledger-page.ts';
import { NetworkResetError, timeOf } from '../sources/rpc/reset-check.ts';
import { DEFAULT_MAX_LEDGER_BYTES, DEFAULT_POLL_MS, type LedgerTime } from '../sources/settings.ts';
import { LeftBehindError } from '../sources/source-fault.ts';
import { type Database, databaseErrorCode, isTransient } from '../store/database.ts';
import { latestLedger, lockHead, readHead } from '../store/head.ts';
import { setState } from '../store/state/loading.ts';
import type { Installation } from './installation.ts';
import { openLedgerSource, readsNetwork, type SourceOptions } from './sources.ts';
import { waitRecorder } from './wait-recorder.ts';

export interface RejoinOptions extends SourceOptions {
  archive?: string[];
  skipGap?: boolean;
  wipeAfterReset?: boolean;
}

/**
 * What a failover or an administrator mends: a server that is read-only, out of memory or failing at I/O, a login
 * or a privilege that is refused, and a name that does not resolve.
 */
const MENDABLE_CODES = /^(25006|53[024]00|58|28|42501|3D000|ENOTFOUND)/;
const DATABASE_RETRY_MS = 5000;

type StoredLedger = LedgerTime & { hash: string };

export async function newestStored(database: Database): Promise<StoredLedger | null> {
  const wanted = latestLedger(await readHead(database.pool));
  const [row] = await database.rows<{ close_time: bigint; hash_bytes: Buffer }>(
    'SELECT close_time, hash_bytes FROM ledgers WHERE sequence = $1',
    [wanted],
  );
  return row
    ? { sequence: wanted!, closeTime: Number(row.close_time), hash: row.hash_bytes.toString('hex') }
    : null;
}

/** Ingests, and begins again after a fault of the database, or from the tip where --skip-gap allows. */
export async function skippingGaps<Options extends RejoinOptions>(
  installation: Installation,
  options: Options,
  ingest: (options: Options) => Promise<void>,
): Promise<void> {
  const { database, log, signal } = installation;
  const follows = options.to === undefined && readsNetwork(options);
  for (let from = options.from; ;) {
    try {
      return await ingest({ ...options, from });
    } catch (error) {
      if (isTransient(error) || (follows && MENDABLE_CODES.test(databaseErrorCode(error)))) {
        log.warn(`Waiting for the database: ${messageOf(error)}`);
        waitRecorder(installation, options)(`the database: ${messageOf(error)}`);
        await pause(DATABASE_RETRY_MS, signal);
        continue;
      }
      if (!(error instanceof LeftBehindError)) throw error;
      // No hash link spans a gap, so nothing later would notice.
      if (await archiveDiffers(installation, options))
        throw new NetworkResetError(
          'The archive holds another chain than the database. The network was reset',
        );
      from = Math.min(error.tip, options.to ?? Infinity);
      log.warn(`${error.message}. Leaving a gap, and going on from ledger ${from}.`);
      await database.transaction(async (client) => {
        const { stateLedger, stateCoverage } = await lockHead(client);
        if (stateCoverage === 'COMPLETE') await setState(client, stateLedger, 'PARTIAL');
      });
    }
  }
}

/** With --wipe-after-reset, empties an index that is shown to be of an earlier chain. It comes before any serving. */
export async function wipeIfReset(
  installation: Installation,
  options: RejoinOptions,
  follow: boolean,
): Promise<void> {
  const { database, network, log, signal } = installation;
  if (!options.wipeAfterReset) return;
  if (network.name === 'mainnet')
    throw new OperatorError('Mainnet is never reset: leave out --wipe-after-reset.');
  const stored = await newestStored(database);
  if (!stored) return;
  const source = options.source?.filter((location) => parseLocation(location).kind !== 'path');
  const rpc =
    source?.length !== 0 && (await openLedgerSource({ ...options, source }, { ...installation, follow })).rpc;
  if (!rpc) throw new OperatorError('--wipe-after-reset needs an RPC server among the sources.');
  const rounds = { pollMs: DEFAULT_POLL_MS, log, signal };
  const differs = await inRounds(() => rpcDiffers(rpc, stored, signal), follow ? Infinity : 1, rounds);
  if (!(differs ?? (await archiveDiffers(installation, options)))) return;
  log.warn(
    `The network was reset. Emptying the index, which held the earlier chain up to ledger ${stored.sequence}.`,
  );
  await (await import('../store/wipe.ts')).wipeIndex(database, signal);
}

/** Null if RPC's retention begins after the stored ledger. On one chain, no earlier ledger closes later. */
async function rpcDiffers(
  rpc: RpcClient,
  stored: StoredLedger,
  signal: AbortSignal,
): Promise<boolean | null> {
  const tip = await rpc.call('getLatestLedger', null, {
    signal,
    parse: (result) => sequenceOf(result.sequence),
  });
  const start = Math.min(tip, stored.sequence);
  try {
    const { ledgers } = await rpc.call(
      'getLedgers',
      { startLedger: start, pagination: { limit: 1 } },
      {
        signal,
        parse: (result, server) =>
          parsePage(result, { start, server, maxLedgerBytes: DEFAULT_MAX_LEDGER_BYTES }),
      },
    );
    return ledgers.some((ledger) =>
      start === stored.sequence ? ledger.hash !== stored.hash : timeOf(ledger).closeTime > stored.closeTime,
    );
  } catch (error) {
    if (start < (pageOfRangeError(error)?.oldest ?? 0)) return null;
    throw error;
  }
}

/** Compares the newest stored ledger with the archive's header of it. False where there is no archive to ask. */
async function archiveDiffers(installation: Installation, options: RejoinOptions): Promise<boolean> {
  const { database, network, log, signal, cloud } = installation;
  const locations =
    options.archive ?? ((options.source ?? options.rpcUrl) ? null : network.preset?.archiveUrls);
  const stored = await newestStored(database);
  if (!locations || !stored) return false;
  const { passphrase } = network;
  const mirrors = new ArchiveMirrors({
    ...cloud,
    locations,
    passphrase,
    patient: options.to === undefined,
    log,
    signal,
  });
  if (((await mirrors.newestUpTo(Infinity)) ?? 0) < stored.sequence + CHECKPOINT_FREQUENCY) return false;
  const { hash } = await mirrors.use((archive) => archive.header(stored.sequence, signal));
  return hash !== stored.hash;
}
