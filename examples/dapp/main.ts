import { showActivity } from './activity.ts';
import { showChart } from './chart.ts';
import { showEvents } from './events.ts';
import { assetCode, short } from './format.ts';
import { query, socket, subscribe } from './gateway.ts';
import type { Resolution } from './generated/graphql.ts';
import { graphql } from './generated/index.ts';
import { byId, panel } from './page.ts';
import { showPortfolio } from './portfolio.ts';
import { showSearch } from './search.ts';
import { settings } from './settings.ts';
import { showStatistics } from './statistics.ts';
import { type Pair, showBook, showQuote } from './swap.ts';

const NETWORK = graphql(`
  query Network {
    status {
      passphrase
      simulated
    }
    tickers(first: 20) {
      nodes {
        base {
          id
        }
        counter {
          id
        }
      }
    }
  }
`);

const LEDGERS = graphql(`
  subscription Ledgers {
    ledgers {
      nodes {
        sequence
      }
    }
  }
`);

const input = (id: string): HTMLInputElement => byId<HTMLInputElement>(id);
const [account, contract, sent, text] = [input('account'), input('contract'), input('sent'), input('text')];
const select = (id: string): HTMLSelectElement => byId<HTMLSelectElement>(id);
const [base, counter, resolution] = [select('base'), select('counter'), select('resolution')];

function showConnection(state: 'live' | 'reconnecting'): void {
  Object.assign(byId('connection'), { className: state, textContent: state });
}

function openMarket(assets: string[]): void {
  const label = (id: string): string => [assetCode(id), ...id.split(':').slice(1).map(short)].join(' · ');
  for (const list of [base, counter]) list.append(...assets.map((id) => new Option(label(id), id)));
  counter.selectedIndex = 1;
  counter.dispatchEvent(new Event('change'));
  const pair = (): Pair => ({ base: base.value, counter: counter.value });
  panel('swap-panel', [base, counter, sent], (view) => showQuote(view, pair(), sent.value));
  panel('book-panel', [base, counter], (view) => showBook(view, pair()));
  panel('chart-panel', [base, counter, resolution], (view) =>
    showChart(view, pair(), resolution.value as Resolution),
  );
}

socket.on('connected', () => showConnection('live'));
socket.on('closed', () => showConnection('reconnecting'));
account.value = settings.account;
contract.value = settings.contract;

panel('top', [], (view) => {
  subscribe(
    view,
    LEDGERS,
    () => ({}),
    ({ ledgers }) => {
      const newest = ledgers.nodes.at(-1);
      if (newest) byId('ledger').textContent = `Ledger ${newest.sequence}`;
      // A gateway that has only just started may have no trades yet.
      if (base.length > 0) return;
      query(view, NETWORK, {}, ({ status, tickers }) => {
        byId('network').textContent = status.simulated ? 'Simulated network' : status.passphrase;
        const traded = tickers.nodes.flatMap((ticker) => [ticker.base.id, ticker.counter.id]);
        if (base.length === 0 && traded.length > 0) openMarket([...new Set(['native', ...traded])]);
      });
    },
  );
});
// Values are in the asset that the swap receives.
const quote = (): string => counter.value || 'native';
panel('search-panel', [text], (view) => showSearch(view, text.value, quote()));
panel('account-panel', [account, counter], (view) => showPortfolio(view, account.value, quote()));
panel('activity-panel', [account], (view) => showActivity(view, account.value));
panel('statistics-panel', [], showStatistics);
panel('events-panel', [contract], (view) => showEvents(view, contract.value));
