import { growBuffer } from '../runtime/grow-buffer.ts';

/** A market's summary takes this many numbers; `market-summary.ts` says which. */
export const SUMMARY_SIZE = 4;

/**
 * Every asset's neighbours, with a summary of the market each way, in flat arrays. A search scans tens of
 * thousands of links, and reaching them through objects made it wait on memory most of the time.
 *
 * An asset's links are adjacent, in a block whose size is a power of two. Blocks given up are used again.
 */
export class LinkTable {
  /** By asset index. */
  readonly starts: number[] = [];
  readonly counts: number[] = [];
  /** By link. */
  neighbours = new Int32Array(64);
  /** Market summaries for trading the neighbour for the asset. */
  inbound = new Float32Array(64 * SUMMARY_SIZE);
  /** Market summaries for trading the asset for the neighbour. */
  outbound = new Float32Array(64 * SUMMARY_SIZE);

  readonly #capacities: number[] = [];
  readonly #freeBlocks = new Map<number, number[]>();
  #end = 0;

  /** Gives a new asset, or one whose index is being used again, an empty list. */
  open(asset: number): void {
    this.starts[asset] = this.#allocate(2);
    this.counts[asset] = 0;
    this.#capacities[asset] = 2;
  }

  close(asset: number): void {
    const capacity = this.#capacities[asset]!;
    const free = this.#freeBlocks.get(capacity) ?? [];
    free.push(this.starts[asset]!);
    this.#freeBlocks.set(capacity, free);
  }

  append(asset: number, neighbour: number): void {
    const count = this.counts[asset]!;
    if (count === this.#capacities[asset]) {
      const start = this.#allocate(2 * count);
      this.#copy(this.starts[asset]!, start, count);
      this.close(asset);
      this.starts[asset] = start;
      this.#capacities[asset] = 2 * count;
    }
    this.neighbours[this.starts[asset]! + count] = neighbour;
    this.counts[asset] = count + 1;
  }

  /** The asset's last link takes the place of the one removed. */
  remove(asset: number, position: number): void {
    const start = this.starts[asset]!;
    this.#copy(start + --this.counts[asset]!, start + position, 1);
  }

  /** The neighbour's position among the asset's links, or -1. */
  find(asset: number, neighbour: number): number {
    const start = this.starts[asset]!;
    for (let position = this.counts[asset]! - 1; position >= 0; position--) {
      if (this.neighbours[start + position] === neighbour) return position;
    }
    return -1;
  }

  #allocate(capacity: number): number {
    const free = this.#freeBlocks.get(capacity)?.pop();
    if (free !== undefined) return free;
    this.#end += capacity;
    if (this.#end > this.neighbours.length) {
      const bytes = Math.ceil(this.#end * 1.25) * Int32Array.BYTES_PER_ELEMENT;
      this.neighbours = new Int32Array(growBuffer(this.neighbours, bytes));
      this.inbound = new Float32Array(growBuffer(this.inbound, bytes * SUMMARY_SIZE));
      this.outbound = new Float32Array(growBuffer(this.outbound, bytes * SUMMARY_SIZE));
    }
    return this.#end - capacity;
  }

  #copy(from: number, to: number, count: number): void {
    this.neighbours.copyWithin(to, from, from + count);
    for (const summaries of [this.inbound, this.outbound]) {
      summaries.copyWithin(to * SUMMARY_SIZE, from * SUMMARY_SIZE, (from + count) * SUMMARY_SIZE);
    }
  }
}
