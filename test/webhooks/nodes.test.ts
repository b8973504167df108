import * as fc from 'fast-check';
import { type FieldNode, type GraphQLInterfaceType, type OperationDefinitionNode, parse } from 'graphql';
import { expect, test } from 'vitest';
import { listOf, readFilter, writeFilter } from '../../src/schema/nodes/filters.ts';
import { defaultShape, NODE_KINDS } from '../../src/schema/nodes/kinds.ts';
import { Shape } from '../../src/schema/nodes/shape.ts';
import { buildSchema } from '../../src/schema/schema.ts';
import { alice, USD } from '../simulator/every-operation.ts';

const schema = buildSchema();

test.for(NODE_KINDS)("the default shape of %s passes as a user's own selection", (kind) => {
  const shape = new Shape(schema, kind, new Shape(schema, kind, null).text);
  expect(() => shape.checkCost(undefined)).not.toThrow();
});

test.for(['operations', 'effects'] as const)(
  'every field offered to %s belongs to one of their types',
  (kind) => {
    const [offered] = parse(`{ ${defaultShape(kind).variantFields} }`)
      .definitions as OperationDefinitionNode[];
    const variants = schema.getPossibleTypes(schema.getType(listOf(kind).node.name) as GraphQLInterfaceType);
    const names = (offered!.selectionSet.selections as FieldNode[]).map(({ name }) => name.value);
    expect(names.filter((name) => !variants.some((variant) => name in variant.getFields()))).toEqual([]);
  },
);

test('a filter that is stored as JSON means the same when it is read again', async () => {
  const scalar = fc.oneof(
    fc.string({ unit: 'binary', maxLength: 6 }),
    fc.constantFrom('transfer', '*', '12', 'cafe', 'AAAAAQ==', alice, true, null),
    fc.constantFrom(
      { symbol: 'a' },
      { string: 'b' },
      { void: null },
      { xdr: 'AAAAFA==' },
      { number: `${2n ** 255n}` },
    ),
    fc.maxSafeInteger(),
    fc.integer(),
  );
  const value = fc.oneof(
    scalar,
    fc.array(scalar, { maxLength: 2 }),
    fc.tuple(fc.tuple(scalar), fc.boolean()),
  );
  const roundTrip = (kind: (typeof NODE_KINDS)[number], json: unknown) => {
    const filter = readFilter(schema, kind, json);
    expect(readFilter(schema, kind, JSON.parse(JSON.stringify(writeFilter(schema, kind, filter))))).toEqual(
      filter,
    );
  };
  await fc.assert(
    fc.property(value, (given) => {
      fc.pre(given !== null);
      roundTrip('events', { topics: [[given, '*', '**']] });
      roundTrip('storageChanges', { keys: [given], kinds: ['UPDATED'] });
    }),
    { seed: 6, numRuns: 300 },
  );
  roundTrip('transfers', {
    minAmount: '1.5',
    muxedIds: [`${2n ** 64n - 1n}`],
    fromTime: '2026-01-02',
    memos: null,
  });
  roundTrip('trades', { pair: { base: 'XLM', counter: USD }, types: ['LIQUIDITY_POOL'] });
});
