import {
  getNamedType,
  getNullableType,
  type GraphQLArgument,
  type GraphQLInputField,
  type GraphQLInputType,
  type GraphQLObjectType,
  isEnumType,
  isInputObjectType,
  isLeafType,
  isListType,
  isNonNullType,
} from 'graphql';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { buildSchema } from '../../src/schema/schema.ts';
import { account, Chain, op } from '../../src/simulator/index.ts';
import { deployCounter } from '../processors/counter.ts';
import { type ServedChain, serveChain } from '../support/indexed.ts';
import { createApiKey, webhookClient } from '../support/webhook-receiver.ts';
import { untilServed } from './probing.ts';

const alice = account('alice');
const chain = new Chain();
chain.fund([alice]);
const counter = deployCounter(chain, alice);
const { hash } = chain.run(alice, op.payment(alice, 'native', '1'));

let server: ServedChain;
beforeAll(async () => {
  server = await serveChain(chain);
  await untilServed(server, chain.sequence);
});
afterAll(() => server.stop());

const FREE_TEXT = ['String', 'ID', 'JSON', 'ScValInput', 'Topic'];
const SAMPLES: Record<string, unknown> = {
  Address: alice,
  AssetId: 'native',
  Hash: hash,
  Int: 2,
  Boolean: true,
};
const PARENTS: Record<string, string | null> = {
  Query: null,
  Account: `account(id: "${alice}")`,
  Contract: `contract(id: "${counter.id}")`,
  Asset: 'asset(id: "native")',
  Ledger: 'ledger(sequence: 2)',
  Transaction: `transaction(hash: "${hash}")`,
};

type Input = GraphQLArgument | GraphQLInputField;

function sample(declared: GraphQLInputType): unknown {
  const type = getNullableType(declared);
  if (isListType(type)) return [sample(type.ofType)];
  if (isInputObjectType(type)) return required(Object.values(type.getFields()));
  return isEnumType(type) ? type.getValues()[0]!.name : (SAMPLES[type.name] ?? '1');
}

const required = (inputs: readonly Input[]) =>
  Object.fromEntries(inputs.flatMap(({ name, type }) => (isNonNullType(type) ? [[name, sample(type)]] : [])));

/** One set of inputs for each place in them that takes free text. */
const withText = (inputs: readonly Input[], text: string): object[] =>
  inputs.flatMap(({ name, type }) =>
    placed(type, text).map((value) => ({ ...required(inputs), [name]: value })),
  );

function placed(declared: GraphQLInputType, text: string): unknown[] {
  const type = getNullableType(declared);
  if (isListType(type)) return placed(type.ofType, text).map((value) => [value]);
  if (isInputObjectType(type)) return withText(Object.values(type.getFields()), text);
  return FREE_TEXT.includes(type.name) ? [text] : [];
}

test('a NUL or half a surrogate pair in any text argument is never an internal error', async () => {
  const schema = buildSchema();
  const client = webhookClient(server.url, await createApiKey(server.databaseUrl));
  const failed: unknown[] = [];
  let answered = 0;
  for (const [parent, lookUp] of Object.entries(PARENTS)) {
    for (const { name, args, type } of Object.values(
      (schema.getType(parent) as GraphQLObjectType).getFields(),
    )) {
      const declared = args.map((arg) => `$${arg.name}: ${String(arg.type)}`).join();
      const given = args.map((arg) => `${arg.name}: $${arg.name}`).join();
      const named = getNamedType(type);
      const inner =
        'getFields' in named && 'nodes' in named.getFields() ? 'nodes { __typename }' : '__typename';
      const field = `${name}(${given}) ${isLeafType(named) ? '' : `{ ${inner} }`}`;
      const query = `query (${declared}) { ${lookUp ? `${lookUp} { ${field} }` : field} }`;
      for (const variables of withText(args, 'a\0\ud800')) {
        const { errors = [] } = await client.request(query, { ...variables });
        const code = errors[0]?.extensions.code;
        if (!code) answered++;
        else if (/^(INTERNAL|GRAPHQL)_/.test(code)) failed.push([parent, name, variables, code]);
      }
    }
  }
  expect(failed).toEqual([]);
  expect(answered).toBeGreaterThan(10);
});
