export type Chunks = AsyncIterable<Buffer> | Iterable<Buffer>;

const LULL_MS = 20;

/** Chunks of any size, read with look-ahead. */
export class ByteStream {
  /** How many bytes have been taken. */
  position = 0;
  readonly #chunks: AsyncIterator<Buffer> | Iterator<Buffer>;
  #held: Buffer[] = [];
  #heldBytes = 0;
  #pulling: Promise<void> | null = null;
  #ended = false;
  #failure: { error: unknown } | null = null;

  constructor(chunks: Chunks) {
    this.#chunks =
      Symbol.asyncIterator in chunks ? chunks[Symbol.asyncIterator]() : chunks[Symbol.iterator]();
  }

  /** The bytes at hand, which can be taken without waiting. */
  get available(): number {
    return this.#heldBytes;
  }

  /** At least `length` bytes, or all that are left, without taking them. */
  async peek(length: number): Promise<Buffer> {
    while (this.#heldBytes < length && !this.#ended) await this.#pull();
    // A failure is kept back until the bytes that came before it have been used.
    if (this.#heldBytes < length && this.#failure) throw this.#failure.error;
    if ((this.#held[0]?.length ?? 0) < length && this.#held.length > 1) {
      this.#held = [Buffer.concat(this.#held, this.#heldBytes)];
    }
    return this.#held[0] ?? Buffer.alloc(0);
  }

  /** More than `seen` bytes unless the stream ends, and up to `wanted` for as long as they keep coming. */
  async peekMore(seen: number, wanted: number): Promise<Buffer> {
    await this.peek(seen + 1);
    while (this.#heldBytes < wanted && !this.#ended) {
      const lull = Promise.withResolvers<boolean>();
      const timer = setTimeout(lull.resolve, LULL_MS, true);
      const quiet = await Promise.race([this.#pull(), lull.promise]);
      clearTimeout(timer);
      if (quiet) break;
    }
    return this.peek(this.#heldBytes);
  }

  /** Takes bytes that the last `peek` returned. */
  take(length: number): Buffer {
    const first = this.#held[0] ?? Buffer.alloc(0);
    if (length < first.length) this.#held[0] = first.subarray(length);
    else this.#held.shift();
    this.#heldBytes -= length;
    this.position += length;
    return first.subarray(0, length);
  }

  async atEnd(): Promise<boolean> {
    return (await this.peek(1)).length === 0;
  }

  async *rest(): AsyncGenerator<Buffer> {
    while (!(await this.atEnd())) yield this.take((await this.peek(1)).length);
  }

  /** Does not wait, since a read of a pipe may never return. */
  close(): void {
    this.#ended = true;
    Promise.resolve(this.#chunks.return?.()).catch(() => {});
  }

  #pull(): Promise<void> {
    this.#pulling ??= this.#pullOnce().then(() => {
      this.#pulling = null;
    });
    return this.#pulling;
  }

  async #pullOnce(): Promise<void> {
    try {
      const next = await this.#chunks.next();
      if (next.done) this.#ended = true;
      else if (next.value.length > 0) {
        this.#held.push(next.value);
        this.#heldBytes += next.value.length;
      }
    } catch (error) {
      this.#ended = true;
      this.#failure = { error };
    }
  }
}
