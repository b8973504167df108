import type { ArgBuilder, InputFieldMap, InputObjectRef, InterfaceRef, ObjectRef } from '@pothos/core';
import type { OperationRow } from '../../normalize/rows/operation-row.ts';
import type { TransactionRow } from '../../normalize/rows/transaction-row.ts';
import { historyPage, pageWithin } from '../../resolvers/history.ts';
import type { Page, PageArguments } from '../../resolvers/paging.ts';
import { type Address, withBalanceOfSameId } from '../../stellar/address.ts';
import type { ActivityFilter } from '../../subjects/operations.ts';
import { type RangeFilter, refined, type Selection, selectUnder } from '../../subjects/selection.ts';
import type { Subject } from '../../subjects/subject.ts';
import { type FeedBatch, follow } from '../../subscriptions/follow.ts';
import { builder, type Types } from '../builder.ts';
import { connectionType, type NodeType, pageArguments } from '../connections.ts';
import type { Context } from '../context.ts';
import { stream } from '../streams.ts';
import type { Operation, Transaction } from './refs.ts';

type FilterFields = (t: PothosSchemaTypes.InputFieldBuilder<Types, 'InputObject'>) => InputFieldMap;
type ParentType<Parent> = ObjectRef<Types, Parent> | InterfaceRef<Types, Parent>;
type ListArguments<Filter> = PageArguments & { filter?: Filter | null };

/** With its selection, for a connection's field that speaks of the whole list. */
type SelectedPage<Item> = Page<Item> & { selection: Selection<Item> };

export interface HistoryListOptions<Item, Filter extends RangeFilter> {
  subject: Subject<Item, Filter>;
  node: NodeType;
  /** The filter's fields besides its range. */
  filter: FilterFields;
  /** Turns the filter as given into the subject's, where that takes a check or a read. */
  prepare?(given: Filter, context: Context): Filter | Promise<Filter>;
}

const rangeFields: FilterFields = (t) => ({
  fromLedger: t.int({ description: 'From this ledger on.' }),
  toLedger: t.int({ description: 'Up to and including this ledger.' }),
  fromTime: t.field({ type: 'DateTime', description: 'In ledgers that closed at or after this time.' }),
  toTime: t.field({ type: 'DateTime', description: 'In ledgers that closed before this time.' }),
});

/** The fields of a filter that take any kind of address. */
const ADDRESS_FIELDS = ['addresses', 'from', 'to'];

function withBalanceIds<Filter extends object>(filter: Filter): Filter {
  const widened = Object.entries(filter)
    .filter(([field, value]) => ADDRESS_FIELDS.includes(field) && Array.isArray(value))
    .map(([field, addresses]: [string, Address[]]) => [field, addresses.flatMap(withBalanceOfSameId)]);
  return { ...filter, ...Object.fromEntries(widened) };
}

/** The lists that have a query and a subscription, by field name. Webhooks and exports take the same filters. */
export const STREAMED_LISTS = new Map<string, HistoryList<unknown, RangeFilter>>();

/** A subject's filter and connection types, and the fields that list it. */
export class HistoryList<Item, Filter extends RangeFilter> {
  readonly subject: Subject<Item, Filter>;
  readonly node: NodeType;
  readonly filter: InputObjectRef<Types, Filter>;
  readonly connection: ObjectRef<Types, SelectedPage<Item>>;
  readonly #options: HistoryListOptions<Item, Filter>;

  constructor(options: HistoryListOptions<Item, Filter>) {
    const { node } = options;
    this.subject = options.subject;
    this.node = node;
    this.#options = options;
    this.connection = connectionType<Item, SelectedPage<Item>>(node);
    this.filter = builder.inputType(`${node.name}Filter`, {
      description:
        'Every field that is given must hold. A list matches any of its values, so an empty one matches nothing.',
      fields: (t) => ({ ...options.filter(t), ...rangeFields(t) }),
    }) as never;
  }

