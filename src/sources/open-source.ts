import type { Logger } from 'pino';
import { OperatorError } from '../runtime/operator-error.ts';
import { classifyUrls, findLake } from './classify-urls.ts';
import { FailoverSource } from './failover-source.ts';
import { maxTextLength } from './formats/text.ts';
import { LakeSource } from './lake/lake-source.ts';
import type { LakeLayout } from './lake/layout.ts';
import { openLocal } from './local/open-local.ts';
import { type CloudOptions, type Location, openStore, parseLocation } from './objects/open-store.ts';
import { inRounds } from './rounds.ts';
import { RpcClient } from './rpc-client.ts';
import { RpcSource } from './rpc/rpc-source.ts';
import {
  DEFAULT_MAX_LEDGER_BYTES,
  DEFAULT_POLL_MS,
  DEFAULT_TIMEOUT_MS,
  OPENING_ATTEMPTS,
  type SourceSettings,
} from './settings.ts';
import { SourceFault } from './source-fault.ts';
import type { LedgerSource } from './source.ts';

export interface SourceOptions
  extends CloudOptions, Pick<SourceSettings, 'endless' | 'skipsGap' | 'newestStored' | 'onWait'> {
  locations: string[];
  passphrase: string;
  /** For RPC requests. */
  headers?: Record<string, string>;
  lakeLayout?: LakeLayout;
  maxLedgerBytes?: number;
  timeoutMs?: number;
  pollMs?: number;
  /** Wait for a source that is empty or out of reach at the start, as a command that follows should. */
  patient?: boolean;
  log: Logger;
  /** Aborts the opening and every later read. */
  signal: AbortSignal;
}

/** With RPC to turn to, a lake's request is not tried for long. */
const LAKE_ATTEMPTS_BESIDE_RPC = 3;

/** Tells what each location is and joins them into one source. */
export async function openSource(options: SourceOptions): Promise<LedgerSource> {
  const settings: SourceSettings = {
    passphrase: options.passphrase,
    maxLedgerBytes: options.maxLedgerBytes ?? DEFAULT_MAX_LEDGER_BYTES,
    timeoutMs: options.timeoutMs ?? DEFAULT_TIMEOUT_MS,
    pollMs: options.pollMs ?? DEFAULT_POLL_MS,
    patient: options.patient ?? false,
    endless: options.endless ?? options.patient,
    skipsGap: options.skipsGap,
    newestStored: options.newestStored,
    onWait: options.onWait,
    log: options.log,
    signal: options.signal,
  };
  const { headers, lakeLayout, signal } = options;
  const locations = [...new Set(options.locations)].map(parseLocation);
  const paths = locations.filter(({ kind }) => kind === 'path').map(({ target }) => target);
  const urls = locations.filter(({ kind }) => kind === 'http').map(({ target }) => target);
  const local = paths.length > 0 ? await openLocal(paths, lakeLayout, settings) : null;
  const buckets = locations.filter(({ kind }) => kind === 's3' || kind === 'gs');
  const hints = { headers, hasLayout: lakeLayout !== undefined, hasOthers: !!local || buckets.length > 0 };
  const opening = <T>(work: () => Promise<T>): Promise<T> =>
    inRounds(work, settings.patient ? Infinity : 1, settings);
  const { rpc, lakes, unsettled } = await opening(() => classifyUrls(urls, hints, settings));

  async function openLake(location: Location): Promise<LakeSource> {
    const attempts = rpc.length > 0 ? LAKE_ATTEMPTS_BESIDE_RPC : OPENING_ATTEMPTS;
    const limits = { attempts, maxWaitMs: settings.timeoutMs };
    return new LakeSource(await openStore(location, options, { ...settings, limits }), lakeLayout, settings);
  }
  const remote = await Promise.all([...buckets, ...lakes.map(parseLocation)].map(openLake));
  const [history = null, another] = local ? [local, ...remote] : remote;
  if (history && another) {
    throw new OperatorError(
      `only RPC servers can be added to ${history.description}, not ${another.description}`,
    );
  }
  // Beside an RPC, a remote lake is opened when it is needed: its outage must not keep us from following.
  if (history instanceof LakeSource && (local || rpc.length === 0)) await opening(() => history.open(signal));
  if (rpc.length === 0) {
    if (!history) throw new OperatorError('no source is given');
    const canFail = history instanceof LakeSource && (!local || settings.endless);
    return canFail ? new FailoverSource({ history, live: null, local: !!local }, settings) : history;
  }

  const live = createRpcSource(rpc, headers, settings);
  await live.defaultStart(signal, rpc.length).catch((error: unknown) => {
    // The tip only chooses which source is asked first.
    if (!(error instanceof SourceFault)) throw error;
  });
  async function adoptLake(): Promise<LakeSource | null> {
    const url = await findLake(unsettled, hints, settings);
    if (url === null) return null;
    live.rpc.health.remove(url);
    return openLake(parseLocation(url));
  }
  return new FailoverSource({ history, live, local: !!local, findLake: adoptLake }, settings);
}

function createRpcSource(
  urls: string[],
  headers: Record<string, string> | undefined,
  settings: SourceSettings,
): RpcSource {
  const { passphrase, timeoutMs, log } = settings;
  const maxReplyBytes = maxTextLength(Math.max(settings.maxLedgerBytes, 2 ** 20));
  return new RpcSource(new RpcClient({ urls, headers, passphrase, timeoutMs, maxReplyBytes, log }), settings);
}
