import { amount, assetCode, clock, short } from './format.ts';
import { query, subscribe, type View } from './gateway.ts';
import type { TransferRowFragment } from './generated/graphql.ts';
import { graphql } from './generated/index.ts';
import { byId, element, pushRows } from './page.ts';

const BALANCES = graphql(`
  subscription Balances($account: Address!) {
    account(id: $account) {
      balances {
        asset {
          id
        }
        balance
      }
    }
  }
`);

graphql(`
  fragment TransferRow on Transfer {
    id
    kind
    from
    to
    amount
    units
    memo
    createdAt
    asset {
      id
    }
    token {
      id
      token {
        symbol
      }
    }
  }
`);

const EARLIER_TRANSFERS = graphql(`
  query EarlierTransfers($account: Address!, $cursor: String!) {
    transfers(filter: { addresses: [$account] }, first: 12, order: DESC, after: $cursor) {
      nodes {
        ...TransferRow
      }
    }
  }
`);

const NEW_TRANSFERS = graphql(`
  subscription NewTransfers($account: Address!, $cursor: String) {
    transfers(filter: { addresses: [$account] }, after: $cursor) {
      cursor
      nodes {
        ...TransferRow
      }
    }
  }
`);

export function showBalances(view: View, account: string): void {
  const list = byId('balances');
  list.replaceChildren();
  subscribe(
    view,
    BALANCES,
    () => ({ account }),
    (data) => {
      if (!data.account) view.showError('This account does not exist, or the gateway has not seen it.');
      const rows = (data.account?.balances ?? []).toReversed().flatMap(({ asset, balance }) => {
        if (!asset) return [];
        const row = element(
          'li',
          '',
          element('b', '', assetCode(asset.id)),
          element('span', 'number', amount(balance, 4, 4)),
        );
        // Anybody can issue an asset under any code: the issuer tells them apart.
        return Object.assign(row, { title: `${balance} ${asset.id}` });
      });
      list.replaceChildren(...rows);
    },
  );
}

function transferRow(account: string, transfer: TransferRowFragment): HTMLElement {
  const { id, kind, from, to, asset, token, memo, createdAt } = transfer;
  const received = to === account;
  const other = received ? from : to;
  const symbol = asset ? assetCode(asset.id) : (token.token?.symbol ?? short(token.id));
  const size = transfer.amount ? amount(transfer.amount, 4) : `${transfer.units} units of`;
  const row = element(
    'li',
    '',
    element('span', '', other ? `${received ? 'From' : 'To'} ${short(other)}` : kind.toLowerCase()),
    element('span', received ? 'number up' : 'number', `${received ? '+' : '−'}${size} ${symbol}`),
    element('small', '', memo ?? ''),
    element('small', 'number', clock(createdAt)),
  );
  row.dataset.id = id;
  return Object.assign(row, { title: asset?.id ?? token.id });
}

export function showTransfers(view: View, account: string): void {
  const list = byId('transfers');
  const rowsOf = (nodes: TransferRowFragment[]): HTMLElement[] =>
    nodes.map((node) => transferRow(account, node));
  list.replaceChildren();
  let cursor: string | null = null;
  subscribe(
    view,
    NEW_TRANSFERS,
    () => ({ account, cursor }),
    ({ transfers }) => {
      // The first batch is empty, and its cursor parts the past from the stream with no gap and no overlap.
      if (cursor === null) {
        query(view, EARLIER_TRANSFERS, { account, cursor: transfers.cursor }, (past) =>
          list.append(...rowsOf(past.transfers.nodes)),
        );
      }
      cursor = transfers.cursor;
      pushRows(list, rowsOf(transfers.nodes));
    },
  );
}
