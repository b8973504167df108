import type { Transform } from 'node:stream';
import { createGunzip, createZstdDecompress } from 'node:zlib';
import { messageOf } from '../../runtime/operator-error.ts';
import type { ByteStream } from './byte-stream.ts';
import { FormatError } from './format-error.ts';

const ZSTD_MAGIC = 0xfd2fb528;
const ZSTD_SKIPPABLE_MAGIC = 0x184d2a50;
const ZSTD_RLE_BLOCK = 1;
const MAX_PIECE_BYTES = 4 * 2 ** 20;

export function compressionOf(head: Buffer): 'gzip' | 'zstd' | null {
  if (head[0] === 0x1f && head[1] === 0x8b) return 'gzip';
  if (head.length >= 4 && (head.readUInt32LE(0) === ZSTD_MAGIC || isSkippable(head))) return 'zstd';
  return null;
}

/** The input with its gzip or zstd undone, off the main thread. Anything else passes through. */
export async function* decompress(input: ByteStream): AsyncGenerator<Buffer> {
  const compression = compressionOf(await input.peek(4));
  if (compression === null) return yield* input.rest();
  const guess = 16 * input.available;
  if (compression === 'gzip') return yield* run('gzip', createGunzip(chunksFor(guess)), input.rest());
  while (!(await input.atEnd())) {
    const head = await need(input, 8);
    if (isSkippable(head)) await discard(input, 8 + head.readUInt32LE(4));
    else yield* run('zstd', createZstdDecompress(chunksFor(declaredSize(head) ?? guess)), zstdFrame(input));
  }
}

/**
 * Each output chunk costs one event loop iteration, so a chunk is sized to hold a whole ledger. A larger one
 * causes more garbage collection. One byte is added because node:zlib allocates another chunk when one is exactly full.
 */
function chunksFor(expectedBytes: number): { chunkSize: number } {
  return { chunkSize: Math.min(Math.max(expectedBytes + 1, 2 ** 16), MAX_PIECE_BYTES) };
}

/** The size of a frame's content, if its header gives that in four bytes, as it does from 64 KB on. */
function declaredSize(head: Buffer): number | null {
  const { contentSizeAt, length } = frameHeader(head.readUInt8(4));
  return length - contentSizeAt === 4 && length <= head.length ? head.readUInt32LE(contentSizeAt) : null;
}

function frameHeader(descriptor: number): { contentSizeAt: number; length: number } {
  const singleSegment = (descriptor >> 5) & 1;
  const contentSizeBytes = descriptor >> 6 === 0 ? singleSegment : 1 << (descriptor >> 6);
  const dictionaryIdBytes = (1 << (descriptor & 3)) >> 1;
  const contentSizeAt = 5 + (1 - singleSegment) + dictionaryIdBytes;
  return { contentSizeAt, length: contentSizeAt + contentSizeBytes };
}

function isSkippable(head: Buffer): boolean {
  return (head.readUInt32LE(0) & ~0xf) === ZSTD_SKIPPABLE_MAGIC;
}

async function need(input: ByteStream, length: number): Promise<Buffer> {
  const bytes = await input.peek(length);
  if (bytes.length < length) throw new FormatError('truncated', 'the zstd data is truncated');
  return bytes;
}

async function discard(input: ByteStream, length: number): Promise<void> {
  for (let left = length; left > 0;) left -= input.take(Math.min(left, (await need(input, 1)).length)).length;
}

/** One frame's bytes (RFC 8878). Given more, node:zlib silently drops what follows the first frame. */
async function* zstdFrame(input: ByteStream): AsyncGenerator<Buffer> {
  const head = await need(input, 5);
  if (head.readUInt32LE(0) !== ZSTD_MAGIC) {
    throw new FormatError('invalid', 'the zstd data is followed by something else');
  }
  const descriptor = head.readUInt8(4);
  let { length } = frameHeader(descriptor);
  for (let last = false; !last;) {
    if (length >= MAX_PIECE_BYTES || input.available < length + 3) {
      yield* takeBytes(input, length);
      length = 0;
    }
    const block = (await need(input, length + 3)).readUIntLE(length, 3);
    last = (block & 1) === 1;
    length += 3 + (((block >> 1) & 3) === ZSTD_RLE_BLOCK ? 1 : block >> 3);
    if (last && descriptor & 4) length += 4;
  }
  yield* takeBytes(input, length);
}

/** The next `length` bytes. If there are fewer, they still come before the error. */
async function* takeBytes(input: ByteStream, length: number): AsyncGenerator<Buffer> {
  const present = Math.min(length, (await input.peek(length)).length);
  yield input.take(present);
  await need(input, length - present);
}

/** Unlike a pipeline, this gives all the output that came before a failure. */
async function* run(name: string, engine: Transform, input: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const failures: unknown[] = [];
  let wake = (): void => {};
  for (const event of ['readable', 'end', 'close']) engine.on(event, () => wake());
  engine.on('error', (error: NodeJS.ErrnoException) => {
    failures.push(
      error.code === 'Z_BUF_ERROR'
        ? new FormatError('truncated', `the ${name} data is truncated`)
        : new FormatError('unreliable', `the ${name} data is corrupt (${messageOf(error)})`),
    );
  });
  void feed(engine, input, failures);
  try {
    for (;;) {
      const chunk = engine.read() as Buffer | null;
      if (chunk !== null) yield chunk;
      else if (engine.readableEnded || (engine.destroyed && failures.length > 0)) break;
      else await new Promise<void>((resolve) => (wake = resolve));
    }
    if (failures.length > 0) throw failures[0];
  } finally {
    engine.destroy();
  }
}

async function feed(engine: Transform, input: AsyncIterable<Buffer>, failures: unknown[]): Promise<void> {
  try {
    for await (const bytes of input) {
      await new Promise((written) => engine.write(bytes, written));
      if (engine.destroyed) return;
    }
  } catch (error) {
    failures.push(error);
  }
  engine.end();
}
