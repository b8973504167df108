import type { AssetId } from '../stellar/asset.ts';
import { type LastHop, LastHops } from './last-hops.ts';
import { boundScore, UNREACHABLE } from './estimate.ts';
import { type Exchange, exchange, MAX_CROSSINGS, type Taker } from './exchange.ts';
import type { Hop, Quote } from './quotes.ts';
import type { ScoreBounds } from './score-bounds.ts';
import type { AssetNode, Edge } from './topology.ts';

/** Work is counted in offers read, not in time, so that every gateway gives the same answer. */
const WORK_LIMIT = 400_000;
/** The work added to the limit for each target. Each target may use this much, whatever the others used. */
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

interface TargetRoutes extends Target {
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
  readonly #lastHops = new Map<number, LastHops>();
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
    const rankings = targets.map(({ node, floor }): TargetRoutes => ({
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
        // Limits each target's share, so that one costly target cannot use up the work of the others.
        const share = Math.max(WORK_PER_TARGET, work / 2);
        this.#workLeft = share;
        this.#extendRoute(ranking, ranking.node, hops);
        work -= share - this.#workLeft;
      }
    }
    return new Map(
      rankings.map(({ node, routes }) => [node.asset, routes.map((route) => this.#quote(route))]),
    );
  }

  /** Tries each way of reaching `node` in `hops`, the rest of the route being fixed. */
  #extendRoute(ranking: TargetRoutes, node: AssetNode, hops: number): void {
    const lastHops = this.#lastHopsAt(node, hops);
    for (let rank = 0, lastHop; (lastHop = lastHops.at(rank)); rank++) {
      if (this.#boundAtTarget(lastHop.bound, hops) <= ranking.roughToBeat) return;
      if (this.#workLeft <= 0) {
        this.exhaustive = false;
        return;
      }
      const previous = node.edges[lastHop.position]!.to;
      if (this.#isOnRoute(previous, hops)) continue;
      this.#edges[hops - 1] = this.#edgeInto(node, lastHop.position);
      if (hops > 1) this.#extendRoute(ranking, previous, hops - 1);
      else this.#price(ranking);
    }
  }

  #lastHopsAt(node: AssetNode, hops: number): LastHops {
    const key = node.index * this.#plan.maxHops + hops;
    const known = this.#lastHops.get(key);
    if (known) return known;
    const candidates: LastHop[] = [];
    this.#bounds.forEachLastHop(node.index, hops, (position, bound) => {
      candidates.push({ position, bound, isRefined: false });
    });
    this.#workLeft -= HOP_WORK + candidates.length;
    const lastHops = new LastHops(node, candidates, (position) => {
      if (this.#workLeft <= 0) return Infinity;
      const before = this.#boundLeaving(node.edges[position]!.to, node, hops - 1);
      return this.#boundAcross(this.#edgeInto(node, position), before);
    });
    this.#lastHops.set(key, lastHops);
    return lastHops;
  }

  /** The score at `node` after `hops` on routes that go on to `next`, and so did not come from there. */
  #boundLeaving(node: AssetNode, next: AssetNode, hops: number): number {
    if (hops === 0) return this.#originScore;
    const lastHops = this.#lastHopsAt(node, hops);
    const best = lastHops.at(0);
    const usable = best && node.edges[best.position]!.to === next ? lastHops.at(1) : best;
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

  #price(ranking: TargetRoutes): void {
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
