import { stat } from 'node:fs/promises';
import { OperatorError } from '../../runtime/operator-error.ts';
import { LakeSource } from '../lake/lake-source.ts';
import { listedLayout } from '../lake/lake.ts';
import { type LakeLayout, parseEntry } from '../lake/layout.ts';
import { MANIFEST_KEY } from '../lake/manifest.ts';
import { FolderStore, unlessMissing } from '../objects/folder-store.ts';
import type { SourceSettings } from '../settings.ts';
import { FileSource } from './file-source.ts';
import { PipeSource, STANDARD_INPUT } from './pipe-source.ts';

export async function openLocal(
  paths: string[],
  layout: LakeLayout | undefined,
  settings: SourceSettings,
): Promise<LakeSource | PipeSource | FileSource> {
  for (const path of paths) {
    const kind = await kindOf(path, settings.signal);
    if (kind === 'files') continue;
    if (paths.length > 1)
      throw new OperatorError(`${path} is a ${kind}, which cannot be read together with other files`);
    return kind === 'pipe'
      ? new PipeSource(path, settings)
      : new LakeSource(new FolderStore(path), layout, settings);
  }
  return new FileSource(paths, settings);
}

async function kindOf(path: string, signal: AbortSignal): Promise<'pipe' | 'lake' | 'files'> {
  if (path === STANDARD_INPUT) return 'pipe';
  const stats = await unlessMissing(stat(path), path);
  if (!stats) {
    // A URL typed without its scheme may hold credentials.
    const host = /^(?:[^/]*@)?((?:[\w-]+\.)+[\w-]+(?::\d+)?|localhost:\d+)[/?]|^[^/]*:[^/]*@([^/?]*)$/.exec(
      path,
    );
    if (!host) throw new OperatorError(`the source ${path} does not exist`);
    throw new OperatorError(
      `the source ${host[1] ?? host[2]}/… is no file, and a URL must begin with https://`,
    );
  }
  if (stats.isFIFO()) return 'pipe';
  if (stats.isFile()) return 'files';
  if (!stats.isDirectory())
    throw new OperatorError(`${path} is not a file, folder or FIFO; for standard input use -`);
  const store = new FolderStore(path);
  const names = await store.list('', Infinity);
  if (names.includes(MANIFEST_KEY)) return 'lake';
  const entries = names.filter((name) => !name.startsWith('.')).map(parseEntry);
  // Other names may be ledger files too, and `100.xdr.gz` or `2024-2025/` alone is no proof of a lake.
  if (entries.some((entry) => entry?.suffix === null && entry.name.includes('--'))) return 'lake';
  if (entries.length === 0 || entries.includes(null)) return 'files';
  return (await listedLayout(store, { signal })) ? 'lake' : 'files';
}
