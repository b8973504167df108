import type { Logger } from 'pino';
import { OperatorError } from '../runtime/operator-error.ts';
import type { SimulatedSourceOptions } from '../simulator/source.ts';
import type { LakeLayout } from '../sources/lake/layout.ts';
import { parseLocation } from '../sources/objects/open-store.ts';
import { openSource } from '../sources/open-source.ts';
import { RpcClient } from '../sources/rpc-client.ts';
import type { SourceSettings } from '../sources/settings.ts';
import type { LedgerSource } from '../sources/source.ts';
import type { Environment } from './environment.ts';
import type { ChosenNetwork, NetworkOptions } from './network.ts';

export interface RpcOptions {
  rpcUrl?: string[];
  rpcHeader?: string[];
}

export interface SourceOptions extends RpcOptions, NetworkOptions {
  source?: string[];
  from?: number;
  to?: number;
  ledgersPerBatch?: number;
  batchesPerPartition?: number;
  maxLedgerBytes?: number;
  sourceTimeout?: number;
}

function rpcHeaders({ rpcHeader = [] }: RpcOptions): Record<string, string> {
  return Object.fromEntries(
    rpcHeader.map((header) => {
      const match = /^\s*([\w!#$%&'*+.^`|~-]+)\s*:\s*([\x20-\x7e]*?)\s*$/.exec(header);
      // The value is a credential, so the message leaves it out.
      if (!match) throw new OperatorError('--rpc-header must look like "Name: value".');
      return [match[1]!, match[2]!];
    }),
  );
}

export function lakeLayoutOf({
  ledgersPerBatch,
  batchesPerPartition,
}: SourceOptions): LakeLayout | undefined {
  if ((ledgersPerBatch === undefined) !== (batchesPerPartition === undefined))
    throw new OperatorError('Give both --ledgers-per-batch and --batches-per-partition, or neither.');
  return ledgersPerBatch && batchesPerPartition ? { ledgersPerBatch, batchesPerPartition } : undefined;
}

/** The presets are used only when the operator has named no server or file of their own. */
export function openRpc(
  options: SourceOptions,
  { passphrase, preset }: ChosenNetwork,
  log: Logger,
): RpcClient | null {
  const urls = options.rpcUrl ?? (options.source ? undefined : preset?.rpcUrls);
  if (!urls) return null;
  const client = new RpcClient({ urls, passphrase, headers: options.rpcUrl && rpcHeaders(options), log });
  if (!options.rpcUrl) {
    log.info(
      `Simulations, contract reads and transactions go to the preset RPC servers: ${client.description}. ` +
        'Name your own with --rpc-url, or use none with --no-presets.',
    );
  }
  return client;
}

export interface SourceSetting
  extends Environment, Pick<SourceSettings, 'skipsGap' | 'newestStored' | 'onWait'> {
  network: ChosenNetwork;
  follow: boolean;
  recordedCloseTimes?: SimulatedSourceOptions['recordedCloseTimes'];
}

/** A network has no end, so a command with no --to follows it even without --follow. */
export function readsNetwork({ source }: SourceOptions): boolean {
  return !source?.every((location) => parseLocation(location).kind === 'path');
}

export async function openLedgerSource(
  options: SourceOptions,
  setting: SourceSetting,
): Promise<LedgerSource> {
  const { network, follow, log, signal, cloud, recordedCloseTimes } = setting;
  if ((options.from ?? 0) > (options.to ?? Infinity)) throw new OperatorError('--from is after --to.');
  if (setting.source) return setting.source;
  const { preset, passphrase } = network;
  const own = options.source ?? options.rpcUrl;
  const locations = own ?? (preset && [...(preset.lake ? [preset.lake.location] : []), ...preset.rpcUrls]);
  if (!locations) {
    const cause = options.presets === false ? '--no-presets is set' : 'This network has no preset endpoints';
    if (network.name !== 'simulated') throw new OperatorError(`${cause}. Give a --source.`);
    return (await import('../simulator/source.ts')).createSimulatedSource({ recordedCloseTimes });
  }
  const { maxLedgerBytes, sourceTimeout } = options;
  return openSource({
    ...(own ? cloud : { s3: preset?.lake?.s3 }),
    locations,
    passphrase,
    headers: own && rpcHeaders(options),
    lakeLayout: lakeLayoutOf(options),
    maxLedgerBytes,
    timeoutMs: sourceTimeout && 1000 * sourceTimeout,
    patient: follow,
    endless: follow || (options.to === undefined && readsNetwork(options)),
    skipsGap: setting.skipsGap,
    newestStored: setting.newestStored,
    onWait: setting.onWait,
    log,
    signal,
  });
}
