import type { InterfaceRef } from '@pothos/core';
import { snakeCase } from '../stellar/text.ts';
import { builder, type Types } from './builder.ts';
import { enumType, type Fields, toPothos } from './fields.ts';

export interface Variant<Parent> {
  description: string;
  fields: Fields<Parent>;
}

/** `path_payment` and `pathPayment` both give `PathPayment`. */
function pascalCase(name: string): string {
  return snakeCase(name).replace(/(?:^|_)(.)/g, (_, letter: string) => letter.toUpperCase());
}

export function variantName(base: string, kind: string): string {
  return pascalCase(kind) + base;
}

/**
 * Defines a type for each kind of an interface, and returns the enum of the kinds. A field that is nullable in
 * one of them is made so in all, since GraphQL would otherwise refuse to select it on both without aliases.
 */
export function defineVariants<Parent, Kind extends string>(
  base: InterfaceRef<Types, Parent>,
  variants: Record<Kind, Variant<never>>,
): PothosSchemaTypes.EnumRef<Types, Kind> {
  const all = Object.entries<Variant<never>>(variants);
  const nullable = new Set(
    all.flatMap(([, { fields }]) => Object.keys(fields).filter((name) => fields[name]!.nullable)),
  );
  for (const [kind, { description, fields }] of all) {
    const widened = Object.entries(fields).map(
      ([name, field]) => [name, { ...field, nullable: nullable.has(name) }] as const,
    );
    builder
      .objectRef<Parent>(variantName(base.name, kind))
      .implement({ description, interfaces: [base] as never, fields: toPothos(Object.fromEntries(widened)) });
  }
  const descriptions = Object.fromEntries(all.map(([kind, { description }]) => [kind, description]));
  return enumType(
    `${base.name}Type`,
    `The kinds of \`${base.name}\`, by Horizon's names.`,
    descriptions as Record<Kind, string>,
  );
}
