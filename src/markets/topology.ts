import type { AssetId } from '../stellar/asset.ts';
import type { Pool } from './entries.ts';

/** An asset with at least one market. Its four lists run in parallel, so that a search scans plain numbers. */
export interface AssetNode {
  readonly asset: AssetId;
  readonly index: number;
  /** The ways to trade this asset away. */
  readonly edges: Edge[];
  readonly neighbours: number[];
  /** The most of this asset that one unit of the neighbour can buy. */
  readonly bestRates: number[];
  /** The least of this asset that one unit of the neighbour can cost. */
  readonly bestPrices: number[];
}

/** One direction of a pair's market: a taker pays `from` and gets `to`. */
export class Edge {
  readonly from: AssetNode;
  readonly to: AssetNode;
  readonly reverse: Edge;
  /** Where this edge is in the lists of `from`. */
  position: number;
  /** Rows of the offers that sell `to`, in crossing order. */
  offers: number[] = [];
  pool: Pool | null = null;
  revision = 0;

  constructor(from: AssetNode, to: AssetNode, reverse?: Edge) {
    this.from = from;
    this.to = to;
    this.position = from.edges.push(this) - 1;
    from.neighbours.push(to.index);
    from.bestRates.push(0);
    from.bestPrices.push(Infinity);
    this.reverse = reverse ?? new Edge(to, from, this);
  }

  get reserveIn(): bigint {
    return this.#reserve(this.from);
  }

  get reserveOut(): bigint {
    return this.#reserve(this.to);
  }

  setBestPrice(price: number): void {
    this.from.bestPrices[this.position] = price;
    this.to.bestRates[this.reverse.position] = 1 / price;
  }

  #reserve({ asset }: AssetNode): bigint {
    if (!this.pool) return 0n;
    return this.pool.assetA === asset ? this.pool.reserveA : this.pool.reserveB;
  }
}

/** Which assets trade with which. */
export class Topology {
  /** By index; the place of an asset that has gone is empty until the next new one takes it. */
  readonly nodes: (AssetNode | undefined)[] = [];
  readonly #byAsset = new Map<AssetId, AssetNode>();
  readonly #freeIndexes: number[] = [];

  get assetCount(): number {
    return this.#byAsset.size;
  }

  findNode(asset: AssetId): AssetNode | undefined {
    return this.#byAsset.get(asset);
  }

  findEdge(from: AssetId, to: AssetId): Edge | undefined {
    const a = this.findNode(from);
    const b = this.findNode(to);
    return a && b && edgeBetween(a, b);
  }

  ensureEdge(from: AssetId, to: AssetId): Edge {
    const a = this.#ensureNode(from);
    const b = this.#ensureNode(to);
    return edgeBetween(a, b) ?? new Edge(a, b);
  }

  /** Drops a pair that has neither offers nor a pool, and each asset whose last market it was. */
  dropIfEmpty(edge: Edge): void {
    const isLinked = edge.from.edges[edge.position] === edge;
    if (!isLinked || edge.pool || edge.offers.length > 0 || edge.reverse.offers.length > 0) return;
    this.#unlink(edge);
    this.#unlink(edge.reverse);
  }

  #ensureNode(asset: AssetId): AssetNode {
    let node = this.#byAsset.get(asset);
    if (!node) {
      const index = this.#freeIndexes.pop() ?? this.nodes.length;
      node = { asset, index, edges: [], neighbours: [], bestRates: [], bestPrices: [] };
      this.nodes[index] = node;
      this.#byAsset.set(asset, node);
    }
    return node;
  }

  #unlink({ from, position }: Edge): void {
    from.edges.at(-1)!.position = position;
    for (const list of [from.edges, from.neighbours, from.bestRates, from.bestPrices]) {
      list.copyWithin(position, -1).pop();
    }
    if (from.edges.length > 0) return;
    this.#byAsset.delete(from.asset);
    this.nodes[from.index] = undefined;
    this.#freeIndexes.push(from.index);
  }
}

function edgeBetween(from: AssetNode, to: AssetNode): Edge | undefined {
  if (from.edges.length > to.edges.length) return edgeBetween(to, from)?.reverse;
  const position = from.neighbours.indexOf(to.index);
  return position < 0 ? undefined : from.edges[position];
}
