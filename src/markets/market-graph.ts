import { type Address, unmuxed } from '../stellar/address.ts';
import { MAX_INT64 } from '../stellar/amount.ts';
import type { AssetId } from '../stellar/asset.ts';
import { checkChange, type MarketChange, type Offer, type Pool } from './entries.ts';
import { OfferTable } from './offer-table.ts';
import { type OrderBook, summarize } from './order-book.ts';
import { writeSummary } from './market-summary.ts';
import { PathSearch, type Target } from './path-search.ts';
import {
  checkRequest,
  DEFAULT_HOPS,
  MAX_QUOTES_PER_ASSET,
  type Quote,
  type QuoteResult,
  type SearchOptions,
  type StrictReceiveRequest,
  type StrictSendRequest,
} from './quotes.ts';
import { ScoreBounds } from './score-bounds.ts';
import { type Edge, Topology } from './topology.ts';

/** Either kind of request, seen from the asset whose amount is fixed. */
interface QuoteRequest {
  strictSend: boolean;
  origin: AssetId;
  amount: bigint;
  assets: readonly AssetId[];
  /** The score that a quote for the asset must exceed. */
  floor: (asset: AssetId) => bigint;
}

/** Every offer and pool as of one ledger. Updates and reads are synchronous, so none sees half of another. */
export class MarketGraph {
  #ledger: number;
  #revision = 0;
  readonly #table = new OfferTable();
  readonly #topology = new Topology();
  readonly #bounds = new ScoreBounds(this.#topology.links);
  readonly #rowOfOffer = new Map<number | bigint, number>();
  readonly #edgeOfRow: (Edge | null)[] = [];
  readonly #edgeOfPool = new Map<Address, Edge>();
  /** Edges changed since the last `#settle`, whose offers may be out of order. */
  #unsettled: Edge[] = [];

  /** An empty market. */
  constructor(ledger: number) {
    this.#ledger = ledger;
  }

  /** Builds the market as of `ledger`. No chunk is kept, and books are sorted once, at the end. */
  static async load(
    ledger: number,
    chunks: AsyncIterable<readonly MarketChange[]> | Iterable<readonly MarketChange[]>,
  ): Promise<MarketGraph> {
    const graph = new MarketGraph(ledger);
    for await (const chunk of chunks) graph.#stage(chunk);
    graph.#settle();
    return graph;
  }

  get ledger(): number {
    return this.#ledger;
  }

  /** Changes whenever any quote may have changed. */
  get revision(): number {
    return this.#revision;
  }

