import type { AssetId } from '../stellar/asset.ts';
import { type Arrival, Arrivals } from './arrivals.ts';
import { boundScore, UNREACHABLE } from './estimate.ts';
import { type Exchange, exchange, MAX_CROSSINGS, type Taker } from './exchange.ts';
import type { Hop, Quote } from './quotes.ts';
import type { ScoreBounds } from './score-bounds.ts';
import type { AssetNode, Edge } from './topology.ts';

/** Work is counted in offers read, not in time, so that every gateway gives the same answer. */
const WORK_LIMIT = 400_000;
/** Added for each asset asked about, and what one is allowed however much the others used. */
const WORK_PER_TARGET = 1000;
/** Pricing a hop costs about as much as reading this many offers. */
const HOP_WORK = 10;

/** A route's markets and exchanges, from the origin on. */
interface Route {
  score: bigint;
  edges: Edge[];
  exchanges: Exchange[];
}

export interface Target {
  readonly node: AssetNode;
  /** A route must score more than this. */
  readonly floor: bigint;
}

interface Ranking extends Target {
  readonly routes: Route[];
  toBeat: bigint;
  roughToBeat: number;
}

export interface SearchPlan {
  taker: Taker;
  origin: AssetNode;
  amount: bigint;
  maxHops: number;
  pathsPerAsset: number;
}

/**
 * Branch and bound over routes that repeat no asset, and so no book or pool. Keeping only the best amount at
 * each asset would miss routes: more can be too much for a thin book, or have used an asset needed later.
 *
 * Routes grow backwards from a target, most promising step first, until the bounds rule out the rest. One that
 * reaches the origin is priced exactly. Short routes come first, so a search cut short loses only long ones.
 */
export class PathSearch {
  exhaustive = true;
  readonly #plan: SearchPlan;
  readonly #bounds: ScoreBounds;
  readonly #originScore: number;
  readonly #arrivals = new Map<number, Arrivals>();
  readonly #firstHops = new Map<Edge, Exchange | null>();
  /** The route being grown; the edge at `i` is hop `i + 1` from the origin. */
  #edges: Edge[] = [];
  #workLeft = 0;

  constructor(plan: SearchPlan, bounds: ScoreBounds) {
    this.#plan = plan;
    this.#bounds = bounds;
    this.#originScore = Number(plan.taker.strictSend ? plan.amount : -plan.amount);
  }

  run(targets: readonly Target[]): Map<AssetId, Quote[]> {
    const { origin, maxHops } = this.#plan;
    const indexes = targets.map(({ node }) => node.index);
    this.#bounds.compute(origin.index, this.#originScore, indexes, maxHops);
    const rankings = targets.map(({ node, floor }): Ranking => ({
      node,
      floor,
      routes: [],
      toBeat: floor,
      roughToBeat: Number(floor),
    }));
    let work = WORK_LIMIT + WORK_PER_TARGET * targets.length;
    for (let hops = 1; hops <= maxHops; hops++) {
      this.#edges = Array.from({ length: hops });
      for (const ranking of rankings) {
        // Most targets need little, and a hard one must leave something for the rest.
        const share = Math.max(WORK_PER_TARGET, work / 2);
        this.#workLeft = share;
        this.#grow(ranking, ranking.node, hops);
        work -= share - this.#workLeft;
      }
    }
    return new Map(
      rankings.map(({ node, routes }) => [node.asset, routes.map((route) => this.#quote(route))]),
    );
  }

  /** Tries each way of reaching `node` in `hops`, the rest of the route being fixed. */
  #grow(ranking: Ranking, node: AssetNode, hops: number): void {
    const arrivals = this.#arrivalsAt(node, hops);
    for (let rank = 0, arrival; (arrival = arrivals.at(rank)); rank++) {
      if (this.#boundAtTarget(arrival.bound, hops) <= ranking.roughToBeat) return;
      if (this.#workLeft <= 0) {
        this.exhaustive = false;
        return;
      }
      const previous = node.edges[arrival.position]!.to;
      if (this.#isOnRoute(previous, hops)) continue;
      this.#edges[hops - 1] = this.#edgeInto(node, arrival.position);
      if (hops > 1) this.#grow(ranking, previous, hops - 1);
      else this.#price(ranking);
    }
  }

  #arrivalsAt(node: AssetNode, hops: number): Arrivals {
    const key = node.index * this.#plan.maxHops + hops;
    const known = this.#arrivals.get(key);
    if (known) return known;
    const outlined: Arrival[] = [];
    this.#bounds.forEachArrival(node.index, hops, (position, bound) => {
      outlined.push({ position, bound, isTight: false });
    });
    this.#workLeft -= HOP_WORK + outlined.length;
    const arrivals = new Arrivals(node, outlined, (position) => {
      if (this.#workLeft <= 0) return Infinity;
      const before = this.#boundLeaving(node.edges[position]!.to, node, hops - 1);
      return this.#boundAcross(this.#edgeInto(node, position), before);
    });
    this.#arrivals.set(key, arrivals);
    return arrivals;
  }

  /** The score at `node` after `hops` on routes that go on to `next`, and so did not come from there. */
  #boundLeaving(node: AssetNode, next: AssetNode, hops: number): number {
    if (hops === 0) return this.#originScore;
    const arrivals = this.#arrivalsAt(node, hops);
    const best = arrivals.at(0);
    const usable = best && node.edges[best.position]!.to === next ? arrivals.at(1) : best;
    return usable?.bound ?? UNREACHABLE;
  }

  /** The market crossed in coming to `node` from its neighbour at `position`. */
  #edgeInto(node: AssetNode, position: number): Edge {
    const edge = node.edges[position]!;
    return this.#plan.taker.strictSend ? edge.reverse : edge;
  }

