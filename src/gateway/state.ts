import { ensureState } from '../ingest/state/prepare.ts';
import { verifyState } from '../ingest/state/verify.ts';
import { messageOf, OperatorError } from '../runtime/operator-error.ts';
import { ArchiveMirrors } from '../sources/archive/mirrors.ts';
import { Network } from '../stellar/network.ts';
import { readHead, type StateScope } from '../store/head.ts';
import { Lease } from '../store/lease.ts';
import { upgradeState } from '../store/state/upgrade.ts';
import type { Installation } from './installation.ts';
import { readsNetwork, type SourceOptions } from './sources.ts';
import { waitRecorder } from './wait-recorder.ts';

export interface StateOptions {
  archive?: string[];
  state?: StateScope;
}

type Options = StateOptions & SourceOptions & { only?: boolean };

function hasOwnSource({ source }: Installation, options: Options): boolean {
  return (source ?? options.source ?? options.rpcUrl) !== undefined;
}

/** Whether state is all that was asked for. */
export function isStateOnly(installation: Installation, options: Options, follow: boolean): boolean {
  const { archive, from, to } = options;
  const bounded = to !== undefined || !installation.network.preset;
  return !!archive && !hasOwnSource(installation, options) && !follow && from === undefined && bounded;
}

/**
 * Prepares state and runs `ingest`: during a load if that has no end, and otherwise after it. `options.from` is
 * moved back first if state needs earlier ledgers.
 */
export async function withState(
  installation: Installation,
  options: Options,
  { follow, endless }: { follow: boolean; endless: boolean },
  ingest: () => Promise<void>,
): Promise<void> {
  const stop = new AbortController();
  const signal = AbortSignal.any([installation.signal, stop.signal]);
  const begun = Promise.withResolvers<number | null>();
  // A load catches up from stored history, which under `--only` has too little.
  const alongside = (follow || endless) && options.to === undefined && !options.only;
  const prepared = prepareState(
    { ...installation, signal },
    options,
    follow,
    alongside ? begun.resolve : undefined,
  );
  try {
    options.from = (await Promise.race([begun.promise, prepared])) ?? undefined;
    // A follower may never end, so a load that fails beside it is reported at once.
    prepared.catch((error: unknown) => {
      if (!signal.aborted) installation.log.error(`Loading state has stopped: ${messageOf(error)}`);
    });
    await ingest();
    await prepared;
  } finally {
    stop.abort();
    await prepared.catch(() => {});
  }
}

/** Returns the first ledger to index. */
export async function prepareState(
  installation: Installation,
  options: Options,
  follow: boolean,
  onLoading?: (start: number | null) => void,
): Promise<number | null> {
  const { database, network, log, signal } = installation;
  const { archive, from = null, to = null } = options;
  if ((from ?? 0) > (to ?? Infinity)) throw new OperatorError('--from is after --to.');
  const ownSource = hasOwnSource(installation, options);
  const stateOnly = isStateOnly(installation, options, follow);
  if (stateOnly && (options.state ?? (await readHead(database.pool)).stateScope) === 'none')
    throw new OperatorError(
      'With --state none and no source there is nothing to load. Give --state all or markets.',
    );
  // A bounded range is a backfill, for which nobody expects the whole state to be fetched.
  const locations = archive ?? (ownSource || to !== null ? undefined : network.preset?.archiveUrls);

  const start = await withProgress(installation, (onProgress) =>
    ensureState({
      database,
      scope: options.state ?? null,
      mirrors: locations
        ? openMirrors(installation, locations, {
            patient: follow || (to === null && !stateOnly && readsNetwork(options)),
            timeoutSeconds: options.sourceTimeout,
            onWait: waitRecorder(installation, options),
          })
        : null,
      from,
      to,
      stateOnly,
      revealsGenesis: network.name === 'simulated' && !ownSource && !archive,
      log,
      signal,
      onProgress,
      onLoading,
    }),
  );

  const { stateLedger, stateCoverage, stateScope } = await readHead(database.pool);
  if (stateOnly) log.info(`State stands at ledger ${stateLedger}`);
  else if (!locations && stateCoverage === 'PARTIAL' && stateScope !== 'none' && to === null) {
    const example = network.preset ? `, such as ${network.preset.archiveUrls[0]}` : '';
    log.info(`State will hold only what the ledgers reveal. For all of it, give an --archive${example}`);
  }
  return start;
}

function openMirrors(
  { network: { passphrase }, log, signal, cloud }: Installation,
  locations: string[],
  {
    patient = false,
    timeoutSeconds,
    onWait,
  }: { patient?: boolean; timeoutSeconds?: number; onWait?: (reason: string) => void } = {},
): ArchiveMirrors {
  const timeoutMs = timeoutSeconds && 1000 * timeoutSeconds;
  return new ArchiveMirrors({ ...cloud, locations, passphrase, timeoutMs, patient, onWait, log, signal });
}

async function withProgress<T>(
  installation: Installation,
  work: (onProgress: (done: number, total: number | null) => void) => Promise<T>,
): Promise<T> {
  const progress = installation.startProgress('Reading the archive', 'MB');
  try {
    return await work((done, total) => progress.update(done / 1e6, total && total / 1e6));
  } finally {
    progress.finish();
  }
}

export interface VerifyOptions {
  archive?: string[];
  checkpoint?: number;
}

export async function compareWithArchive(
  installation: Installation,
  options: VerifyOptions,
): ReturnType<typeof verifyState> {
  const { database, network, signal } = installation;
  const locations = options.archive ?? network.preset?.archiveUrls;
  if (!locations) throw new OperatorError('This network has no preset archive. Give an --archive.');
  // Whole rows are compared, so those of an earlier release need their readable columns.
  await upgradeState(database, signal);
  const { stateScope: scope } = await readHead(database.pool);
  const lease = await Lease.open(database);
  signal.addEventListener('abort', () => void lease.close());
  const load = {
    lease,
    scope,
    signal,
    mirrors: openMirrors(installation, locations),
    network: new Network(network.passphrase),
  };
  return withProgress(installation, (onProgress) =>
    verifyState({ ...load, onProgress }, options.checkpoint ?? null),
  ).finally(() => lease.close());
}
