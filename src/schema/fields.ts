// A short form for the hundreds of fields that take no arguments.
import type { FieldMap, MaybePromise, ObjectRef, ShapeFromTypeParam, TypeParam } from '@pothos/core';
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

export { enumType } from './enums.ts';
