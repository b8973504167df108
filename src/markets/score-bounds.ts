import { boundScore, UNREACHABLE } from './estimate.ts';
import type { Taker } from './exchange.ts';
import type { AssetNode, Edge, Topology } from './topology.ts';

const UNKNOWN = NaN;

/** Bounds for routes of one length, by asset index. */
interface Layer {
  best: Float64Array;
  /** The neighbour that `best` comes from. */
  via: Int32Array;
  /** The best from any other neighbour, which keeps a route from turning straight back. */
  runnerUp: Float64Array;
}

/**
 * For each asset and number of hops, a score that no route from the origin beats. A bound is worked out only
 * when asked for, from the targets backwards, so assets that cannot reach one in time are never priced.
 * The arrays outlive a search to spare the collector.
 */
export class ScoreBounds {
  readonly #topology: Topology;
  readonly #layers: Layer[] = [];
  #taker!: Taker;

  constructor(topology: Topology) {
    this.#topology = topology;
  }

  reset(taker: Taker, origin: AssetNode, score: number, maxHops: number): void {
    this.#taker = taker;
    const size = this.#topology.nodes.length;
    for (let hops = 0; hops < maxHops; hops++) {
      if ((this.#layers[hops]?.best.length ?? 0) < size) this.#layers[hops] = createLayer(size);
      const { best, via } = this.#layers[hops]!;
      best.fill(hops > 1 ? UNKNOWN : UNREACHABLE);
      if (hops === 1) for (const index of origin.neighbours) best[index] = UNKNOWN;
      best[origin.index] = hops === 0 ? score : UNREACHABLE;
      via[origin.index] = -1;
    }
  }

  /** The market crossed in coming to `node` from its neighbour at `position`. */
  edgeInto(node: AssetNode, position: number): Edge {
    const edge = node.edges[position]!;
    return this.#taker.strictSend ? edge.reverse : edge;
  }

  /** A quick bound on reaching `node` in `hops`, last from its neighbour at `position`: no book is read. */
  loose(node: AssetNode, position: number, hops: number): number {
    const before = this.#before(node, position, hops);
    if (before === UNREACHABLE) return before;
    if (!this.#taker.strictSend) return Math.floor(before * node.bestPrices[position]!);
    return Math.floor(before * node.bestRates[position]!) || UNREACHABLE;
  }

  /** The same with the market's depth taken into account. */
  tight(node: AssetNode, position: number, hops: number): number {
    return boundScore(this.#taker, this.edgeInto(node, position), this.#before(node, position, hops));
  }

  #before(node: AssetNode, position: number, hops: number): number {
    const layer = this.#layers[hops - 1]!;
    const neighbour = node.neighbours[position]!;
    if (layer.best[neighbour] === UNREACHABLE) return UNREACHABLE;
    if (Number.isNaN(layer.best[neighbour])) this.#compute(this.#topology.nodes[neighbour]!, hops - 1);
    return layer.via[neighbour] === node.index ? layer.runnerUp[neighbour]! : layer.best[neighbour]!;
  }

  #compute(node: AssetNode, hops: number): void {
    const { neighbours, index } = node;
    const earlier = this.#layers[hops - 1]!.best;
    let best = UNREACHABLE;
    let runnerUp = UNREACHABLE;
    let via = -1;
    for (let position = 0; position < neighbours.length; position++) {
      if (earlier[neighbours[position]!] === UNREACHABLE) continue;
      const loose = this.loose(node, position, hops);
      if (loose <= runnerUp) continue;
      const score = Math.min(loose, this.tight(node, position, hops));
      runnerUp = Math.max(runnerUp, Math.min(best, score));
      if (score > best) {
        best = score;
        via = neighbours[position]!;
      }
    }
    const layer = this.#layers[hops]!;
    layer.best[index] = best;
    layer.runnerUp[index] = runnerUp;
    layer.via[index] = via;
  }
}

function createLayer(assets: number): Layer {
  const size = Math.ceil(assets * 1.1);
  return { best: new Float64Array(size), via: new Int32Array(size), runnerUp: new Float64Array(size) };
}
