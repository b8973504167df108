import { amount, assetCode } from './format.ts';
import { subscribe, type View } from './gateway.ts';
import type { LevelFragment } from './generated/graphql.ts';
import { graphql } from './generated/index.ts';
import { byId, element } from './page.ts';

export interface Pair {
  base: string;
  counter: string;
}

const QUOTE = graphql(`
  subscription Quote($base: AssetId!, $counter: AssetId!, $amount: Amount!) {
    strictSendPaths(
      sourceAsset: $base
      sourceAmount: $amount
      destinationAssets: [$counter]
      pathsPerAsset: 1
    ) {
      destinationAmount
      hops {
        venue
        destinationAsset {
          id
        }
      }
      asOf {
        ledger
        coverage
      }
    }
  }
`);

graphql(`
  fragment Level on PriceLevel {
    price
    amount
  }
`);

const BOOK = graphql(`
  subscription Book($base: AssetId!, $counter: AssetId!) {
    orderBook(selling: $base, buying: $counter, depth: 8) {
      bids {
        ...Level
      }
      asks {
        ...Level
      }
      pool {
        price
      }
    }
  }
`);

/** Null if the text is an amount. A comma is never guessed at: to much of the world, 1,000 is one. */
function problemWith(typed: string): string | null {
  if (typed.includes(','))
    return 'Type the amount without commas, and with a point for decimals, such as 1000.5.';
  if (!/^\d*\.?\d*$/.test(typed) || !/[1-9]/.test(typed))
    return 'Expected an amount above zero, such as 12.5.';
  return /\.\d{7}\d*[1-9]/.test(typed) ? 'An amount has at most seven decimal places.' : null;
}

export function showQuote(view: View, pair: Pair, sent: string): void {
  const [received, route] = [byId('received'), byId('route')];
  received.textContent = '–';
  route.replaceChildren();
  const problem = problemWith(sent.trim());
  if (problem) return view.showError(problem);
  subscribe(
    view,
    QUOTE,
    () => ({ ...pair, amount: sent }),
    ({ strictSendPaths: [best] }) => {
      received.textContent = best ? amount(best.destinationAmount) : '–';
      if (!best) return route.replaceChildren('No route can take this amount.');
      const { ledger, coverage } = best.asOf;
      route.replaceChildren(
        element('b', '', assetCode(pair.base)),
        ...best.hops.flatMap(({ venue, destinationAsset }) => [
          element('span', '', venue === 'ORDERBOOK' ? 'book →' : 'pool →'),
          element('b', '', assetCode(destinationAsset.id)),
        ]),
        element('small', '', `at ledger ${ledger}${coverage === 'COMPLETE' ? '' : ', from partial state'}`),
      );
    },
  );
}

/** Floats are good enough to size the bars. */
function levelRows(levels: LevelFragment[], className: string): HTMLElement[] {
  const total = levels.reduce((sum, level) => sum + Number(level.amount), 0);
  let depth = 0;
  return levels.map((level) => {
    depth += Number(level.amount);
    const size = element('span', '', amount(level.amount, 2));
    const row = element('li', 'number', element('span', className, level.price), size);
    row.style.setProperty('--depth', `${(100 * depth) / total}%`);
    return row;
  });
}

export function showBook(view: View, pair: Pair): void {
  const [bids, asks, pool] = [byId('bids'), byId('asks'), byId('pool')];
  for (const part of [bids, asks, pool]) part.replaceChildren();
  // Each side's amounts are in the asset that its offers sell.
  byId('bid-asset').textContent = assetCode(pair.counter);
  byId('ask-asset').textContent = assetCode(pair.base);
  subscribe(
    view,
    BOOK,
    () => pair,
    ({ orderBook }) => {
      bids.replaceChildren(...levelRows(orderBook.bids, 'up'));
      asks.replaceChildren(...levelRows(orderBook.asks, 'down'));
      pool.textContent = orderBook.pool && `Pool at ${orderBook.pool.price}`;
    },
  );
}
