import { amount, assetCode, short } from './format.ts';
import { poll, subscribe, type View } from './gateway.ts';
import { graphql } from './generated/index.ts';
import { byId, element } from './page.ts';

const PORTFOLIO = graphql(`
  query Portfolio($account: Address!, $quote: AssetId!) {
    account(id: $account) {
      portfolio(quote: $quote) {
        totalValue
        unpricedCount
        holdings {
          kind
          amount
          units
          value
          display {
            symbol
          }
          asset {
            id
          }
          token {
            id
          }
        }
      }
    }
  }
`);

const ANY_ACTIVITY = graphql(`
  subscription AnyActivity($account: Address!) {
    activity(filter: { address: $account }) {
      nodes {
        id
      }
    }
  }
`);

export function showPortfolio(view: View, account: string, quote: string): void {
  const [list, total] = [byId('balances'), byId('total')];
  list.replaceChildren();
  total.replaceChildren();
  // Prices move by themselves, and balances only with the account's activity.
  const refresh = poll(view, PORTFOLIO, { account, quote }, (data) => {
    const { holdings, totalValue, unpricedCount } = data.account.portfolio!;
    if (holdings.length === 0)
      return view.showError('This account does not exist, or the gateway has not seen it.');
    total.replaceChildren(
      element('strong', '', `${amount(totalValue, 2)} ${assetCode(quote)}`),
      element('small', '', unpricedCount > 0 ? `${unpricedCount} unpriced` : ''),
    );
    const rows = holdings.map(({ kind, display, asset, token, value, ...held }) => {
      const row = element(
        'li',
        '',
        element(
          'b',
          '',
          display.symbol ?? short(token?.id ?? 'Pool'),
          element('small', '', kind === 'CONTRACT_TOKEN' ? ' contract' : ''),
        ),
        element('span', 'number', held.amount ? amount(held.amount, 4, 4) : `${held.units} units`),
        element('small', 'number', value ? amount(value, 2) : '–'),
      );
      // Anybody can issue a token under any symbol: the id tells them apart.
      return Object.assign(row, { title: asset?.id ?? token?.id ?? '' });
    });
    list.replaceChildren(...rows);
  });
  // Its errors are the query's too, and a batch must not clear those.
  subscribe(
    { ...view, showError() {} },
    ANY_ACTIVITY,
    () => ({ account }),
    ({ activity }) => {
      if (activity.nodes.length > 0) refresh();
    },
  );
}
