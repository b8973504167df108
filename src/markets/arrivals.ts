import type { AssetNode } from './topology.ts';

export interface Arrival {
  /** Of the neighbour arrived from, in the node's edges. */
  readonly position: number;
  bound: number;
  isTight: boolean;
}

/**
 * The last steps by which a route of a given length can reach an asset, most promising first. A hub has
 * thousands and a search wants a few, so they wait in a heap and their books are read on reaching its top.
 */
export class Arrivals {
  readonly #node: AssetNode;
  readonly #tighten: (position: number) => number;
  readonly #heap: Arrival[];
  readonly #ranked: Arrival[] = [];

  constructor(node: AssetNode, arrivals: Arrival[], tighten: (position: number) => number) {
    this.#node = node;
    this.#heap = arrivals;
    this.#tighten = tighten;
    for (let at = (this.#heap.length >> 1) - 1; at >= 0; at--) this.#sink(at);
  }

  at(rank: number): Arrival | undefined {
    const heap = this.#heap;
    while (this.#ranked.length <= rank && heap.length > 0) {
      const top = heap[0]!;
      if (top.isTight) {
        this.#ranked.push(top);
        heap[0] = heap.at(-1)!;
        heap.pop();
      } else {
        top.bound = Math.min(top.bound, this.#tighten(top.position));
        top.isTight = true;
      }
      this.#sink(0);
    }
    return this.#ranked[rank];
  }

  #sink(start: number): void {
    const heap = this.#heap;
    for (let at = start, child = 2 * at + 1; child < heap.length; at = child, child = 2 * at + 1) {
      if (child + 1 < heap.length && this.#precedes(heap[child + 1]!, heap[child]!)) child++;
      const parent = heap[at]!;
      if (!this.#precedes(heap[child]!, parent)) return;
      heap[at] = heap[child]!;
      heap[child] = parent;
    }
  }

  /** Ties go by asset, so that an answer does not depend on the order in which the graph was built. */
  #precedes(a: Arrival, b: Arrival): boolean {
    if (a.bound !== b.bound) return a.bound > b.bound;
    const { edges } = this.#node;
    return edges[a.position]!.to.asset < edges[b.position]!.to.asset;
  }
}
