import {
  buildSchema as schemaFrom,
  getIntrospectionQuery,
  getOperationAST,
  getVariableValues,
  type GraphQLSchema,
  parse,
} from 'graphql';
import { expect, test } from 'vitest';
import { checkCost } from '../../src/schema/cost.ts';
import { buildSchema } from '../../src/schema/schema.ts';
import { parseDocument, validateDocument } from '../../src/schema/documents.ts';
import { exampleTabs } from '../../src/server/pages/examples.ts';
import { DEFAULT_LIMITS } from '../../src/server/limits.ts';
import { account } from '../../src/simulator/index.ts';
import { selectAll } from '../conformance/fields.ts';
import { repeat } from './probing.ts';

const schema = buildSchema();
const cost = (query: string, variables = {}, on: GraphQLSchema = schema) =>
  checkCost(on, parse(query), { variables, limit: Infinity });
function admitted(query: string) {
  const document = parseDocument(query, DEFAULT_LIMITS);
  expect(validateDocument(schema, document, DEFAULT_LIMITS)).toEqual([]);
  return document;
}
/** A root list's own field, its read and `nodes`. */
const LIST = 202;

test('a page costs its read and each field of each row', () => {
  expect(cost('{ ledgers { nodes { id hash } } }')).toBe(LIST + 20 * 2);
  expect(cost('{ ledgers(last: 7) { nodes { id } pageInfo { endCursor } } }')).toBe(LIST + 7 + 2);
  expect(cost('{ ledgers(first: -9) { nodes { id } } }')).toBe(LIST);
  expect(cost('subscription { ledgers { nodes { id } } }')).toBe(2 + 200);
});

test('nested pages multiply, through variables, defaults and fragments', () => {
  const query = `query ($a: Int, $b: Int = 30) { ledgers(first: $a) { ...Page } }
    fragment Page on LedgerConnection { nodes { transactions(last: $b) { nodes { id } } } }`;
  expect(cost(query, { a: 5, b: 9 })).toBe(LIST + 5 * (LIST + 9));
  expect(cost(query)).toBe(LIST + 20 * (LIST + 30));
});

test('an interface costs its most costly type', () => {
  const query = `{ operations(first: 1) { nodes { id ...Kinds ... on PaymentOperation { toMuxed } } } }
    fragment Kinds on Operation { ... on PaymentOperation { amount fromMuxed } ... on BumpSequenceOperation { bumpTo type } }`;
  expect(cost(query)).toBe(LIST + 1 + 3);
});

test("a transaction's own lists read nothing, and a filter's values are paid for", () => {
  expect(cost('{ transactions(first: 10) { nodes { operations(first: 100) { nodes { id } } } } }')).toBe(
    LIST + 10 * (2 + 3),
  );
  const filtered =
    'query ($a: [Address!]) { operations(first: 1, filter: { addresses: $a, types: [PAYMENT] }) { nodes { id } } }';
  expect(cost(filtered, { a: [account('a'), account('b')] })).toBe(LIST + 1 + 3 * 10);
});

test("a subscription's filter is paid for, with each reading of plain JSON and each 100 characters", () => {
  const byTopic = (topic: string) =>
    cost(`subscription { events(filter: { topics: [[${topic}]] }) { cursor } }`);
  const any = byTopic('"*"');
  expect(any).toBe(2 + 2 * 10);
  expect(byTopic('{ u32: 7 }')).toBe(any + 10);
  // An integer of ten types; then a hundred vectors of two.
  expect(byTopic('7')).toBe(any + 10 * 10);
  expect(byTopic('[7, 7]')).toBe(any + 300 * 10);
  expect(byTopic(`{ string: "${'x'.repeat(500)}" }`)).toBe(any + 6 * 10);
});

test('a field may set its own cost and size', () => {
  const priced = schemaFrom('type Query { paths(hops: Int = 2): [Path] } type Path { a: Int, b: Int }');
  priced.getQueryType()!.getFields().paths!.extensions = {
    cost: ({ hops }: { hops: number }) => 1000 * hops,
    listSize: ({ hops }: { hops: number }) => 5 * hops,
  };
  expect(cost('{ paths { a b } }', {}, priced)).toBe(1 + 2000 + 10 * 2);
  expect(cost('query ($n: Int) { paths(hops: $n) { a } }', { n: 3 }, priced)).toBe(1 + 3000 + 15);
});

test('each fragment is priced once, so a chain that doubles 40 times is no work', () => {
  const chain = repeat(40, (i) => `fragment F${i} on Query { ...F${i + 1} ...F${i + 1} }`);
  expect(cost(`{ ...F0 } ${chain} fragment F40 on Query { __typename }`)).toBe(2 ** 40);
});

const omitted = ['transaction', 'operation', 'ledger', 'invocation'];
const everything = {
  descriptions: true,
  specifiedByUrl: true,
  directiveIsRepeatable: true,
  inputValueDeprecation: true,
};

test.each([
  ['introspection', getIntrospectionQuery(everything)],
  [
    'every field of 200 operations',
    `{ operations(first: 200) { nodes ${selectAll('Operation', omitted)} } }`,
  ],
  ['every field of 200 effects', `{ effects(first: 200) { nodes ${selectAll('Effect', omitted)} } }`],
  [
    '200 transactions with their operations and effects',
    `{ transactions(first: 200) { nodes { ... on Transaction ${selectAll('Transaction', omitted)}
      operations(first: 100) { nodes { id type sourceAccount { id } effects(first: 100) { nodes ${selectAll('Effect', omitted)} } } } } } }`,
  ],
])('the default limits admit %s', (_, query) => {
  const document = admitted(query);
  expect(checkCost(schema, document, { limit: Infinity })).toBeLessThan(DEFAULT_LIMITS.maxCost);
});

test.each(['simulated', 'mainnet', 'testnet', 'network-other'])(
  "GraphiQL's tabs are valid on %s",
  (network) => {
    for (const { query, variables = '{}' } of exampleTabs(network)) {
      const document = admitted(query);
      const { variableDefinitions = [] } = getOperationAST(document)!;
      expect(getVariableValues(schema, variableDefinitions, JSON.parse(variables)).errors).toBeUndefined();
    }
  },
);