  #isOnRoute(node: AssetNode, hops: number): boolean {
    for (let hop = hops; hop < this.#edges.length; hop++) {
      const { from, to } = this.#edges[hop]!;
      if (from === node || to === node) return true;
    }
    return false;
  }

  #boundAtTarget(score: number, hops: number): number {
    let bound = score;
    for (let hop = hops; hop < this.#edges.length; hop++) bound = this.#boundAcross(this.#edges[hop]!, bound);
    return bound;
  }

  #boundAcross(edge: Edge, score: number): number {
    const { taker } = this.#plan;
    taker.offersRead = 0;
    const bound = boundScore(taker, edge, score);
    this.#workLeft -= HOP_WORK + taker.offersRead;
    return bound;
  }

  #price(ranking: Ranking): void {
    const { taker, pathsPerAsset } = this.#plan;
    const exchanges: Exchange[] = [];
    let { amount } = this.#plan;
    let crossingsLeft = MAX_CROSSINGS;
    for (const edge of this.#edges) {
      taker.offersRead = 0;
      const hop =
        exchanges.length === 0 ? this.#firstHop(edge) : exchange(taker, edge, amount, crossingsLeft);
      this.#workLeft -= HOP_WORK + taker.offersRead;
      if (!hop) return;
      exchanges.push(hop);
      amount = taker.strictSend ? hop.received : hop.paid;
      crossingsLeft -= hop.crossings;
    }
    const score = taker.strictSend ? amount : -amount;
    if (score <= ranking.toBeat) return;

    const { routes } = ranking;
    const place = routes.findLastIndex((route) => route.score >= score) + 1;
    routes.splice(place, 0, { score, edges: [...this.#edges], exchanges });
    if (routes.length < pathsPerAsset) return;
    routes.length = pathsPerAsset;
    ranking.toBeat = routes.at(-1)!.score;
    ranking.roughToBeat = Number(ranking.toBeat);
  }

  #firstHop(edge: Edge): Exchange | null {
    let hop = this.#firstHops.get(edge);
    if (hop === undefined) {
      hop = exchange(this.#plan.taker, edge, this.#plan.amount, MAX_CROSSINGS);
      this.#firstHops.set(edge, hop);
    }
    return hop;
  }

  #quote({ edges, exchanges }: Route): Quote {
    const hops = edges.map((edge, hop): Hop => {
      const { paid, received, viaPool } = exchanges[hop]!;
      return {
        sourceAsset: edge.from.asset,
        sourceAmount: paid,
        destinationAsset: edge.to.asset,
        destinationAmount: received,
        poolId: viaPool ? edge.pool!.id : null,
      };
    });
    if (!this.#plan.taker.strictSend) hops.reverse();
    const { sourceAsset, sourceAmount } = hops[0]!;
    const { destinationAsset, destinationAmount } = hops.at(-1)!;
    const path = hops.slice(1).map((hop) => hop.sourceAsset);
    return { sourceAsset, sourceAmount, destinationAsset, destinationAmount, path, hops };
  }
}
