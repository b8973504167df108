import { messageOf } from '../runtime/operator-error.ts';
import { parseJsonObject } from './formats/text.ts';
import { HttpAddress } from './http/address.ts';
import { retry, TransientError } from './http/retry.ts';
import { MANIFEST_KEY, MAX_MANIFEST_BYTES } from './lake/manifest.ts';
import { WebStore } from './objects/web-store.ts';
import { MalformedReplyError, RpcClient, RpcError, RpcRejectedError } from './rpc-client.ts';
import { OPENING_ATTEMPTS, type SourceSettings } from './settings.ts';
import { SourceFault } from './source-fault.ts';
import { wrongNetwork } from './wrong-network.ts';

export interface UrlHints {
  headers?: Record<string, string>;
  /** Whether a layout was given, without which a lake must have a manifest. */
  hasLayout: boolean;
  /** Whether there is a source besides these. */
  hasOthers: boolean;
}

type ProbeResult = 'rpc' | 'lake' | SourceFault;

/** A fallback server that hangs must not hold up the start for long. */
const MAX_PROBE_MS = 5000;

/** Tells RPC servers from lakes by asking. Once there is one source to read, URLs that do not answer are left `unsettled`. */
export async function classifyUrls(
  urls: string[],
  hints: UrlHints,
  settings: SourceSettings,
): Promise<{ rpc: string[]; lakes: string[]; unsettled: string[] }> {
  const { signal, log, onWait } = settings;
  const results = new Map<string, ProbeResult>();
  const having = (result: ProbeResult): string[] => urls.filter((url) => results.get(url) === result);
  const unsettled = (): string[] => urls.filter((url) => typeof results.get(url) !== 'string');
  const probeUnsettled = async (timeoutMs: number): Promise<SourceFault[]> => {
    await Promise.all(
      unsettled().map(async (url) => results.set(url, await probe(url, hints, { ...settings, timeoutMs }))),
    );
    return [...results.values()].filter((result) => typeof result !== 'string');
  };
  let round = 0;
  await retry(
    async () => {
      const timeoutMs = Math.min(settings.timeoutMs, MAX_PROBE_MS * ++round);
      const faults = await probeUnsettled(timeoutMs);
      if (faults.length === urls.length && faults.length > 0 && !hints.hasOthers) {
        throw faults.find((fault) => fault instanceof TransientError) ?? faults[0];
      }
      for (const fault of faults) log.warn(`${fault.message}; keeping it as a spare`);
    },
    { signal, attempts: OPENING_ATTEMPTS, log, onWait },
  );
  return { rpc: [...having('rpc'), ...unsettled()], lakes: having('lake'), unsettled: unsettled() };
}

/** The first of some unsettled URLs that is now seen to be a lake. */
export async function findLake(
  urls: string[],
  hints: UrlHints,
  settings: SourceSettings,
): Promise<string | null> {
  const timeoutMs = Math.min(settings.timeoutMs, MAX_PROBE_MS);
  const results = await Promise.all(urls.map((url) => probe(url, hints, { ...settings, timeoutMs })));
  return urls[results.indexOf('lake')] ?? null;
}

async function probe(url: string, hints: UrlHints, settings: SourceSettings): Promise<ProbeResult> {
  const { signal, log, timeoutMs } = settings;
  const address = new HttpAddress(url);
  const client = new RpcClient({ urls: [url], headers: hints.headers, timeoutMs, log });
  // The manifest is looked for first, so that a lake that has one is never sent the RPC headers.
  const manifest = await new WebStore(address, settings)
    .get(MANIFEST_KEY, MAX_MANIFEST_BYTES, { signal, attempts: 1 })
    .catch((error: unknown) => error);
  if (Buffer.isBuffer(manifest) && parseJsonObject(manifest)?.ledgersPerBatch !== undefined) return 'lake';
  let passphrase;
  try {
    ({ passphrase } = await client.call('getNetwork', null, { signal, attempts: 1 }));
  } catch (error) {
    if (error instanceof RpcError) return 'rpc';
    if (!(error instanceof SourceFault)) throw error;
    // Web servers refuse a POST, or answer it as they would a GET.
    const refused = error instanceof RpcRejectedError || error.cause instanceof MalformedReplyError;
    if (refused && manifest === null && hints.hasLayout) return 'lake';
    if (!(error instanceof RpcRejectedError)) return error;
    if (manifest instanceof TransientError) return manifest;
    return new SourceFault(
      `found neither an RPC server nor a lake's manifest: ${messageOf(error)}. ` +
        'For a lake with no manifest, pass --ledgers-per-batch and --batches-per-partition',
    );
  }
  if (typeof passphrase === 'string' && passphrase !== settings.passphrase) {
    throw wrongNetwork(address.description, passphrase, settings.passphrase);
  }
  return 'rpc';
}
