import { fileURLToPath } from 'node:url';
import { OperatorError } from '../../runtime/operator-error.ts';
import { HttpAddress } from '../http/address.ts';
import type { S3Options } from './bucket-store.ts';
import { FolderStore } from './folder-store.ts';
import type { ObjectStore } from './object-store.ts';
import type { RemoteSettings } from './remote-store.ts';
import { WebStore } from './web-store.ts';

export interface CloudOptions {
  s3?: S3Options;
  /** Stands in for Google Cloud Storage. */
  gcsEndpoint?: string;
}

export type Location = { kind: 'path' | 'http' | 's3' | 'gs'; target: string };

export function parseLocation(location: string): Location {
  const scheme = /^\s*([a-z][a-z\d+.-]*):\/\//i.exec(location)?.[1]?.toLowerCase();
  const target = location.trim();
  if (scheme === undefined) return { kind: 'path', target: location };
  if (scheme === 'http' || scheme === 'https') return { kind: 'http', target };
  if (scheme === 's3' || scheme === 'gs') return { kind: scheme, target };
  if (scheme === 'file' && /^file:\/\/\//i.test(target))
    return { kind: 'path', target: fileURLToPath(target) };
  throw new OperatorError(
    `cannot open a ${scheme}:// address: use a path, file:///, http(s)://, s3:// or gs://`,
  );
}

export async function openStore(
  { kind, target }: Location,
  cloud: CloudOptions,
  settings: RemoteSettings,
): Promise<ObjectStore> {
  if (kind === 'path') return new FolderStore(target);
  if (kind === 'http') return new WebStore(new HttpAddress(target), settings);
  // The XML parser and the signer are loaded only by those who use a bucket.
  const { BucketStore } = await import('./bucket-store.ts');
  const gcs = { endpoint: cloud.gcsEndpoint ?? 'https://storage.googleapis.com' };
  return new BucketStore(target, kind === 's3' ? (cloud.s3 ?? {}) : gcs, settings);
}
