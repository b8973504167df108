import type { FieldMap, InterfaceRef, ObjectRef } from '@pothos/core';
import { builder, type ObjectFields, type Types } from './builder.ts';
import { enumType } from './enums.ts';

/**
 * One kind of an interface's rows. A field that is nullable in one kind must be so in all that have it, or GraphQL
 * refuses to select it on both without aliases.
 */
export interface Variant<Row> {
  description: string;
  fields?: (t: ObjectFields<Row>) => FieldMap;
}

/** `PATH_PAYMENT` and `Operation` give `PathPaymentOperation`. */
export function variantName(base: string, kind: string): string {
  return kind.toLowerCase().replace(/(?:^|_)(.)/g, (_, letter: string) => letter.toUpperCase()) + base;
}

/** Defines an object type for each kind of an interface, and the enum of the kinds. */
export function defineVariants<Rows extends Record<string, unknown>>(
  base: InterfaceRef<Types, unknown>,
  variants: { [Kind in keyof Rows]: Variant<Rows[Kind]> },
): {
  kinds: PothosSchemaTypes.EnumRef<Types, keyof Rows & string>;
  types: { [Kind in keyof Rows]: ObjectRef<Types, Rows[Kind]> };
} {
  const all = Object.entries(variants as Record<string, Variant<unknown>>);
  const types = all.map(([kind, { description, fields }]) => {
    const type = builder.objectRef<unknown>(variantName(base.name, kind));
    return [kind, type.implement({ description, interfaces: [base], fields: (t) => fields?.(t) ?? {} })];
  });
  const descriptions = Object.fromEntries(all.map(([kind, { description }]) => [kind, description]));
  return {
    kinds: enumType(
      `${base.name}Type`,
      `The kinds of \`${base.name}\`, by Horizon's names.`,
      descriptions as Record<keyof Rows & string, string>,
    ),
    types: Object.fromEntries(types),
  };
}
