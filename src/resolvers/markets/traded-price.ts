// A price from recent trades, for a gateway that does not know every offer.
import { DAY, HOUR, isUpright } from '../../markets/candle.ts';
import { wholeOf } from '../../models/decimal.ts';
import type { Candle } from '../../models/generated/client.ts';
import type { AssetId } from '../../stellar/asset.ts';
import { pairKey, pairName } from '../../store/markets/candles.ts';
import { batched, type Session } from '../session.ts';

export interface TradedPrice {
  /** The volumes of the quote asset and of the asset. */
  price: { n: bigint; d: bigint };
  /** The ledger of the newest trade, and when its hour began. */
  ledger: number;
  hour: number;
}

/** One trade can be at any price. */
export const FEWEST_TRADES = 3;

const loadHours = batched<{ pair: string; now: number }, Candle[]>(async (session, asked) => {
  const rows = await session.prisma.candle.findMany({
    where: {
      pair: { in: [...new Set(asked.map(({ pair }) => pair))] },
      span: HOUR,
      start: { gt: asked[0]!.now - DAY },
      dustOnly: false,
    },
    orderBy: { start: 'desc' },
  });
  const byPair = Map.groupBy(rows, ({ pair }) => pair.replaceAll('-', ''));
  return asked.map(({ pair }) => byPair.get(pair) ?? []);
});

/** The average over as few of the last 24 hours as hold `size` of the quote asset. Null if they all hold less. */
export async function tradedPrice(
  session: Session,
  pair: { base: AssetId; counter: AssetId },
  size: bigint,
  now: number,
): Promise<TradedPrice | null> {
  const hours = await loadHours(session, { pair: pairKey(pairName(pair)), now });
  const price = { n: 0n, d: 0n };
  let trades = 0;
  for (const { baseVolume, counterVolume, tradeCount } of hours) {
    price.n += wholeOf(isUpright(pair) ? counterVolume : baseVolume);
    price.d += wholeOf(isUpright(pair) ? baseVolume : counterVolume);
    trades += tradeCount;
    if (trades >= FEWEST_TRADES && price.n >= size && price.d > 0n)
      return { price, ledger: hours[0]!.closeLedger, hour: Number(hours[0]!.start) };
  }
  return null;
}
