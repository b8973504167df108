import { amount, short } from './format.ts';
import { query, type View } from './gateway.ts';
import type { SearchQuery } from './generated/graphql.ts';
import { graphql } from './generated/index.ts';
import { byId, element } from './page.ts';

// `id` has another type in each, so one query can select it on several only under aliases.
const SEARCH = graphql(`
  query Search($text: String!, $quote: AssetId!) {
    search(text: $text) {
      __typename
      ... on Account {
        address: id
      }
      ... on Contract {
        address: id
      }
      ... on Asset {
        assetId: id
        display {
          symbol
        }
        issuer {
          id
        }
        price(quote: $quote) {
          price
          quote {
            id
            display {
              symbol
            }
          }
        }
      }
      ... on Ledger {
        sequence
        closedAt
        successfulTransactionCount
      }
      ... on Transaction {
        hash
        successful
        ledgerSequence
      }
    }
  }
`);

type Found = NonNullable<SearchQuery['search']>[number];

/** A button that puts a value into one of the page's inputs. */
function opens(id: string, value: string, label: string): HTMLElement {
  const button = element('button', '', label);
  button.addEventListener('click', () => {
    Object.assign(byId(id), { value }).dispatchEvent(new Event('change'));
    byId('found').replaceChildren();
  });
  return button;
}

function describe(found: Found): Node | string {
  switch (found.__typename) {
    case 'Account':
      return opens('account', found.address, `Show ${short(found.address)}`);
    case 'Contract':
      return opens('contract', found.address, `Show ${short(found.address)}`);
    case 'Asset': {
      const { display, issuer, price } = found;
      const worth = price ? `${amount(price.price, 4)} ${price.quote.display.symbol}` : 'no price';
      return `${display.symbol}${issuer ? ` of ${short(issuer.id)}` : ''}: ${worth}`;
    }
    case 'Ledger':
      return `${found.sequence}: ${found.successfulTransactionCount} transactions, ${found.closedAt}`;
    case 'Transaction':
      return `${found.hash.slice(0, 8)}… ${found.successful ? 'succeeded' : 'failed'} in ledger ${found.ledgerSequence}`;
    default:
      return '';
  }
}

export function showSearch(view: View, text: string, quote: string): void {
  const list = byId('found');
  list.replaceChildren();
  if (text.trim() === '') return;
  query(view, SEARCH, { text, quote }, ({ search }) => {
    const rows = (search ?? []).map((found) =>
      element('li', '', element('small', '', found.__typename), describe(found)),
    );
    list.replaceChildren(...(rows.length > 0 ? rows : [element('li', '', 'Nothing here goes by that.')]));
  });
}
