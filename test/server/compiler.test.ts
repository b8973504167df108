import { execute, getOperationAST, getVariableValues, parse, validate } from 'graphql';
import { pino } from 'pino';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { createContext, type Gateway } from '../../src/schema/context.ts';
import { buildSchema } from '../../src/schema/schema.ts';
import { Compiler } from '../../src/server/compiler.ts';
import { formatError, maskError } from '../../src/server/errors.ts';
import { Chain } from '../../src/simulator/index.ts';
import { Database } from '../../src/store/database.ts';
import { Feed } from '../../src/subscriptions/feed.ts';
import { selectAll } from '../conformance/fields.ts';
import { alice, everyOperation, USD } from '../simulator/every-operation.ts';
import { createDatabase } from '../support/postgres.ts';
import { ingestLedgers } from '../support/sextant.ts';

const schema = buildSchema();
const compiler = new Compiler(schema);
const log = pino({ level: 'silent' });
const shown = (errors: readonly unknown[] = []) => errors.map((error) => formatError(maskError(error, log)));
let gateway: Gateway;

beforeAll(async () => {
  const chain = new Chain();
  everyOperation(chain);
  const url = await createDatabase();
  await ingestLedgers(url, chain.network.passphrase, chain.ledgers);
  const primary = new Database({ url, log });
  const { signal } = new AbortController();
  gateway = { feed: await Feed.open(primary), primary, rpc: null, allowPrivateWebhooks: false, signal };
  const document = parse('{ __typename }');
  await vi.waitUntil(() => compiler.find(document, getOperationAST(document)!), { timeout: 30_000 });
});
afterAll(async () => {
  await gateway.feed.close();
  await gateway.primary.close();
});

function compile(query: string) {
  const document = parse(query);
  expect(validate(schema, document)).toEqual([]);
  const operation = getOperationAST(document)!;
  let compiled = null;
  for (let runs = 0; runs < 300; runs++) compiled ??= compiler.find(document, operation);
  return { document, operation, compiled };
}

const all = (list: string, type: string) =>
  `{ ${list}(first: 200) { nodes ${selectAll(type, ['transaction', 'operation', 'ledger', 'invocation'])} } }`;
const PAGED = `query ($n: Int = 2, $order: Order, $a: Address!, $types: [OperationType!], $after: String, $outcome: Outcome) {
  operations(first: $n, order: $order, after: $after, filter: { addresses: [$a], types: $types, outcome: $outcome }) {
    nodes { __typename id type } pageInfo { hasNextPage endCursor } } }`;

test.each<[string, string, Record<string, unknown>?]>([
  ['operations', all('operations', 'Operation')],
  ['effects', all('effects', 'Effect')],
  ['transactions', all('transactions', 'Transaction')],
  ['trades', all('trades', 'Trade')],
  ['events', '{ events { nodes { type xdr value { json value } topics { type json } } } }'],
  ['absent variables', PAGED, { a: alice }],
  [
    'given variables',
    PAGED,
    { a: ` ${alice} `, n: 3, order: 'ASC', types: 'PAYMENT', after: null, outcome: 'ANY' },
  ],
  ['null variables', PAGED, { a: alice, order: null, types: null, outcome: null }],
  [
    'literals',
    `{ operations(filter: { types: [MANAGE_SELL_OFFER], assets: "${USD}", fromTime: "2001-01-01" }) { nodes { id } } }`,
  ],
  ['big literals', '{ transfers(filter: { minAmount: "1.5" }) { nodes { units } } }'],
  [
    'topics',
    '{ events(filter: { topics: [["transfer", "**"], [{ symbol: "mint" }, "**"]] }) { nodes { id } } }',
  ],
  [
    'a topic variable',
    'query ($t: Topic!) { events(filter: { topics: [[$t, "**"]] }) { nodes { id } } }',
    { t: 'mint' },
  ],
  ['an error that nulls everything', '{ ledgers(after: "x") { nodes { id } } }'],
  ['an error that nulls a field', '{ a: operation(id: "x") { id } b: ledger(sequence: 3) { id } }'],
  ['an error in a list', '{ ledgers(first: 1) { nodes { transactions(first: 999) { nodes { id } } } } }'],
])('compiled, it gives what graphql-js gives: %s', async (name, query, variableValues = {}) => {
  const { document, operation, compiled } = compile(query);
  const { coerced } = getVariableValues(schema, operation.variableDefinitions!, variableValues);
  const context = () => createContext(gateway, gateway.signal);
  const [expected, actual] = await Promise.all([
    execute({ schema, document, variableValues, contextValue: context() }),
    compiled!(undefined, context(), coerced!),
  ]);
  expect(expected.errors !== undefined).toBe(name.includes('error'));
  expect(JSON.stringify(expected.data)).not.toContain('"nodes":[]');
  expect(JSON.stringify(actual.data)).toBe(JSON.stringify(expected.data));
  expect(shown(actual.errors)).toEqual(shown(expected.errors));
});

test.each([
  [
    'a variable inside a scalar',
    'query ($s: String) { events(filter: { namedTopics: { to: $s } }) { nodes { id } } }',
  ],
  ['a directive', 'query ($b: Boolean!) { status { passphrase @skip(if: $b) } }'],
  ['an alias that is special in JavaScript', '{ __proto__: status { passphrase } }'],
  [
    'interfaces inside interfaces',
    '{ effects { nodes { operation { effects { nodes { operation { id } } } } } } }',
  ],
])('graphql-js keeps %s', (_, query) => {
  expect(compile(query).compiled).toBeNull();
});
