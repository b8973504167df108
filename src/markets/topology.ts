import type { AssetId } from '../stellar/asset.ts';
import type { Pool } from './entries.ts';
import { LinkTable } from './link-table.ts';

/** An asset with at least one market. */
export interface AssetNode {
  readonly asset: AssetId;
  readonly index: number;
  /** The ways to trade this asset away, in the order of its links. */
  readonly edges: Edge[];
}

/** One direction of a pair's market: a taker pays `from` and gets `to`. */
export class Edge {
  readonly from: AssetNode;
  readonly to: AssetNode;
  readonly reverse: Edge;
  /** Where this edge is among the edges of `from`. */
  position: number;
  /** Rows of the offers that sell `to`, in crossing order. */
  offers: number[] = [];
  pool: Pool | null = null;
  revision = 0;

  constructor(from: AssetNode, to: AssetNode, reverse?: Edge) {
    this.from = from;
    this.to = to;
    this.position = from.edges.push(this) - 1;
    this.reverse = reverse ?? new Edge(to, from, this);
  }

  get reserveIn(): bigint {
    return this.#reserve(this.from);
  }

  get reserveOut(): bigint {
    return this.#reserve(this.to);
  }

  #reserve({ asset }: AssetNode): bigint {
    if (!this.pool) return 0n;
    return this.pool.assetA === asset ? this.pool.reserveA : this.pool.reserveB;
  }
}

/** Which assets trade with which. */
export class Topology {
  readonly links = new LinkTable();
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
    return a && b && this.#edgeBetween(a, b);
  }

  ensureEdge(from: AssetId, to: AssetId): Edge {
    const a = this.#ensureNode(from);
    const b = this.#ensureNode(to);
    const known = this.#edgeBetween(a, b);
    if (known) return known;
    this.links.append(a.index, b.index);
    this.links.append(b.index, a.index);
    return new Edge(a, b);
  }

  /** Drops a pair that has neither offers nor a pool, and each asset whose last market it was. */
  dropIfEmpty(edge: Edge): void {
    const isLinked = edge.from.edges[edge.position] === edge;
    if (!isLinked || edge.pool || edge.offers.length > 0 || edge.reverse.offers.length > 0) return;
    this.#unlink(edge);
    this.#unlink(edge.reverse);
  }

  #edgeBetween(from: AssetNode, to: AssetNode): Edge | undefined {
    if (from.edges.length > to.edges.length) return this.#edgeBetween(to, from)?.reverse;
    const position = this.links.find(from.index, to.index);
    return position < 0 ? undefined : from.edges[position];
  }

  #ensureNode(asset: AssetId): AssetNode {
    let node = this.#byAsset.get(asset);
    if (!node) {
      const index = this.#freeIndexes.pop() ?? this.#byAsset.size;
      node = { asset, index, edges: [] };
      this.links.open(index);
      this.#byAsset.set(asset, node);
    }
    return node;
  }

  #unlink({ from, position }: Edge): void {
    from.edges.at(-1)!.position = position;
    from.edges.copyWithin(position, -1).pop();
    this.links.remove(from.index, position);
    if (from.edges.length > 0) return;
    this.#byAsset.delete(from.asset);
    this.links.close(from.index);
    this.#freeIndexes.push(from.index);
  }
}
