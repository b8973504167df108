import { UNREACHABLE } from './estimate.ts';
import type { LinkTable } from './link-table.ts';
import { summaryScore } from './market-summary.ts';

const FAR = 255;

/** Bounds for routes of one length, by asset index. */
class HopBounds {
  readonly best: Float64Array;
  /** The neighbour that `best` comes from. */
  readonly #via: Int32Array;
  /** The best from any other neighbour, which keeps a route from turning straight back. */
  readonly #runnerUp: Float64Array;
  reached: number[] = [];

  constructor(size: number) {
    this.best = new Float64Array(size).fill(UNREACHABLE);
    this.#via = new Int32Array(size);
    this.#runnerUp = new Float64Array(size);
  }

  clear(): void {
    for (const asset of this.reached) this.best[asset] = UNREACHABLE;
    this.reached = [];
  }

  record(asset: number, via: number, score: number): void {
    const best = this.best[asset]!;
    if (score > best) {
      if (best === UNREACHABLE) this.reached.push(asset);
      this.#runnerUp[asset] = best;
      this.best[asset] = score;
      this.#via[asset] = via;
    } else if (score > this.#runnerUp[asset]!) {
      this.#runnerUp[asset] = score;
    }
  }

  /** For an asset that was reached. */
  leaving(asset: number, next: number): number {
    return this.#via[asset] === next ? this.#runnerUp[asset]! : this.best[asset]!;
  }
}

/**
 * For each asset and number of hops, a score that no route from the origin beats, by the markets' summaries.
 * Past the origin's own neighbours, it leaves out assets that cannot reach a target in the hops left.
 * The arrays are reused between searches, to avoid garbage collection.
 */
export class ScoreBounds {
  readonly #links: LinkTable;
  #layers: HopBounds[] = [];
  /** Hops to the nearest target, by asset index. */
  #distances = new Uint8Array(0);
  #strictSend = true;
  #maxHops = 0;

  constructor(links: LinkTable) {
    this.#links = links;
  }

  compute(origin: number, score: number, targets: number[], maxHops: number): void {
    const assets = this.#links.starts.length;
    if (this.#distances.length < assets) {
      this.#distances = new Uint8Array(Math.ceil(assets * 1.1));
      this.#layers = [];
    }
    this.#strictSend = score > 0;
    this.#maxHops = maxHops;
    const within = this.#measureDistances(origin, targets, maxHops - 2);
    for (let hops = 0; hops < maxHops; hops++) {
      const layer = (this.#layers[hops] ??= new HopBounds(this.#distances.length));
      const earlier = this.#layers[hops - 1];
      layer.clear();
      const hopsLeft = maxHops - hops;
      if (!earlier) layer.record(origin, -1, score);
      else if (hops === 1) this.#boundFromReached(earlier, layer, FAR);
      // Both directions give the same bounds, so scan from the side with fewer links.
      else if (this.#linksOf(earlier.reached) < this.#linksOf(within[hopsLeft]!))
        this.#boundFromReached(earlier, layer, hopsLeft);
      else this.#boundFromNeighbours(earlier, layer, within[hopsLeft]!);
    }
  }

  /** Calls `visit` for each neighbour from which a route of `hops` may make its last step to the asset. */
  forEachLastHop(asset: number, hops: number, visit: (position: number, bound: number) => void): void {
    const { starts, counts, neighbours, inbound, outbound } = this.#links;
    const summaries = this.#strictSend ? inbound : outbound;
    const earlier = this.#layers[hops - 1]!;
    const { best } = earlier;
    if (hops < this.#maxHops && this.#layers[hops]!.best[asset] === UNREACHABLE) return;
    const start = starts[asset]!;
    for (let link = start, end = start + counts[asset]!; link < end; link++) {
      const neighbour = neighbours[link]!;
      if (best[neighbour] === UNREACHABLE) continue;
      const bound = summaryScore(summaries, link, earlier.leaving(neighbour, asset));
      if (bound !== UNREACHABLE) visit(link - start, bound);
      if (hops === 1) return;
    }
  }

  /** Lists the assets within 0, 1, … `most` hops of a target. The origin is left out: no route returns to it. */
  #measureDistances(origin: number, targets: number[], most: number): number[][] {
    const { starts, counts, neighbours } = this.#links;
    const distances = this.#distances.fill(FAR);
    for (const target of targets) distances[target] = 0;
    const within = [targets];
    for (let distance = 1, done = 0; distance <= most; distance++) {
      const near = within[distance - 1]!;
      const found = [...near];
      for (; done < near.length; done++) {
        const asset = near[done]!;
        for (let link = starts[asset]!, end = link + counts[asset]!; link < end; link++) {
          const neighbour = neighbours[link]!;
          if (distances[neighbour] !== FAR || neighbour === origin) continue;
          distances[neighbour] = distance;
          found.push(neighbour);
        }
      }
      within.push(found);
    }
    return within;
  }

  #linksOf(assets: readonly number[]): number {
    const { counts } = this.#links;
    return assets.reduce((links, asset) => links + counts[asset]!, 0);
  }

  #boundFromReached(earlier: HopBounds, layer: HopBounds, hopsLeft: number): void {
    const { starts, counts, neighbours, inbound, outbound } = this.#links;
    const summaries = this.#strictSend ? outbound : inbound;
    const distances = this.#distances;
    for (const asset of earlier.reached) {
      for (let link = starts[asset]!, end = link + counts[asset]!; link < end; link++) {
        const next = neighbours[link]!;
        if (distances[next]! > hopsLeft) continue;
        layer.record(next, asset, summaryScore(summaries, link, earlier.leaving(asset, next)));
      }
    }
  }

  #boundFromNeighbours(earlier: HopBounds, layer: HopBounds, assets: readonly number[]): void {
    const { starts, counts, neighbours, inbound, outbound } = this.#links;
    const summaries = this.#strictSend ? inbound : outbound;
    const { best } = earlier;
    for (const asset of assets) {
      for (let link = starts[asset]!, end = link + counts[asset]!; link < end; link++) {
        const previous = neighbours[link]!;
        if (best[previous] === UNREACHABLE) continue;
        layer.record(asset, previous, summaryScore(summaries, link, earlier.leaving(previous, asset)));
      }
    }
  }
}
