import { OperatorError } from '../../runtime/operator-error.ts';
import { parseJsonObject } from '../formats/text.ts';
import { locate, type ObjectStore, type StoreRequest } from '../objects/object-store.ts';
import { SourceFault } from '../source-fault.ts';
import { wrongNetwork } from '../wrong-network.ts';
import type { LakeLayout } from './layout.ts';

export const MANIFEST_KEY = '.config.json';
export const MAX_MANIFEST_BYTES = 2 ** 20;

/** The layout in a lake's manifest, or null if it has none. A lake of another network is refused. */
export async function readManifest(
  store: ObjectStore,
  passphrase: string,
  request: StoreRequest,
): Promise<LakeLayout | null> {
  const bytes = await store.get(MANIFEST_KEY, MAX_MANIFEST_BYTES, request);
  if (!bytes) return null;
  const origin = locate(store, MANIFEST_KEY);
  const manifest = parseJsonObject(bytes);
  if (!manifest) throw new SourceFault(`${origin} is not a JSON object`);
  const { networkPassphrase, compression, ledgersPerBatch, batchesPerPartition } = manifest;
  if (!isCount(ledgersPerBatch) || !isCount(batchesPerPartition)) {
    throw new OperatorError(
      `${origin} needs ledgersPerBatch and batchesPerPartition as positive whole numbers`,
    );
  }
  if (networkPassphrase && networkPassphrase !== passphrase) {
    throw wrongNetwork(store.description, networkPassphrase, passphrase);
  }
  if (compression && compression !== 'zstd' && compression !== 'zst') {
    throw new OperatorError(`${origin} names the compression ${JSON.stringify(compression)}, not "zstd"`);
  }
  return { ledgersPerBatch, batchesPerPartition };
}

export function encodeManifest(passphrase: string, layout: LakeLayout): Buffer {
  const { ledgersPerBatch, batchesPerPartition } = layout;
  const manifest = {
    networkPassphrase: passphrase,
    version: '1.0',
    compression: 'zstd',
    ledgersPerBatch,
    batchesPerPartition,
  };
  return Buffer.from(`${JSON.stringify(manifest, null, 2)}\n`);
}

function isCount(value: unknown): value is number {
  return Number.isSafeInteger(value) && (value as number) > 0;
}
