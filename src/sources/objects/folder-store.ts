import { randomUUID } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { mkdir, readdir, readFile, rename, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { messageOf, OperatorError } from '../../runtime/operator-error.ts';
import { tooLarge } from '../formats/format-error.ts';
import { SourceFault } from '../source-fault.ts';
import { locate, type ObjectStore, type StoreRequest } from './object-store.ts';

export class FolderStore implements ObjectStore {
  readonly description: string;
  readonly remote = false;
  readonly denied = false;

  constructor(root: string) {
    this.description = root.replace(/(?<=.)\/+$/, '');
  }

  async get(key: string, maxBytes: number): Promise<Buffer | null> {
    const path = locate(this, key);
    const found = await this.head(key);
    if (!found) return null;
    if (found.size > maxBytes) throw tooLarge('the file', maxBytes).at(path);
    return unlessMissing(readFile(path), path);
  }

  async *stream(key: string, { signal }: StoreRequest): AsyncGenerator<Buffer> {
    for await (const chunk of fileChunks(locate(this, key), 0)) {
      signal.throwIfAborted();
      yield chunk;
    }
  }

  async head(key: string): Promise<{ size: number } | null> {
    const path = locate(this, key);
    return unlessMissing(stat(path), path);
  }

  async list(folder: string, limit: number): Promise<string[]> {
    const path = locate(this, folder);
    const entries = (await unlessMissing(readdir(path, { withFileTypes: true }), path)) ?? [];
    const names = [];
    for (const entry of entries) {
      const target = entry.isSymbolicLink() ? await unlessMissing(stat(join(path, entry.name)), path) : entry;
      names.push(target?.isDirectory() ? `${entry.name}/` : entry.name);
    }
    return names.sort().slice(0, limit);
  }

  async put(key: string, bytes: Buffer): Promise<void> {
    const path = locate(this, key);
    const temporary = join(dirname(path), `.${randomUUID()}.tmp`);
    try {
      await mkdir(dirname(path), { recursive: true });
      await writeFile(temporary, bytes, { flush: true });
      await rename(temporary, path);
    } catch (error) {
      await rm(temporary, { force: true }).catch(() => {});
      throw new OperatorError(`cannot write ${path}: ${messageOf(error)}`);
    }
  }
}

export async function* fileChunks(path: string, start: number): AsyncGenerator<Buffer> {
  try {
    yield* createReadStream(path, { start, highWaterMark: 2 ** 20 });
  } catch (error) {
    throw fileFault(error, path);
  }
}

export function fileFault(error: unknown, path: string): OperatorError {
  return new SourceFault(`cannot read ${path}: ${messageOf(error)}`);
}

export async function unlessMissing<T>(work: Promise<T>, path: string): Promise<T | null> {
  try {
    return await work;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return null;
    throw fileFault(error, path);
  }
}
