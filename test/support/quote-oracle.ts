// What stellar-core (protocol 27 and 28) does with a path payment, step by step and with no shortcuts. It
// shares nothing with src/markets. As in core, "wheat" is what the taker gets and "sheep" what it pays.
// Sellers are taken to have room for what they buy, and no account to be frozen.

const INT64_MAX = 2n ** 63n - 1n;
const WORK_LIMIT = 1000;

export interface OracleOffer {
  id: bigint;
  seller: string;
  selling: string;
  buying: string;
  amount: bigint;
  price: { n: number; d: number };
}

export interface OraclePool {
  id: string;
  assetA: string;
  assetB: string;
  reserveA: bigint;
  reserveB: bigint;
  fee: number;
}

export interface OracleHop {
  sourceAsset: string;
  sourceAmount: bigint;
  destinationAsset: string;
  destinationAmount: bigint;
  poolId: string | null;
}

export interface Payment {
  kind: 'send' | 'receive';
  /** Source, path and destination, none twice. */
  assets: readonly string[];
  /** Sent or received, by `kind`. */
  amount: bigint;
  sender?: string;
}

export type Failure = 'TOO_FEW_OFFERS' | 'CROSS_SELF' | 'EXCEEDED_WORK_LIMIT' | 'UNDER_DESTMIN';

export type Verdict =
  | { honoured: true; sourceAmount: bigint; destinationAmount: bigint; hops: OracleHop[] }
  | { honoured: false; failure: Failure };

type Rounding = Payment['kind'] | 'normal';

interface Trade {
  wheat: bigint;
  sheep: bigint;
}

const min = (a: bigint, b: bigint) => (a < b ? a : b);
const divideUp = (a: bigint, b: bigint) => a / b + (a % b === 0n ? 0n : 1n);

function exchangeV10(price: OracleOffer['price'], offered: bigint, limit: Trade, rounding: Rounding) {
  const [n, d] = [BigInt(price.n), BigInt(price.d)];
  const wheatValue = min(offered * n, INT64_MAX * d);
  const sheepValue = min(limit.sheep * d, limit.wheat * n);
  const wheatStays = wheatValue > sheepValue;
  let wheat: bigint;
  let sheep: bigint;
  if (wheatStays) {
    wheat = sheepValue / n;
    sheep = rounding === 'send' ? limit.sheep : divideUp(wheat * n, d);
  } else if (n > d) {
    wheat = wheatValue / n;
    sheep = (wheat * n) / d;
  } else {
    sheep = wheatValue / d;
    wheat = divideUp(sheep * d, n);
  }
  if (100n * n * wheat - 100n * d * sheep > n * wheat) {
    if (rounding !== 'normal') throw new Error('Core would stop: exceeded price error bound');
    return { wheat: 0n, sheep: 0n, wheatStays };
  }
  return { wheat, sheep, wheatStays };
}

/** The offer as the upgrade to protocol 10 left it, and as every later one is stored. */
function adjusted(offer: OracleOffer): OracleOffer {
  const { wheat } = exchangeV10(offer.price, offer.amount, { wheat: INT64_MAX, sheep: INT64_MAX }, 'normal');
  return { ...offer, amount: wheat };
}

function convertWithOffers(book: OracleOffer[], limit: Trade, payment: Payment, workLeft: number) {
  const trade = { wheat: 0n, sheep: 0n };
  let crossed = 0;
  const stop = (failure: Failure | null) => ({ ...trade, crossed, failure });
  if (workLeft === 0) return stop('EXCEEDED_WORK_LIMIT');
  for (const offer of book) {
    if (offer.seller === payment.sender) return stop('CROSS_SELF');
    if (crossed >= workLeft) return stop('EXCEEDED_WORK_LIMIT');
    const left = { wheat: limit.wheat - trade.wheat, sheep: limit.sheep - trade.sheep };
    const { wheat, sheep, wheatStays } = exchangeV10(offer.price, offer.amount, left, payment.kind);
    crossed++;
    trade.wheat += wheat;
    trade.sheep += sheep;
    if (wheatStays || trade.wheat === limit.wheat || trade.sheep === limit.sheep) return stop(null);
  }
  return stop('TOO_FEW_OFFERS');
}

