import type { Logger } from 'pino';
import { OperatorError } from '../runtime/operator-error.ts';
import { classifyUrls } from './classify-urls.ts';
import { maxTextLength } from './formats/text.ts';
import { HandoverSource } from './handover-source.ts';
import { LakeSource } from './lake/lake-source.ts';
import type { LakeLayout } from './lake/layout.ts';
import { openLocal } from './local/open-local.ts';
import { type CloudOptions, openStore, parseLocation } from './objects/open-store.ts';
import { RpcClient } from './rpc-client.ts';
import { RpcSource } from './rpc/rpc-source.ts';
import {
  DEFAULT_MAX_LEDGER_BYTES,
  DEFAULT_POLL_MS,
  DEFAULT_TIMEOUT_MS,
  type SourceSettings,
} from './settings.ts';
import type { LedgerSource } from './source.ts';

export interface SourceOptions extends CloudOptions {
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

/** Tells what each location is and joins them into one source. */
export async function openSource(options: SourceOptions): Promise<LedgerSource> {
  const settings: SourceSettings = {
    passphrase: options.passphrase,
    maxLedgerBytes: options.maxLedgerBytes ?? DEFAULT_MAX_LEDGER_BYTES,
    timeoutMs: options.timeoutMs ?? DEFAULT_TIMEOUT_MS,
    pollMs: options.pollMs ?? DEFAULT_POLL_MS,
    patient: options.patient ?? false,
    log: options.log,
    signal: options.signal,
  };
  const { headers, lakeLayout, signal } = options;
  const locations = [...new Set(options.locations)].map(parseLocation);
  const paths = locations.filter(({ kind }) => kind === 'path').map(({ target }) => target);
  const urls = locations.filter(({ kind }) => kind === 'http').map(({ target }) => target);
  const local = paths.length > 0 ? await openLocal(paths, lakeLayout, settings) : null;
  const { rpc, lakes } = await classifyUrls(urls, { headers, hasLayout: lakeLayout !== undefined }, settings);

  const histories: LedgerSource[] = local ? [local] : [];
  for (const location of locations) {
    if (location.kind === 'path' || (location.kind === 'http' && !lakes.includes(location.target))) continue;
    histories.push(new LakeSource(await openStore(location, options, settings), lakeLayout, settings));
  }
  const [history, another] = histories;
  if (history && another) {
    throw new OperatorError(
      `only RPC servers can be added to ${history.description}, not ${another.description}`,
    );
  }
  // Beside an RPC, a remote lake is opened when it is needed: its outage must not keep us from following.
  if (history instanceof LakeSource && (local || rpc.length === 0)) await history.open(signal);
  if (rpc.length === 0) {
    if (!history) throw new OperatorError('no source is given');
    return history;
  }
  const live = await openRpc(rpc, headers, settings);
  return history ? new HandoverSource({ history, live, starter: local ?? live }, settings) : live;
}

async function openRpc(
  urls: string[],
  headers: Record<string, string> | undefined,
  settings: SourceSettings,
): Promise<RpcSource> {
  const { passphrase, timeoutMs, log } = settings;
  const maxReplyBytes = maxTextLength(Math.max(settings.maxLedgerBytes, 2 ** 20));
  const source = new RpcSource(
    new RpcClient({ urls, headers, passphrase, timeoutMs, maxReplyBytes, log }),
    settings,
  );
  await source.defaultStart(settings.signal);
  return source;
}
