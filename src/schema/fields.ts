// A short form for the hundreds of fields that take no arguments.
import type { FieldMap, MaybePromise, ObjectRef, ShapeFromTypeParam, TypeParam } from '@pothos/core';
import { snakeCase } from '../stellar/text.ts';
import { builder, type Types } from './builder.ts';
import type { Context } from './context.ts';

type Output = TypeParam<Types>;
type Shape<Type extends Output> = ShapeFromTypeParam<Types, Type, false>;

export interface Field<Parent> {
  type: Output;
  nullable: boolean;
  description: string;
  resolve: (parent: Parent, context: Context) => unknown;
}

export type Fields<Parent> = Record<string, Field<Parent>>;

export function field<Parent, Type extends Output>(
  type: Type,
  description: string,
  resolve: (parent: Parent, context: Context) => MaybePromise<Shape<Type>>,
): Field<Parent> {
  return { type, nullable: false, description, resolve };
}

/** A field that can be null. Its description says what null means. */
export function optional<Parent, Type extends Output>(
  type: Type,
  description: string,
  resolve: (parent: Parent, context: Context) => MaybePromise<Shape<Type> | null | undefined>,
): Field<Parent> {
  return { type, nullable: true, description, resolve };
}

/** GraphQL's own ID type does not take a bigint. */
function resolverOf<Parent>(
  type: Output,
  resolve: Field<Parent>['resolve'],
): (parent: Parent, args: unknown, context: Context) => unknown {
  if (type !== 'ID') return (parent, _, context) => resolve(parent, context);
  return (parent, _, context) => {
    const id = resolve(parent, context);
    return typeof id === 'bigint' ? id.toString() : id;
  };
}

/** Fields in the form that Pothos takes. `field` and `optional` have already checked their types. */
export function toPothos<Parent>(
  fields: Fields<Parent>,
): (t: { field(options: never): unknown }) => FieldMap {
  return (t) =>
    Object.fromEntries(
      Object.entries(fields).map(([name, { resolve, ...options }]) => [
        name,
        t.field({ ...options, resolve: resolverOf(options.type, resolve) } as never),
      ]),
    ) as FieldMap;
}

export function objectType<Parent>(
  name: string,
  description: string,
  fields: Fields<Parent>,
): ObjectRef<Types, Parent> {
  return builder.objectRef<Parent>(name).implement({ description, fields: toPothos(fields) });
}

export function addFields<Parent>(type: ObjectRef<Types, Parent>, fields: Fields<NoInfer<Parent>>): void {
  builder.objectFields(type, toPothos(fields) as never);
}

/** An enum whose values are named after ours, in capitals: `{ accountMerge: '…' }` gives ACCOUNT_MERGE. */
export function enumType<Value extends string>(
  name: string,
  description: string,
  values: Record<Value, string>,
  nameOf: (value: Value) => string = (value) => value,
): PothosSchemaTypes.EnumRef<Types, Value> {
  const entries = (Object.keys(values) as Value[]).map((value) => {
    const label = nameOf(value);
    return [
      /[a-z]/.test(label) ? snakeCase(label).toUpperCase() : label,
      { value, description: values[value] },
    ];
  });
  return builder.enumType(name, { description, values: Object.fromEntries(entries) as {} }) as never;
}