  get size(): { assets: number; offers: number; pools: number } {
    return { assets: this.#topology.assetCount, offers: this.#rowOfOffer.size, pools: this.#edgeOfPool.size };
  }

  /** Changes whenever the pair's books or pool do. Zero for a pair without a market. */
  pairRevision(a: AssetId, b: AssetId): number {
    const edge = this.#topology.findEdge(a, b);
    return edge ? Math.max(edge.revision, edge.reverse.revision) : 0;
  }

  /** Moves to `ledger` by applying `changes` in order: all of them or, if it throws, none. */
  apply(ledger: number, changes: readonly MarketChange[]): void {
    if (ledger < this.#ledger) {
      throw new RangeError(`The market stands at ledger ${this.#ledger} and cannot go back to ${ledger}.`);
    }
    this.#stage(changes);
    this.#settle();
    this.#ledger = ledger;
  }

  /** At most `depth` price levels a side. */
  orderBook(selling: AssetId, buying: AssetId, depth: number): OrderBook {
    const edge = this.#topology.findEdge(buying, selling);
    const book = edge ? summarize(this.#table, edge, depth) : { asks: [], bids: [], pool: null };
    return { ledger: this.#ledger, ...book };
  }

  strictSend(request: StrictSendRequest): QuoteResult {
    const { sourceAsset: origin, sourceAmount: amount, destinationAssets: assets } = request;
    return this.#findQuotes({ strictSend: true, origin, amount, assets, floor: () => 0n }, request);
  }

  strictReceive(request: StrictReceiveRequest): QuoteResult {
    const { destinationAsset: origin, destinationAmount: amount, sourceAssets: assets, spendable } = request;
    const floor = (asset: AssetId): bigint => -(spendable?.get(asset) ?? MAX_INT64) - 1n;
    return this.#findQuotes({ strictSend: false, origin, amount, assets, floor }, request);
  }

  #findQuotes(
    { strictSend, origin, amount, assets, floor }: QuoteRequest,
    options: SearchOptions,
  ): QuoteResult {
    checkRequest(amount, assets.length, options);
    const { maxHops = DEFAULT_HOPS, pathsPerAsset = MAX_QUOTES_PER_ASSET } = options;
    const wanted = [...new Set(assets)];
    let found = new Map<AssetId, Quote[]>();
    let exhaustive = true;

    const start = this.#topology.findNode(origin);
    if (start) {
      const targets = wanted.flatMap((asset): Target[] => {
        const node = this.#topology.findNode(asset);
        return node && node !== start ? [{ node, floor: floor(asset) }] : [];
      });
      const sender = options.sender ? this.#table.findSeller(unmuxed(options.sender)) : undefined;
      const taker = { table: this.#table, strictSend, sender, offersRead: 0 };
      const search = new PathSearch({ taker, origin: start, amount, maxHops, pathsPerAsset }, this.#bounds);
      found = search.run(targets);
      exhaustive = search.exhaustive;
    }
    if ((strictSend ? amount : -amount) > floor(origin)) found.set(origin, [plainPayment(origin, amount)]);
    return { ledger: this.#ledger, quotes: wanted.flatMap((asset) => found.get(asset) ?? []), exhaustive };
  }

  #stage(changes: readonly MarketChange[]): void {
    changes.forEach(checkChange);
    for (const change of changes) {
      if (change.type === 'offer') this.#putOffer(change.offer);
      else if (change.type === 'pool') this.#putPool(change.pool);
      else if (change.type === 'offerRemoved') this.#removeOffer(change.id);
      else this.#removePool(change.id);
    }
  }

  #putOffer(offer: Offer): void {
    this.#removeOffer(offer.id);
    const edge = this.#topology.ensureEdge(offer.buying, offer.selling);
    const row = this.#table.add(offer);
    this.#rowOfOffer.set(offerKey(offer.id), row);
    this.#edgeOfRow[row] = edge;
    edge.offers.push(row);
    this.#touch(edge);
  }

  #removeOffer(id: bigint): void {
    const key = offerKey(id);
    const row = this.#rowOfOffer.get(key);
    if (row === undefined) return;
    const edge = this.#edgeOfRow[row]!;
    edge.offers.splice(edge.offers.indexOf(row), 1);
    this.#edgeOfRow[row] = null;
    this.#rowOfOffer.delete(key);
    this.#table.remove(row);
    this.#touch(edge);
  }

  #putPool({ id, assetA, assetB, reserveA, reserveB, fee }: Pool): void {
    this.#removePool(id);
    const edge = this.#topology.ensureEdge(assetA, assetB);
    if (edge.pool) this.#removePool(edge.pool.id);
    this.#edgeOfPool.set(id, edge);
    // Keeps the nodes' own asset strings, so that each asset id is in memory once.
    this.#setPool(edge, { id, assetA: edge.from.asset, assetB: edge.to.asset, reserveA, reserveB, fee });
  }

  #removePool(id: Address): void {
    const edge = this.#edgeOfPool.get(id);
    if (!edge) return;
    this.#edgeOfPool.delete(id);
    this.#setPool(edge, null);
  }

  #setPool(edge: Edge, pool: Pool | null): void {
    edge.pool = edge.reverse.pool = pool;
    this.#touch(edge);
    this.#touch(edge.reverse);
  }

  #touch(edge: Edge): void {
    if (edge.revision > this.#revision) return;
    edge.revision = this.#revision + 1;
    this.#unsettled.push(edge);
  }

  #settle(): void {
    if (this.#unsettled.length === 0) return;
    for (const edge of this.#unsettled) {
      // A copy has no spare capacity, which matters with tens of thousands of short books.
      edge.offers = edge.offers.toSorted(this.#table.compare);
      writeSummary(this.#topology.links, this.#table, edge);
    }
    for (const edge of this.#unsettled) this.#topology.dropIfEmpty(edge);
    this.#unsettled = [];
    this.#revision++;
  }
}

/** A number takes less room in a map than a bigint. */
function offerKey(id: bigint): number | bigint {
  const key = Number(id);
  return Number.isSafeInteger(key) ? key : id;
}

function plainPayment(asset: AssetId, amount: bigint): Quote {
  return {
    sourceAsset: asset,
    sourceAmount: amount,
    destinationAsset: asset,
    destinationAmount: amount,
    path: [],
    hops: [],
  };
}
