// Walks the schema, so that a new type cannot go wrong in clients' caches unnoticed. Each failure says what to do.
import { readFileSync } from 'node:fs';
import {
  getNamedType,
  isIntrospectionType,
  isObjectType,
  isRequiredArgument,
  isScalarType,
  isSpecifiedScalarType,
} from 'graphql';
import { expect, test } from 'vitest';
import { plugin as schemaFacts } from '../../scripts/codegen/schema-facts.ts';
import { keyOf } from '../../src/client/identity.ts';
import { scalars } from '../../src/client/index.ts';
import { printInReadingOrder } from '../../src/schema/reading-order.ts';
import { buildSchema } from '../../src/schema/schema.ts';

const schema = buildSchema();
const types = Object.values(schema.getTypeMap()).filter(
  (type) => !isIntrospectionType(type) && !isSpecifiedScalarType(type),
);
const objects = types.filter(isObjectType);
const names = (list: readonly { name: string }[]) => list.map(({ name }) => name);
const read = (path: string) => readFileSync(new URL(`../../${path}`, import.meta.url), 'utf8');

/** They belong to an API key, and are fetched again through `webhook(id:)`. */
const NOT_NODES = ['Webhook', 'WebhookDelivery'];

test('a type with an `id` is a Node', () => {
  const forgotten = objects.filter((type) => {
    const { id, nodeId } = type.getFields();
    return id && !id.deprecationReason && !nodeId && !NOT_NODES.includes(type.name);
  });
  expect(
    names(forgotten),
    'Caches take all objects of one type and `id` for the same. If every field of this type follows from its id and ' +
      "that field's own arguments, add a line for it to src/schema/relay/nodes.ts. If any depends on a filter or a parent, " +
      'or the id is that of something else, call the field by another name, such as `cursor` or `tokenId`',
  ).toEqual([]);
});

test('the packaged caches go by `id` exactly where it is not deprecated', () => {
  const wrong = objects.filter((type) => {
    const { id } = type.getFields();
    return id && !!id.deprecationReason !== (keyOf(type.name, { id: '1' }) === null);
  });
  expect(names(wrong), 'Tell src/client/identity.ts about this type').toEqual([]);
});

test("a trade's deprecated fields never share a key with their other way round", () => {
  for (const { name, deprecationReason } of Object.values(
    objects.find(({ name }) => name === 'Trade')!.getFields(),
  )) {
    const apart = keyOf('Trade', { [name]: true, id: '1' }) !== keyOf('Trade', { [name]: false, id: '1' });
    expect(apart, `See SAME_FROM_BOTH_SIDES in src/client/identity.ts for Trade.${name}`).toBe(
      !!deprecationReason,
    );
  }
});

test('a field that takes a cursor gives a connection, whose pages the caches can join', () => {
  const odd = objects
    .filter((type) => type !== schema.getSubscriptionType() && type !== schema.getMutationType())
    .flatMap((type) =>
      Object.values(type.getFields())
        .filter(
          ({ args, type }) =>
            names(args).includes('after') && !getNamedType(type).name.endsWith('Connection'),
        )
        .map(({ name }) => `${type.name}.${name}`),
    );
  expect(odd, 'Use `connectionType` from src/schema/connections.ts').toEqual([]);
});

test('the scalar map has every scalar', () => {
  expect(Object.keys(scalars).sort(), 'Add it to src/client/scalars.ts').toEqual(
    names(types.filter(isScalarType)).sort(),
  );
});

test("the client's tables and schema.graphql are up to date", () => {
  expect(read('src/client/generated/schema-facts.ts') === schemaFacts(schema), 'Run `npm run codegen`').toBe(
    true,
  );
  expect(read('schema.graphql') === `${printInReadingOrder(schema)}\n`, 'Run `npm run codegen`').toBe(true);
});

test('schema.graphql begins with Query, and required arguments come first', () => {
  expect(/^(type|input|enum|scalar|interface|union|directive) \S+/m.exec(read('schema.graphql'))![0]).toBe(
    'type Query',
  );
  for (const { name, args } of objects.flatMap((type) => Object.values(type.getFields())))
    expect(args.map((arg) => (isRequiredArgument(arg) ? '!' : '?')).join(''), name).toMatch(/^!*\?*$/);
});
