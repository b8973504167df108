import type { ArgBuilder, ArgumentRef, ObjectRef, OutputType } from '@pothos/core';
import {
  DEFAULT_PAGE_SIZE,
  MAX_PAGE_SIZE,
  type Order as OrderValue,
  type Page,
} from '../resolvers/paging.ts';
import type { Types } from './builder.ts';
import { enumType, field, type Field, objectType, optional } from './fields.ts';

const Order = enumType('Order', 'The direction of a list.', {
  ASC: 'Ascending: for history, oldest first.',
  DESC: 'Descending: for history, newest first.',
});

const PageInfo = objectType<Page<unknown>>('PageInfo', 'Where a page lies in its list.', {
  hasNextPage: field('Boolean', 'Whether the list has a record after this page.', (page) =>
    page.hasNextPage(),
  ),
  hasPreviousPage: field('Boolean', 'Whether the list has a record before this page.', (page) =>
    page.hasPreviousPage(),
  ),
  startCursor: optional('String', "The first record's cursor; null for an empty page.", (page) =>
    cursorAt(page, 0),
  ),
  endCursor: optional('String', "The last record's cursor; null for an empty page.", (page) =>
    cursorAt(page, -1),
  ),
});

function cursorAt(page: Page<unknown>, place: number): string | null {
  return page.nodes.length === 0 ? null : page.cursorOf(page.nodes.at(place));
}

export type NodeType = OutputType<Types> & { name: string };

/** A field of a type that is known only at run time, so that its resolver cannot be checked against it. */
export function nodeField<Parent>(
  type: NodeType | [NodeType],
  description: string,
  resolve: (parent: Parent) => unknown,
): Field<Parent> {
  return { type, nullable: false, description, resolve };
}

/** Relay's connection and edge types for a kind of record. */
export function connectionType<Item>(node: NodeType, name: string = node.name): ObjectRef<Types, Page<Item>> {
  const Edge = objectType<{ item: Item; page: Page<Item> }>(
    `${name}Edge`,
    `One \`${node.name}\` with its cursor.`,
    {
      cursor: field('String', 'For `after` or `before`.', ({ item, page }) => page.cursorOf(item)),
      node: nodeField(node, 'The record.', ({ item }) => item),
    },
  );
  return objectType<Page<Item>>(`${name}Connection`, `A page of \`${node.name}\` records.`, {
    nodes: nodeField([node], 'The records.', ({ nodes }) => nodes),
    edges: field([Edge], 'The records with their cursors.', (page) =>
      page.nodes.map((item) => ({ item, page })),
    ),
    pageInfo: field(PageInfo, 'Where this page lies in the list.', (page) => page),
  });
}

type Argument<T> = ArgumentRef<Types, T | null | undefined>;

export function pageArguments(
  arg: ArgBuilder<Types>,
  defaultOrder: OrderValue = 'DESC',
): {
  first: Argument<number>;
  after: Argument<string>;
  last: Argument<number>;
  before: Argument<string>;
  order: Argument<OrderValue>;
} {
  return {
    first: arg.int({
      description: `How many records from the start: ${DEFAULT_PAGE_SIZE} unless given, ${MAX_PAGE_SIZE} at most.`,
    }),
    after: arg.string({ description: 'Only records that follow this cursor in `order`.' }),
    last: arg.int({
      description: `How many records from the end, in place of \`first\`: ${MAX_PAGE_SIZE} at most.`,
    }),
    before: arg.string({ description: 'Only records that precede this cursor in `order`.' }),
    order: arg({ type: Order, defaultValue: defaultOrder, description: 'The direction of the list.' }),
  } as never;
}
