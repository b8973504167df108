import { type MidPrice, midPrices } from '../../markets/mid-price.ts';
import { MAX_QUOTED_ASSETS } from '../../markets/quotes.ts';
import { RequestError } from '../../runtime/request-error.ts';
import { type Fraction, formatAmount } from '../../stellar/amount.ts';
import { type AssetId, NATIVE } from '../../stellar/asset.ts';
import { latestLedger } from '../../store/head.ts';
import { currentHead } from '../availability.ts';
import { loadLedger } from '../ledgers.ts';
import { batched, type Session } from '../session.ts';
import { asOfHead, stateUnavailable } from '../state/read.ts';
import { EventLoopQueue } from './event-loop-queue.ts';
import type { LiveMarket } from './live-market.ts';
import { type TradedPrice, tradedPrice } from './traded-price.ts';

export type PriceSource = 'ORDERBOOK' | 'LIQUIDITY_POOL' | 'ROUTE' | 'TRADES' | 'SAME_ASSET';

export interface PriceRequest {
  quote: AssetId;
  /** In stroops of the quote asset. */
  size?: bigint | null;
}

export interface AssetPrice {
  asset: AssetId;
  quote: AssetId;
  price: Fraction;
  source: PriceSource;
  path: AssetId[];
  ledger: number;
  /** Unix seconds; null if that ledger is not held. */
  time: number | null;
}

/** Unless told, a market must bear the worth of 100 XLM or, where XLM has no price, 10 of the quote asset. */
const USUAL_SIZE = { lumens: 1_000_000_000n, quote: 100_000_000n };
const SIGNIFICANT_DIGITS = 10;

const queue = new EventLoopQueue();

/** Seven places would leave nothing of a cheap asset's price in BTC. */
export function formatSignificant({ n, d }: Fraction): string {
  const places = Math.max(7, SIGNIFICANT_DIGITS + String(d).length - String(n).length);
  const units = (2n * BigInt(n) * 10n ** BigInt(places) + BigInt(d)) / (2n * BigInt(d));
  return formatAmount(units, places).replace(/(\.\d{7}\d*?)0+$/, '$1');
}

interface Asked extends PriceRequest {
  asset: AssetId;
  market: LiveMarket;
}

/** All the assets that are priced alike share two searches. */
const loadMidPrice = batched<Asked, (MidPrice & { ledger: number }) | null>(async (session, asked) => {
  const { graph } = await asked[0]!.market.current();
  const found = new Map<Asked, MidPrice & { ledger: number }>();
  for (const alike of Map.groupBy(asked, ({ quote, size }) => `${quote} ${size}`).values()) {
    for (let at = 0; at < alike.length; at += MAX_QUOTED_ASSETS) {
      const part = alike.slice(at, at + MAX_QUOTED_ASSETS);
      const { quote, size } = part[0]!;
      await queue.wait();
      session.signal.throwIfAborted();
      const usual = (): bigint =>
        graph.strictSend({ sourceAsset: NATIVE, sourceAmount: USUAL_SIZE.lumens, destinationAssets: [quote] })
          .quotes[0]?.destinationAmount ?? USUAL_SIZE.quote;
      const prices = midPrices(graph, [...new Set(part.map(({ asset }) => asset))], quote, size ?? usual());
      for (const one of part)
        if (prices.has(one.asset)) found.set(one, { ...prices.get(one.asset)!, ledger: graph.ledger });
    }
  }
  return asked.map((one) => found.get(one) ?? null);
});

type Measured = Pick<AssetPrice, 'price' | 'source' | 'path' | 'ledger'> & { hour?: number };

async function fromOffers(session: Session, asked: Asked): Promise<Measured | null> {
  const mid = await loadMidPrice(session, asked);
  if (!mid) return null;
  const { hops, path } = mid.sale;
  const source = hops.length > 1 ? 'ROUTE' : hops[0]!.poolId ? 'LIQUIDITY_POOL' : 'ORDERBOOK';
  return { price: mid.price, source, path, ledger: mid.ledger };
}

/** By the pair's own trades, or else by those of each with XLM. */
async function fromTrades(
  session: Session,
  { asset, quote, size }: Omit<Asked, 'market'>,
  now: number,
): Promise<Measured | null> {
  const inLumens = async (base: AssetId, lumens: bigint): Promise<TradedPrice | null> =>
    base === NATIVE
      ? { price: { n: 1n, d: 1n }, ledger: Infinity, hour: Infinity }
      : tradedPrice(session, { base, counter: NATIVE }, lumens, now);
  const quoted = await inLumens(quote, USUAL_SIZE.lumens);
  const least = size ?? (quoted ? (USUAL_SIZE.lumens * quoted.price.d) / quoted.price.n : USUAL_SIZE.quote);
  const direct = await tradedPrice(session, { base: asset, counter: quote }, least || 1n, now);
  if (direct) return { ...direct, source: 'TRADES', path: [] };
  if (!quoted || asset === NATIVE || quote === NATIVE) return null;
  const lumens = size ? (size * quoted.price.n) / quoted.price.d : USUAL_SIZE.lumens;
  const [first, second] = await Promise.all([inLumens(asset, lumens || 1n), inLumens(quote, lumens || 1n)]);
  if (!first || !second) return null;
  const price = { n: first.price.n * second.price.d, d: first.price.d * second.price.n };
  return { ...(first.ledger < second.ledger ? first : second), price, source: 'TRADES', path: [NATIVE] };
}

/** Null where the market is too thin for a price to mean anything. */
export async function findPrice(
  session: Session,
  market: () => LiveMarket,
  asset: AssetId,
  { quote, size }: PriceRequest,
): Promise<AssetPrice | null> {
  if (size === 0n) throw new RequestError('BAD_USER_INPUT', '`size` must be above zero.');
  const head = await currentHead(session);
  const latest = latestLedger(head) ?? head.stateLedger;
  const knowsOffers = !stateUnavailable(asOfHead(head), 'markets');
  let measured: Measured | null = null;
  if (asset === quote) measured = { price: { n: 1, d: 1 }, source: 'SAME_ASSET', path: [], ledger: latest };
  else if (knowsOffers) measured = await fromOffers(session, { asset, quote, size, market: market() });
  // Where every offer is known, a thin market stays one whatever was traded in it.
  if (!measured && !(knowsOffers && head.stateCoverage === 'COMPLETE')) {
    const newest = await loadLedger(session, latest);
    measured = newest && (await fromTrades(session, { asset, quote, size }, newest.closedAt));
  }
  if (!measured) return null;
  const time = (await loadLedger(session, measured.ledger))?.closedAt ?? measured.hour ?? null;
  return { ...measured, asset, quote, time };
}
