import type { AssetNode } from './topology.ts';

export interface LastHop {
  /** The index, in the node's edges, of the neighbour that the hop comes from. */
  readonly position: number;
  bound: number;
  /** Whether `bound` comes from the market's book, and not only from its summary. */
  isRefined: boolean;
}

/**
 * The last hops by which a route of a given length can reach an asset, most promising first. A much traded
 * asset has thousands and a search needs a few, so they are kept in a heap and only the top one's book is read.
 */
export class LastHops {
  readonly #node: AssetNode;
  readonly #refineBound: (position: number) => number;
  readonly #heap: LastHop[];
  readonly #ranked: LastHop[] = [];

  constructor(node: AssetNode, lastHops: LastHop[], refineBound: (position: number) => number) {
    this.#node = node;
    this.#heap = lastHops;
    this.#refineBound = refineBound;
    for (let at = (this.#heap.length >> 1) - 1; at >= 0; at--) this.#siftDown(at);
  }

  at(rank: number): LastHop | undefined {
    const heap = this.#heap;
    while (this.#ranked.length <= rank && heap.length > 0) {
      const top = heap[0]!;
      if (top.isRefined) {
        this.#ranked.push(top);
        heap[0] = heap.at(-1)!;
        heap.pop();
      } else {
        top.bound = Math.min(top.bound, this.#refineBound(top.position));
        top.isRefined = true;
      }
      this.#siftDown(0);
    }
    return this.#ranked[rank];
  }

  #siftDown(start: number): void {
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
  #precedes(a: LastHop, b: LastHop): boolean {
    if (a.bound !== b.bound) return a.bound > b.bound;
    const { edges } = this.#node;
    return edges[a.position]!.to.asset < edges[b.position]!.to.asset;
  }
}