  /** The subject's filter for one that a client gave. */
  async prepare(given: Filter | null | undefined, context: Context): Promise<Filter> {
    const filter = withBalanceIds(given ?? ({} as Filter));
    return (await this.#options.prepare?.(filter, context)) ?? filter;
  }

  /** Adds the list to Query and to Subscription, under the subject's name. */
  atRoot(description: string): this {
    const { name } = this.subject;
    STREAMED_LISTS.set(name, this as never);
    builder.queryField(name, (t) =>
      t.field(
        this.#listField(t.arg, description, (_, args, context) => this.#page(args, {}, context)) as never,
      ),
    );

    const Batch = builder.objectRef<FeedBatch<Item>>(`${this.node.name}Batch`).implement({
      description: `The next \`${this.node.name}\` records of a stream.`,
      fields: (t) => ({
        cursor: t.string({
          description: 'Subscribe with this as `after` to go on with no gap and no repeat.',
          resolve: (batch) => batch.cursor,
        }),
        nodes: t.field({
          type: [this.node as ObjectRef<Types, unknown>],
          description: 'Oldest first. Empty in the first batch, and now and then on a quiet stream.',
          resolve: (batch) => batch.nodes,
        }),
      }),
    });
    builder.subscriptionField(name, (t) =>
      t.field({
        type: Batch,
        description: `${description} They are sent in chain order, each once.`,
        args: {
          filter: t.arg({ type: this.filter, description: 'Which records.' }),
          after: t.arg.string({
            description:
              'Replay what follows this cursor or id, then go live. "0" replays all that is held. Null starts now.',
          }),
        },
        subscribe: async (_, args, context) => {
          const { filter, after } = args as ListArguments<Filter>;
          const selection = this.subject.select(await this.prepare(filter, context), context.session.network);
          return stream(context, (signal) =>
            follow(context.gateway.feed, this.subject, selection, { after: after ?? null, signal }),
          );
        },
        resolve: (batch: FeedBatch<Item>) => batch,
      }),
    );
    return this;
  }

  /** Adds the list to a type, narrowed to that parent. */
  under<Parent>(
    type: ParentType<Parent>,
    description: string,
    narrow: (parent: Parent, context: Context) => Partial<Filter>,
    name: string = this.subject.name,
  ): this {
    return this.#addTo(type, name, description, (parent, args, context) =>
      this.#page(args, narrow(parent, context), context),
    );
  }

  /** Adds the list to a transaction, an operation, or what stands for one. Failures are not left out. */
  within(type: typeof Transaction | typeof Operation, description: string): this;
  within<Parent>(
    type: ParentType<Parent>,
    description: string,
    rowOf: (parent: Parent) => OperationRow,
  ): this;
  within<Parent>(
    type: ParentType<Parent>,
    description: string,
    rowOf = (parent: Parent) => parent as TransactionRow | OperationRow,
  ): this {
    return this.#addTo(type, this.subject.name, description, async (parent, args, context) => {
      const filter = await this.prepare(args.filter, context);
      const outcome = (filter as Pick<ActivityFilter, 'outcome'>).outcome ?? 'ANY';
      const selection = this.subject.select({ ...filter, outcome }, context.session.network);
      const page = await pageWithin(
        context.session,
        this.subject,
        await refined(selection, false),
        rowOf(parent),
        args,
      );
      return { ...page, selection };
    });
  }

  async #page(
    args: ListArguments<Filter>,
    narrowing: Partial<Filter>,
    context: Context,
  ): Promise<SelectedPage<Item>> {
    const { session } = context;
    const selection = selectUnder(
      this.subject,
      await this.prepare(args.filter, context),
      narrowing,
      session.network,
    );
    return { ...(await historyPage(session, this.subject, selection, args)), selection };
  }

  #addTo<Parent>(
    type: ParentType<Parent>,
    name: string,
    description: string,
    resolve: Resolve<Parent, Item, Filter>,
  ): this {
    if (type.kind === 'Object')
      builder.objectField(type, name, (t) => t.field(this.#listField(t.arg, description, resolve) as never));
    else
      builder.interfaceField(type, name, (t) =>
        t.field(this.#listField(t.arg, description, resolve) as never),
      );
    return this;
  }

  #listField<Parent>(
    arg: ArgBuilder<Types>,
    description: string,
    resolve: Resolve<Parent, Item, Filter>,
  ): object {
    const filter = arg({ type: this.filter, description: 'Which records.' });
    return { type: this.connection, description, args: { filter, ...pageArguments(arg) }, resolve };
  }
}

type Resolve<Parent, Item, Filter> = (
  parent: Parent,
  args: ListArguments<Filter>,
  context: Context,
) => Promise<SelectedPage<Item>>;
