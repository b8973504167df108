import { readFileSync } from 'node:fs';
import {
  buildSchema as parseSchema,
  findBreakingChanges,
  type GraphQLField,
  isEnumType,
  isInterfaceType,
  isIntrospectionType,
  isSpecifiedScalarType,
  validateSchema,
} from 'graphql';
import { expect, test } from 'vitest';
import { buildSchema } from '../../src/schema/schema.ts';
import { releases } from '../support/releases.ts';

const schema = buildSchema();
const types = Object.values(schema.getTypeMap()).filter(
  (type) => !isIntrospectionType(type) && !isSpecifiedScalarType(type),
);

test('the schema is valid, and everything in it has a description', () => {
  expect(validateSchema(schema)).toEqual([]);
  const undescribed = types.flatMap((type) => {
    const members = isEnumType(type)
      ? type.getValues()
      : 'getFields' in type
        ? Object.values(type.getFields())
        : [];
    const parts = members.flatMap((member) => [
      member,
      ...((member as GraphQLField<unknown, unknown>).args ?? []),
    ]);
    return [type, ...parts]
      .filter(({ description }) => !description)
      .map(({ name }) => `${type.name}.${name}`);
  });
  expect(undescribed).toEqual([]);
});

test('fields of one name can be selected together on all types of an interface', () => {
  // The types of `Node` have nothing else in common.
  for (const base of types.filter(isInterfaceType).filter(({ name }) => name !== 'Node')) {
    const fields = schema.getPossibleTypes(base).flatMap((type) => Object.values(type.getFields()));
    const mixed = [...Map.groupBy(fields, ({ name }) => name)].filter(
      ([, same]) => new Set(same.map(({ type }) => String(type))).size > 1,
    );
    expect(mixed.map(([name]) => `${base.name}.${name}`)).toEqual([]);
  }
});

test.each(releases())('nothing breaks a client of release $version', ({ folder }) => {
  const released = parseSchema(readFileSync(new URL('schema.graphql', folder), 'utf8'));
  expect(findBreakingChanges(released, schema)).toEqual([]);
});
