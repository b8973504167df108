// Relay's own compiler and runtime, configured as docs/clients.md says.
import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import Relay from 'relay-runtime';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { relayEnvironment } from '../../src/client/index.ts';
import { DEMO } from '../../src/simulator/demo/ids.ts';
import type { Loose } from '../support/graphql-client.ts';
import { type ServedChain, serveChain, untilLedger } from '../support/indexed.ts';
import { scratchFolder } from '../support/sextant.ts';
import { busyChain } from './network.ts';

const require = createRequire(import.meta.url);
const { XLM, USDC } = DEMO.assets;
const { alice } = DEMO.accounts;

const DOCUMENTS = [
  'query appTransfersQuery { transfers(first: 100) { nodes { id amount } } }',
  'query appEffectsQuery { effects(first: 200) { nodes { id ... on AccountCreditedEffect { amount } ... on AccountDebitedEffect { amount } ... on LiquidityPoolTradeEffect { liquidityPool { id reserves { amount } } } } } }',
  `query appTapeQuery($base: AssetId!, $counter: AssetId!) {
    trades(first: 50, filter: { pair: { base: $base, counter: $counter } }) { nodes { id baseAmount price { n d } sides(base: $base) { baseAmount } } }
    orderBook(selling: $base, buying: $counter) { pool { id price } } }`,
  'query appAccountQuery($id: Address!) { account(id: $id) { state { id sequence } ...app_account } }',
  `fragment app_account on Account @refetchable(queryName: "appPageQuery") @argumentDefinitions(first: { type: "Int", defaultValue: 3 }, after: { type: "String" }) {
    id transfers(first: $first, after: $after) @connection(key: "app_transfers") { edges { node { id } } nodes { id amount } } }`,
  'query appOperationQuery { operations(first: 1) { nodes { ...app_operation } } }',
  'fragment app_operation on Operation @refetchable(queryName: "appOperationAgainQuery") { id type }',
];

const folder = scratchFolder();
const compiled = (name: string) => require(join(folder, 'src', '__generated__', `${name}.graphql.js`));
const chain = busyChain();
let server: ServedChain;

beforeAll(async () => {
  const manual = readFileSync(new URL('../../docs/clients.md', import.meta.url), 'utf8');
  const config = JSON.parse(/`relay\.config\.json`[^]*?```json\n([^]*?)```/.exec(manual)![1]!);
  mkdirSync(join(folder, 'src'));
  writeFileSync(join(folder, 'package.json'), '{}');
  writeFileSync(
    join(folder, 'relay.config.json'),
    JSON.stringify({ ...config, language: 'javascript', eagerEsModules: false }),
  );
  copyFileSync(new URL('../../schema.graphql', import.meta.url), join(folder, config.schema));
  writeFileSync(join(folder, 'src', 'app.js'), DOCUMENTS.map((text) => `graphql\`${text}\`;\n`).join(''));
  execFileSync(require('relay-compiler'), [], { cwd: folder, env: { FORCE_NO_WATCHMAN: '1' } });
  server = await serveChain(chain);
  await untilLedger(server, chain.sequence);
});
afterAll(() => server?.stop());

function relay(options: object = relayEnvironment(Relay.DefaultHandlerProvider)) {
  const network = Relay.Network.create(({ text }, variables) => server.request(text!, variables));
  const environment = new Relay.Environment({ network, ...options });
  /** Gives a function that reads the answer from the store. */
  async function fetch(name: string, variables: Loose = {}) {
    const operation = Relay.createOperationDescriptor(compiled(name), variables);
    environment.retain(operation);
    await environment.execute({ operation }).toPromise();
    return (): Loose => environment.lookup(operation.fragment).data;
  }
  const read = (fragment: string, reference: Loose): Loose =>
    environment.lookup(Relay.getSelector(compiled(fragment), reference) as Loose).data;
  return { fetch, read };
}

test('an answer stays as it was when other types and the other way round are read', async () => {
  const asked: [number, string, Loose][] = [
    [0, 'appTransfersQuery', {}],
    [1, 'appEffectsQuery', {}],
    [2, 'appTapeQuery', { base: XLM, counter: USDC }],
    [2, 'appTapeQuery', { base: USDC, counter: XLM }],
  ];
  const truth = await Promise.all(
    asked.map(([place, , variables]) => server.query(DOCUMENTS[place]!, variables)),
  );
  const { fetch } = relay();
  const readers = [];
  for (const [, name, variables] of asked) readers.push(await fetch(name, variables));
  expect(readers.map((read) => read())).toMatchObject(truth);
});

test('a pagination fragment goes on through `node`, with `edges` and `nodes` both joined', async () => {
  const { fetch, read } = relay();
  const { account } = (await fetch('appAccountQuery', { id: alice }))();
  const { identifierInfo } = compiled('app_account').metadata.refetch;
  expect(identifierInfo).toEqual({ identifierField: 'nodeId', identifierQueryVariableName: 'nodeId' });
  const shown = () => read('app_account', account);
  const second = { nodeId: shown().nodeId, first: 4, after: shown().transfers.pageInfo.endCursor };
  await fetch('appPageQuery', second);
  await fetch('appPageQuery', { ...second, after: shown().transfers.pageInfo.endCursor });
  const { nodes } = (
    await server.query(`{ account(id: "${alice}") { transfers(first: 11) { nodes { id amount } } } }`)
  ).account.transfers;
  expect(nodes).toHaveLength(11);
  expect(shown().transfers.nodes).toEqual(nodes);
  expect(shown().transfers.edges.map(({ node }: Loose) => node.id)).toEqual(nodes.map(({ id }: Loose) => id));
});

test('a fragment on an interface is refetchable', async () => {
  const { fetch, read } = relay();
  const before = read('app_operation', (await fetch('appOperationQuery'))().operations.nodes[0]);
  const { node } = (await fetch('appOperationAgainQuery', { nodeId: before.nodeId }))();
  expect([node.__id, read('app_operation', node)]).toEqual([before.nodeId, before]);
});
