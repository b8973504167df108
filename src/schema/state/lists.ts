import type { ArgBuilder, ArgumentRef, InputFieldMap, InputObjectRef, ObjectRef } from '@pothos/core';
import type { PageArguments } from '../../resolvers/paging.ts';
import type { Session } from '../../resolvers/session.ts';
import type { StatePage } from '../../resolvers/state/list.ts';
import { type Address, unmuxed } from '../../stellar/address.ts';
import { builder, type Types } from '../builder.ts';
import { connectionType, type NodeType, pageArguments } from '../connections.ts';
import { expectAddress } from '../handles.ts';
import { asOfFields } from './as-of.ts';

export function stateConnection<Item>(node: NodeType): ObjectRef<Types, StatePage<Item>> {
  const connection = connectionType<Item>(node) as unknown as ObjectRef<Types, StatePage<Item>>;
  builder.objectFields(connection, asOfFields);
  return connection;
}

/** The account behind an address in a filter. */
export function accountIn(address: Address | null | undefined): Address | null {
  return address ? unmuxed(expectAddress(address, 'GM', 'an account')) : null;
}

interface Options<Item, Filter> {
  node: NodeType;
  filter: (t: PothosSchemaTypes.InputFieldBuilder<Types, 'InputObject'>) => InputFieldMap;
  /** `narrowing` is a parent's own filter, which must hold too. */
  page: (session: Session, page: PageArguments, given: Filter, narrowing: Filter) => Promise<StatePage<Item>>;
}

/** A kind of entry's filter and connection types, and the fields that list it. */
export class EntryList<Item, Filter extends object> {
  readonly #connection: ObjectRef<Types, StatePage<Item>>;
  readonly #filter: InputObjectRef<Types, Filter>;
  readonly #page: Options<Item, Filter>['page'];

  constructor({ node, filter, page }: Options<Item, Filter>) {
    this.#connection = stateConnection<Item>(node);
    this.#filter = builder.inputType(`${node.name}Filter`, {
      description: 'Every field that is given must hold.',
      fields: filter,
    }) as InputObjectRef<Types, Filter>;
    this.#page = page;
  }

  #arguments(
    arg: ArgBuilder<Types>,
  ): ReturnType<typeof pageArguments> & { filter: ArgumentRef<Types, unknown> } {
    return { filter: arg({ type: this.#filter, description: 'Which records.' }), ...pageArguments(arg) };
  }

  atRoot(name: string, description: string): this {
    builder.queryField(name, (t) =>
      t.field({
        type: this.#connection,
        description,
        args: this.#arguments(t.arg),
        resolve: (_, { filter, ...page }, { session }) =>
          this.#page(session, page, (filter ?? {}) as Filter, {} as Filter),
      }),
    );
    return this;
  }

  under<Parent>(
    type: ObjectRef<Types, Parent>,
    name: string,
    description: string,
    narrow: (parent: Parent) => Filter,
  ): this {
    builder.objectField(type, name, (t) =>
      t.field({
        type: this.#connection,
        description,
        args: this.#arguments(t.arg),
        resolve: (parent, { filter, ...page }, { session }) =>
          this.#page(session, page, (filter ?? {}) as Filter, narrow(parent as Parent)),
      }),
    );
    return this;
  }
}
