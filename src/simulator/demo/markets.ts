// Drifting prices, and the market maker whose books follow them.
import type { Address } from '../../stellar/address.ts';
import type { AssetId } from '../../stellar/asset.ts';
import type { LedgerState } from '../ledger/state.ts';
import { op, type Operation } from '../operations.ts';
import { DEMO } from './ids.ts';
import type { Random } from './random.ts';

const { XLM, USDC, EURC, BTC, COMPASS } = DEMO.assets;

/** Prices lie on a grid: level k is `k * tick / scale` of the counter asset. */
export interface Market {
  base: AssetId;
  counter: AssetId;
  tick: number;
  scale: number;
}

export type Side = 'ask' | 'bid';

export const MARKETS: Market[] = [
  { base: XLM, counter: USDC, tick: 2, scale: 10_000 },
  { base: EURC, counter: USDC, tick: 5, scale: 10_000 },
  { base: BTC, counter: USDC, tick: 50, scale: 1 },
  { base: XLM, counter: EURC, tick: 2, scale: 10_000 },
  { base: BTC, counter: XLM, tick: 250, scale: 1 },
];

export const POOLS: [AssetId, AssetId][] = [
  [XLM, USDC],
  [EURC, USDC],
  [XLM, COMPASS],
];

/** Each asset's usual price in dollars, and the most it moves in a ledger, as a share of that. */
const VALUES = new Map([
  [XLM, { usual: 0.25, step: 0.0012 }],
  [USDC, { usual: 1, step: 0 }],
  [EURC, { usual: 1.08, step: 0.0002 }],
  [BTC, { usual: 95_000, step: 0.0007 }],
  [COMPASS, { usual: 0.04, step: 0 }],
]);

const PULL_TO_USUAL = 0.0002;
const LEVELS = 15;

/** Floats only steer the traffic: every amount is a whole number of stroops before it is submitted. */
export class Markets {
  readonly #state: LedgerState;
  readonly #random: Random;
  readonly #dollars = new Map([...VALUES].map(([asset, { usual }]) => [asset, usual]));

  constructor(state: LedgerState, random: Random) {
    this.#state = state;
    this.#random = random;
  }

  drift(): void {
    for (const [asset, { usual, step }] of VALUES) {
      const price = this.#dollars.get(asset)!;
      this.#dollars.set(
        asset,
        price + price * step * (2 * this.#random.next() - 1) + (usual - price) * PULL_TO_USUAL,
      );
    }
  }

  /** The stroops of an asset that are worth so many dollars, to three figures as people would send them. */
  worth(asset: AssetId, dollars: number): bigint {
    return BigInt(Math.round(Number(((dollars / this.#dollars.get(asset)!) * 1e7).toPrecision(3))));
  }

  /** The grid level `distance` ticks from the fair price, on one side. A negative distance crosses it. */
  level({ base, counter, tick, scale }: Market, side: Side, distance: number): number {
    const fair = Math.round((this.#dollars.get(base)! / this.#dollars.get(counter)!) * (scale / tick));
    return side === 'ask' ? fair + distance : fair - distance;
  }

  order(
    { base, counter, tick, scale }: Market,
    side: Side,
    level: number,
    dollars: number,
    offerId?: bigint,
  ): Operation {
    const terms = { amount: this.worth(base, dollars), price: [level * tick, scale] as const, offerId };
    return side === 'ask'
      ? op.manageSellOffer({ ...terms, selling: base, buying: counter })
      : op.manageBuyOffer({ ...terms, selling: counter, buying: base });
  }

  /** A seller's resting offers on one side. */
  resting(
    { base, counter, tick }: Market,
    side: Side,
    seller: Address,
  ): { level: number; offerId: bigint }[] {
    const offers = side === 'ask' ? this.#state.offers(base, counter) : this.#state.offers(counter, base);
    return [...offers]
      .filter((offer) => offer.sellerId === seller)
      .map(({ price, offerId }) => ({ level: (side === 'ask' ? price.n : price.d) / tick, offerId }))
      .toSorted((a, b) => a.level - b.level);
  }

  /** Cancels offers that the price has moved away from before placing new ones, so that the maker never crosses itself. */
  requote(market: Market): Operation[] {
    const cancels: Operation[] = [];
    const posts: Operation[] = [];
    for (const side of ['ask', 'bid'] as const) {
      const wanted = Array.from({ length: LEVELS }, (_, depth) => this.level(market, side, depth + 1));
      const resting = this.resting(market, side, DEMO.accounts.marketMaker);
      for (const { level, offerId } of resting)
        if (!wanted.includes(level)) cancels.push(this.order(market, side, level, 0, offerId));
      for (const [depth, level] of wanted.entries())
        if (!resting.some((offer) => offer.level === level))
          posts.push(this.order(market, side, level, 300 + 400 * depth + this.#random.below(1500)));
    }
    return [...cancels, ...posts];
  }
}
