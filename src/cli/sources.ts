import type { Logger } from 'pino';
import { OperatorError } from '../runtime/operator-error.ts';
import type { SimulatedSourceOptions } from '../simulator/source.ts';
import type { LakeLayout } from '../sources/lake/layout.ts';
import type { CloudOptions } from '../sources/objects/open-store.ts';
import { openSource } from '../sources/open-source.ts';
import { RpcClient } from '../sources/rpc-client.ts';
import type { LedgerSource } from '../sources/source.ts';
import { flag, ledgerNumber, listFlag, seconds, wholeNumber } from './flags.ts';
import type { ChosenNetwork } from './network.ts';

export interface RpcOptions {
  rpcUrl?: string[];
  rpcHeader?: string[];
}

export interface SourceOptions extends RpcOptions {
  source?: string[];
  from?: number;
  to?: number;
  ledgersPerBatch?: number;
  batchesPerPartition?: number;
  maxLedgerBytes?: number;
  sourceTimeout?: number;
}

export const RPC_FLAGS = [
  listFlag(
    '--rpc-url <url>',
    'a Stellar RPC for simulating and submitting, and the source if no other is given; repeatable',
  ),
  listFlag('--rpc-header <header>', '"Name: value" to send to RPC servers; repeatable', /\n/),
];

export const SOURCE_FLAGS = [
  listFlag(
    '--source <location>',
    "an RPC URL, a lake, a ledger file, a folder of them, or - for core's stream; repeatable",
  ),
  ...RPC_FLAGS,
  flag('--from <ledger>', 'the first ledger', ledgerNumber),
  flag('--to <ledger>', 'the last ledger', ledgerNumber),
  flag('--ledgers-per-batch <count>', 'the layout of a lake that has no manifest', wholeNumber(1)),
  flag('--batches-per-partition <count>', 'the layout of a lake that has no manifest', wholeNumber(1)),
  flag('--max-ledger-bytes <bytes>', 'the most that a ledger may take once decompressed', wholeNumber(1)),
  flag('--source-timeout <seconds>', 'how long a source may stay silent before it is tried again', seconds),
];

export const FOLLOW_FLAG = flag('--follow', 'wait for more at the end of a file or a folder');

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

/** The standard AWS variables. Without keys, S3 is read anonymously. */
export function cloudOptions(): CloudOptions {
  const { env } = process;
  return {
    s3: {
      region: env.AWS_REGION ?? env.AWS_DEFAULT_REGION,
      endpoint: env.AWS_ENDPOINT_URL_S3 ?? env.AWS_ENDPOINT_URL,
      accessKeyId: env.AWS_ACCESS_KEY_ID,
      secretAccessKey: env.AWS_SECRET_ACCESS_KEY,
      sessionToken: env.AWS_SESSION_TOKEN,
    },
    gcsEndpoint: env.STORAGE_EMULATOR_HOST,
  };
}

/** The presets are used only when the operator has named no server or file of their own. */
export function openRpc(
  options: SourceOptions,
  { passphrase, preset }: ChosenNetwork,
  log: Logger,
): RpcClient | null {
  const urls = options.rpcUrl ?? (options.source ? undefined : preset?.rpcUrls);
  return urls
    ? new RpcClient({ urls, passphrase, headers: options.rpcUrl && rpcHeaders(options), log })
    : null;
}

export interface SourceSetting {
  network: ChosenNetwork;
  follow: boolean;
  log: Logger;
  signal: AbortSignal;
  recordedCloseTimes?: SimulatedSourceOptions['recordedCloseTimes'];
}

export async function openLedgerSource(
  options: SourceOptions,
  setting: SourceSetting,
): Promise<LedgerSource> {
  const { network, follow, log, signal, recordedCloseTimes } = setting;
  if ((options.from ?? 0) > (options.to ?? Infinity)) throw new OperatorError('--from is after --to.');
  const { preset, passphrase } = network;
  const own = options.source ?? options.rpcUrl;
  const locations = own ?? (preset && [...(preset.lake ? [preset.lake] : []), ...preset.rpcUrls]);
  if (!locations) {
    if (network.name !== 'simulated')
      throw new OperatorError('This network has no preset endpoints. Give a --source.');
    return (await import('../simulator/source.ts')).createSimulatedSource({ recordedCloseTimes });
  }
  const { maxLedgerBytes, sourceTimeout } = options;
  return openSource({
    ...cloudOptions(),
    locations,
    passphrase,
    headers: own && rpcHeaders(options),
    lakeLayout: lakeLayoutOf(options),
    maxLedgerBytes,
    timeoutMs: sourceTimeout && 1000 * sourceTimeout,
    patient: follow,
    log,
    signal,
  });
}
