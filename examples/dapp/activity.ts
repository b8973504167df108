import { amount, clock, short } from './format.ts';
import { query, subscribe, type View } from './gateway.ts';
import type { ActivityKind, ActivityRowFragment } from './generated/graphql.ts';
import { graphql } from './generated/index.ts';
import { byId, element, pushRows } from './page.ts';

graphql(`
  fragment ActivityRow on Activity {
    id
    kind
    successful
    counterparty
    createdAt
    transaction {
      id
      memo
    }
    changes {
      token {
        id
      }
      units
      amount
      display {
        symbol
      }
    }
  }
`);

const EARLIER_ACTIVITY = graphql(`
  query EarlierActivity($account: Address!, $cursor: String!) {
    activity(filter: { address: $account }, first: 12, order: DESC, after: $cursor) {
      nodes {
        ...ActivityRow
      }
    }
  }
`);

const NEW_ACTIVITY = graphql(`
  subscription NewActivity($account: Address!, $cursor: String) {
    activity(filter: { address: $account }, after: $cursor) {
      cursor
      nodes {
        ...ActivityRow
      }
    }
  }
`);

/** Any other kind reads well enough as it is. */
const WORDS: Partial<Record<ActivityKind, string>> = { SENT: 'To', RECEIVED: 'From', CONTRACT_CALL: 'Call' };

function changeLine({ token, display, ...change }: ActivityRowFragment['changes'][number]): HTMLElement {
  const isLoss = change.units.startsWith('-');
  const size = change.amount
    ? amount(change.amount.replace('-', ''), 4)
    : `${change.units.replace('-', '')} units of`;
  const text = `${isLoss ? '−' : '+'}${size} ${display.symbol ?? short(token.id)}`;
  return Object.assign(element('div', isLoss ? '' : 'up', text), { title: token.id });
}

function activityRow({
  id,
  kind,
  successful,
  counterparty,
  createdAt,
  transaction,
  changes,
}: ActivityRowFragment): HTMLElement {
  const words = (counterparty && WORDS[kind]) ?? kind[0] + kind.slice(1).toLowerCase().replaceAll('_', ' ');
  const row = element(
    'li',
    '',
    element('span', successful ? '' : 'down', `${words} ${short(counterparty ?? '')}`),
    element('span', 'number', ...changes.toReversed().map(changeLine)),
    // The memo of a fill is that of whoever took the offer.
    element('small', '', kind === 'OFFER_FILLED' ? '' : (transaction.memo ?? '')),
    element('small', 'number', clock(createdAt)),
  );
  row.dataset.id = id;
  return row;
}

export function showActivity(view: View, account: string): void {
  const list = byId('activity');
  list.replaceChildren();
  let cursor: string | null = null;
  subscribe(
    view,
    NEW_ACTIVITY,
    () => ({ account, cursor }),
    ({ activity }) => {
      // The first batch is empty, and its cursor parts the past from the stream with no gap and no overlap.
      if (cursor === null) {
        query(view, EARLIER_ACTIVITY, { account, cursor: activity.cursor }, (past) =>
          list.append(...past.activity.nodes.map(activityRow)),
        );
      }
      cursor = activity.cursor;
      pushRows(list, activity.nodes.map(activityRow));
    },
  );
}
