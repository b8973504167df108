import { clock, short } from './format.ts';
import { query, subscribe, type View } from './gateway.ts';
import type { EventRowFragment } from './generated/graphql.ts';
import { graphql } from './generated/index.ts';
import { byId, element, pushRows } from './page.ts';

graphql(`
  fragment EventRow on Event {
    id
    name
    fields
    ledgerClosedAt
    topics {
      value
    }
    value {
      value
    }
  }
`);

const EARLIER_EVENTS = graphql(`
  query EarlierEvents($contract: Address!, $cursor: String!) {
    events(filter: { contracts: [$contract] }, first: 12, order: DESC, after: $cursor) {
      nodes {
        ...EventRow
      }
    }
  }
`);

const NEW_EVENTS = graphql(`
  subscription NewEvents($contract: Address!, $cursor: String) {
    events(filter: { contracts: [$contract] }, after: $cursor) {
      cursor
      nodes {
        ...EventRow
      }
    }
  }
`);

function eventRow({ id, name, fields, ledgerClosedAt, topics, value }: EventRowFragment): HTMLElement {
  // An event that the contract's spec does not declare has no names.
  const parts = fields ?? { topics: topics.map((topic) => topic.value), data: value.value };
  const details = Object.entries(parts).flatMap(([key, part]) => [
    element('dt', '', key),
    element('dd', 'number', typeof part === 'string' ? short(part) : JSON.stringify(part)),
  ]);
  const row = element(
    'li',
    '',
    element('b', '', name ?? 'Undeclared event'),
    element('small', 'number', clock(ledgerClosedAt)),
    element('dl', '', ...details),
  );
  row.dataset.id = id;
  return row;
}

export function showEvents(view: View, contract: string): void {
  const list = byId('events');
  list.replaceChildren();
  let cursor: string | null = null;
  subscribe(
    view,
    NEW_EVENTS,
    () => ({ contract, cursor }),
    ({ events }) => {
      if (cursor === null) {
        query(view, EARLIER_EVENTS, { contract, cursor: events.cursor }, (past) =>
          list.append(...past.events.nodes.map(eventRow)),
        );
      }
      cursor = events.cursor;
      pushRows(list, events.nodes.map(eventRow));
    },
  );
}
