import { type CandlestickData, CandlestickSeries, createChart, type UTCTimestamp } from 'lightweight-charts';
import { amount, assetCode } from './format.ts';
import { query, subscribe, type View } from './gateway.ts';
import type { BarFragment, Resolution } from './generated/graphql.ts';
import { graphql } from './generated/index.ts';
import { byId, element } from './page.ts';
import type { Pair } from './swap.ts';

graphql(`
  fragment Bar on Candle {
    timestamp
    open
    high
    low
    close
  }
`);

const CANDLES = graphql(`
  query Candles($base: AssetId!, $counter: AssetId!, $resolution: Resolution!) {
    candles(base: $base, counter: $counter, resolution: $resolution, last: 120, order: ASC) {
      nodes {
        ...Bar
      }
    }
  }
`);

const NEWEST_CANDLE = graphql(`
  subscription NewestCandle($base: AssetId!, $counter: AssetId!, $resolution: Resolution!) {
    candle(base: $base, counter: $counter, resolution: $resolution) {
      ...Bar
    }
  }
`);

const TICKER = graphql(`
  query Ticker($base: AssetId!, $counter: AssetId!) {
    ticker(base: $base, counter: $counter) {
      close
      changePercent
      baseVolume
    }
  }
`);

const color = (name: string): string => getComputedStyle(document.body).getPropertyValue(`--${name}`);

const chart = createChart(byId('chart'), {
  autoSize: true,
  layout: { background: { color: 'transparent' }, textColor: color('muted') },
  localization: { locale: 'en-US' },
  grid: { vertLines: { visible: false }, horzLines: { color: color('line') } },
  timeScale: { timeVisible: true, borderVisible: false, barSpacing: 18, rightOffset: 1 },
  rightPriceScale: { borderVisible: false },
});
const series = chart.addSeries(CandlestickSeries, {
  upColor: color('up'),
  wickUpColor: color('up'),
  downColor: color('down'),
  wickDownColor: color('down'),
  borderVisible: false,
});

function barOf({ timestamp, open, high, low, close }: BarFragment): CandlestickData<UTCTimestamp> {
  const time = (Date.parse(timestamp) / 1000) as UTCTimestamp;
  return { time, open: Number(open), high: Number(high), low: Number(low), close: Number(close) };
}

function draw(candles: BarFragment[]): void {
  const bars = [...new Map(candles.map((candle) => [candle.timestamp, barOf(candle)])).values()];
  const precision = Math.min(7, Math.max(0, 3 - Math.floor(Math.log10(bars[0]?.close ?? 1))));
  series.applyOptions({ priceFormat: { precision, minMove: 10 ** -precision } });
  series.setData(bars.sort((a, b) => a.time - b.time));
}

function showTicker(view: View, pair: Pair): void {
  query(view, TICKER, pair, ({ ticker }) => {
    if (!ticker) return byId('ticker').replaceChildren(element('small', '', 'No trades in 24 hours'));
    const change = Number(ticker.changePercent);
    byId('ticker').replaceChildren(
      element('strong', '', amount(ticker.close, 7, 4)),
      element('span', change < 0 ? 'down' : 'up', `${change < 0 ? '−' : '+'}${Math.abs(change).toFixed(2)}%`),
      element('small', '', `24 h volume ${amount(ticker.baseVolume, 2)} ${assetCode(pair.base)}`),
    );
  });
}

export function showChart(view: View, pair: Pair, resolution: Resolution): void {
  const variables = { ...pair, resolution };
  byId('pair').textContent = `${assetCode(pair.base)} / ${assetCode(pair.counter)}`;
  byId('ticker').replaceChildren();
  series.setData([]);
  let past: BarFragment[] = [];
  let streamed: BarFragment[] = [];
  subscribe(
    view,
    NEWEST_CANDLE,
    () => variables,
    ({ candle }, isFirst) => {
      // The stream has only the newest candle, so the others are read again after each drop.
      if (isFirst) {
        streamed = [];
        query(view, CANDLES, variables, ({ candles }) => draw([...(past = candles.nodes), ...streamed]));
      }
      if (candle) streamed = [...streamed.filter(({ timestamp }) => timestamp !== candle.timestamp), candle];
      draw([...past, ...streamed]);
      showTicker(view, pair);
    },
  );
}
