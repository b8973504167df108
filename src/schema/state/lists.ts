import type { ArgBuilder, InputFieldMap, ObjectRef } from '@pothos/core';
import type { PageArguments } from '../../resolvers/paging.ts';
import type { Session } from '../../resolvers/session.ts';
import type { StatePage } from '../../resolvers/state/list.ts';
import { type Address, unmuxed } from '../../stellar/address.ts';
import { builder, type Types } from '../builder.ts';
import { connectionType, type NodeType, pageArguments } from '../connections.ts';
import type { Context } from '../context.ts';
import { addFields } from '../fields.ts';
import { expectAddress } from '../handles.ts';
import { asOfField } from './as-of.ts';

export function stateConnection<Item>(node: NodeType): ObjectRef<Types, StatePage<Item>> {
  const connection = connectionType<Item>(node) as unknown as ObjectRef<Types, StatePage<Item>>;
  addFields(connection, asOfField);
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
  readonly #field: <Parent>(
    arg: ArgBuilder<Types>,
    description: string,
    narrow: (parent: Parent) => Filter,
  ) => never;

  constructor({ node, filter, page }: Options<Item, Filter>) {
    const type = stateConnection<Item>(node);
    const filterType = builder.inputType(`${node.name}Filter`, {
      description: 'Every field that is given must hold.',
      fields: filter,
    });
    this.#field = (arg, description, narrow) =>
      ({
        type,
        description,
        args: { filter: arg({ type: filterType, description: 'Which records.' }), ...pageArguments(arg) },
        resolve: (parent: never, args: PageArguments & { filter?: Filter | null }, { session }: Context) =>
          page(session, args, args.filter ?? ({} as Filter), narrow(parent)),
      }) as never;
  }

  atRoot(name: string, description: string): this {
    builder.queryField(name, (t) => t.field(this.#field(t.arg, description, () => ({}) as Filter)));
    return this;
  }

  under<Parent>(
    type: ObjectRef<Types, Parent>,
    name: string,
    description: string,
    narrow: (parent: Parent) => Filter,
  ): this {
    builder.objectField(type, name, (t) => t.field(this.#field(t.arg, description, narrow)));
    return this;
  }
}
