import type { ArgBuilder, ArgumentRef, ObjectRef, OutputType } from '@pothos/core';
import {
  DEFAULT_PAGE_SIZE,
  MAX_PAGE_SIZE,
  MOST_COUNTED,
  type Order as OrderValue,
  type Page,
} from '../resolvers/paging.ts';
import { builder, type Types } from './builder.ts';
import { enumType } from './enums.ts';

const Order = enumType('Order', 'The direction of a list.', {
  ASC: 'Ascending: for history, oldest first.',
  DESC: 'Descending: for history, newest first.',
});

const PageInfo = builder.objectRef<Page<unknown>>('PageInfo').implement({
  description: 'Where a page lies in its list.',
  fields: (t) => ({
    hasNextPage: t.boolean({
      description: 'Whether the list has a record after this page.',
      resolve: (page) => page.hasNextPage(),
    }),
    hasPreviousPage: t.boolean({
      description: 'Whether the list has a record before this page.',
      resolve: (page) => page.hasPreviousPage(),
    }),
    startCursor: t.string({
      nullable: true,
      description: "The first record's cursor; null for an empty page.",
      resolve: (page) => cursorAt(page, 0),
    }),
    endCursor: t.string({
      nullable: true,
      description: "The last record's cursor; null for an empty page.",
      resolve: (page) => cursorAt(page, -1),
    }),
  }),
});

function cursorAt(page: Page<unknown>, place: number): string | null {
  return page.nodes.length === 0 ? null : page.cursorOf(page.nodes.at(place));
}

export type NodeType = OutputType<Types> & { name: string };

/** Relay's connection and edge types for a kind of record. */
export function connectionType<Item, Shape extends Page<Item> = Page<Item>>(
  node: NodeType,
  name: string = node.name,
): ObjectRef<Types, Shape> {
  // Pothos cannot check a resolver against a type parameter.
  const nodeRef = node as ObjectRef<Types, unknown>;
  const Edge = builder.objectRef<{ item: Item; page: Page<Item> }>(`${name}Edge`).implement({
    description: `One \`${node.name}\` with its cursor.`,
    fields: (t) => ({
      cursor: t.string({
        description: 'For `after` or `before`.',
        resolve: ({ item, page }) => page.cursorOf(item),
      }),
      node: t.field({ type: nodeRef, description: 'The record.', resolve: ({ item }) => item }),
    }),
  });
  return builder.objectRef<Shape>(`${name}Connection`).implement({
    description: `A page of \`${node.name}\` records.`,
    fields: (t) => ({
      nodes: t.field({ type: [nodeRef], description: 'The records.', resolve: ({ nodes }) => nodes }),
      edges: t.field({
        type: [Edge],
        description: 'The records with their cursors.',
        resolve: (page: Page<Item>) => page.nodes.map((item) => ({ item, page })),
      }),
      pageInfo: t.field({
        type: PageInfo,
        description: 'Where this page lies in the list.',
        resolve: (page) => page,
      }),
      totalCount: t.int({
        nullable: true,
        description: `How many records all the pages hold, counted up to ${MOST_COUNTED}; null, with an error, if they cannot be read.`,
        extensions: { cost: () => MOST_COUNTED },
        resolve: async (page) => Math.min(await page.count(), MOST_COUNTED),
      }),
      totalCountIsExact: t.boolean({
        nullable: true,
        description: 'False if there are more records than `totalCount`; null where that is.',
        extensions: { cost: () => MOST_COUNTED },
        resolve: async (page) => (await page.count()) <= MOST_COUNTED,
      }),
    }),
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
  };
}