function exchangeWithPool(pool: OraclePool, sheepAsset: string, limit: Trade, kind: Payment['kind']) {
  const [x, y] = pool.assetA === sheepAsset ? [pool.reserveA, pool.reserveB] : [pool.reserveB, pool.reserveA];
  if (x <= 0n || y <= 0n) return null;
  const kept = 10_000n - BigInt(pool.fee);
  let { wheat, sheep } = limit;
  if (kind === 'send') wheat = (kept * y * sheep) / (10_000n * x + kept * sheep);
  else if (wheat < y) sheep = divideUp(10_000n * x * wheat, (y - wheat) * kept);
  else return null;
  return wheat > 0n && x + sheep <= INT64_MAX ? { wheat, sheep } : null;
}

/** Returns a function that applies one payment to the given state, which it leaves unchanged. */
export function createQuoteOracle(offers: readonly OracleOffer[], pools: readonly OraclePool[]) {
  const books = Map.groupBy(offers, (offer) => `${offer.buying} ${offer.selling}`);
  const poolsByPair = new Map(pools.map((pool) => [[pool.assetA, pool.assetB].sort().join(), pool]));
  for (const [pair, book] of books) {
    const live = book.map(adjusted).filter((offer) => offer.amount > 0n);
    live.sort((a, b) => a.price.n / a.price.d - b.price.n / b.price.d || Number(a.id - b.id));
    books.set(pair, live);
  }

  function convert(from: string, to: string, amount: bigint, payment: Payment, workLeft: number) {
    const sending = payment.kind === 'send';
    const limit = sending ? { sheep: amount, wheat: INT64_MAX } : { sheep: INT64_MAX, wheat: amount };
    const pool = poolsByPair.get([from, to].sort().join());
    const swap = pool && workLeft > 0 ? exchangeWithPool(pool, from, limit, payment.kind) : null;
    const book = convertWithOffers(books.get(`${from} ${to}`) ?? [], limit, payment, workLeft);

    if (!swap || (!book.failure && swap.sheep * book.wheat > swap.wheat * book.sheep)) {
      if (book.failure) return book.failure;
      if ((sending ? book.sheep : book.wheat) !== amount) return 'TOO_FEW_OFFERS';
      return { wheat: book.wheat, sheep: book.sheep, work: book.crossed, poolId: null };
    }
    if (book.crossed >= workLeft) return 'EXCEEDED_WORK_LIMIT';
    return { ...swap, work: book.crossed + 1, poolId: pool!.id };
  }

  return function evaluate(payment: Payment): Verdict {
    const { kind, assets } = payment;
    if (new Set(assets).size < assets.length) throw new Error(`An asset repeats in ${assets.join(' > ')}`);
    const pairs = assets.slice(1).map((to, at) => [assets[at]!, to] as const);
    const hops: OracleHop[] = [];
    let { amount } = payment;
    let workLeft = WORK_LIMIT;
    for (const [from, to] of kind === 'send' ? pairs : pairs.reverse()) {
      const result = convert(from, to, amount, payment, workLeft);
      if (typeof result === 'string') return { honoured: false, failure: result };
      if (result.wheat === 0n) return { honoured: false, failure: 'UNDER_DESTMIN' };
      const { sheep, wheat, work, poolId } = result;
      hops.push({
        sourceAsset: from,
        sourceAmount: sheep,
        destinationAsset: to,
        destinationAmount: wheat,
        poolId,
      });
      amount = kind === 'send' ? wheat : sheep;
      workLeft -= work;
    }
    return kind === 'send'
      ? { honoured: true, sourceAmount: payment.amount, destinationAmount: amount, hops }
      : { honoured: true, sourceAmount: amount, destinationAmount: payment.amount, hops: hops.reverse() };
  };
}
