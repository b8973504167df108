// Records this version's schema and a small database under test/releases, for every later version to be tested on.
// Usage: node scripts/record-release.ts URL_OF_AN_EMPTY_DATABASE, with that server's pg_dump on the path.
import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { DEMO } from '../src/simulator/demo/ids.ts';
import { Chain, Traffic, writeArchive } from '../src/simulator/index.ts';
import { selectAll } from '../test/conformance/fields.ts';
import { BEYOND_HORIZON } from '../test/conformance/history.ts';
import { graphqlClient, type Loose } from '../test/support/graphql-client.ts';
import { type Recording, RELEASES } from '../test/support/releases.ts';
import { ingestLedgers, runSextant, scratchFolder, startSextant } from '../test/support/sextant.ts';

const { alice, exchange } = DEMO.accounts;
const { USDC, EURC } = DEMO.assets;
const { token, vault } = DEMO.contracts;

const page = (list: string, filter: string, selection = '{ id }') =>
  `{ ${list}(first: 15, filter: { ${filter} }) { nodes ${selection} pageInfo { endCursor hasNextPage } } }`;

/** Between them, these read every table and every index of postings. */
const QUERIES = [
  '{ status { passphrase ranges { from to } state { ledger coverage } } }',
  page('ledgers', '', selectAll('Ledger', [])),
  page('transactions', 'outcome: ANY', selectAll('Transaction', ['ledger'])),
  page('operations', 'outcome: ANY', selectAll('Operation', [...BEYOND_HORIZON, 'liquidityPool'])),
  page('effects', '', selectAll('Effect', BEYOND_HORIZON)),
  page('trades', '', selectAll('Trade', BEYOND_HORIZON)),
  page('events', `contracts: ["${token}"]`, '{ id name fields topics { xdr } }'),
  page('transfers', 'includeFees: true', '{ id kind from to amount units memo }'),
  page('invocations', `contracts: ["${vault}"]`, '{ id function arguments { name value } }'),
  page(
    'storageChanges',
    `contracts: ["${token}"], keyPrefix: ["Balance"]`,
    '{ id before { xdr } after { xdr } }',
  ),
  page('deployments', '', '{ id kind deployer }'),
  ...['transactions', 'operations', 'effects', 'trades', 'events', 'transfers'].flatMap((list) => [
    page(list, `addresses: ["${alice}"]`),
    page(list, `assets: ["${USDC}"]`),
  ]),
  page('transactions', 'outcome: FAILED'),
  page('operations', 'types: [PAYMENT]'),
  page('operations', `addresses: ["${alice}"], types: [PAYMENT]`),
  page('effects', 'types: [TRADE]'),
  page('effects', `addresses: ["${exchange}"], types: [ACCOUNT_CREDITED]`),
  page('trades', 'types: [LIQUIDITY_POOL]'),
  page('trades', `pair: { base: "native", counter: "${USDC}" }`),
  page('events', `contracts: ["${token}"], topics: [["transfer", "**"]]`),
  page('transfers', 'kinds: [MINT], minAmount: "100"'),
  page('transfers', 'memos: ["1", "2", "3"]'),
  `{ account(id: "${alice}") {
    state { sequence signers { key } balances { asset { id } balance spendable } } tokenBalances { nodes { units } }
    balanceChanges(filter: { asset: "native" }) { nodes { id before after } }
  } }`,
  `{ asset(id: "${USDC}") { stats { accounts { authorized } contractsAmount } holders(first: 3) { nodes { balance } } } }`,
  '{ offers(first: 5) { nodes { id amount price changes { nodes { id type } } trades { nodes { id } } } } }',
  '{ liquidityPools { nodes { id reserves { amount } } } claimableBalances { nodes { id amount } } }',
  `{ contract(id: "${token}") { token { symbol decimals } spec { functions { name } } storage(first: 3) { nodes { key { xdr } status } } } }`,
  `{ orderBook(selling: "native", buying: "${USDC}", depth: 3) { asks { price amount } bids { price amount } } }`,
  `{ candles(base: "native", counter: "${USDC}", resolution: ONE_MINUTE) { nodes { timestamp open close baseVolume } } }`,
  `{ strictSendPaths(sourceAsset: "native", sourceAmount: "10", destinationAssets: ["${EURC}"]) { destinationAmount path { id } } }`,
  page('calls', `contracts: ["${vault}"]`, '{ id depth function arguments { name value } }'),
  page('deposits', '', '{ id from to amount memo }'),
  page('activity', `address: "${alice}"`, '{ id kind changes { units } }'),
  '{ networkStats(resolution: ONE_HOUR) { nodes { coverage activeAccountCount } } }',
  '{ topContracts(resolution: ONE_DAY, by: CALLS) { nodes { contract { id } callCount } } }',
  '{ webhooks { nodes { id url type status cursor } } }',
  '{ volume_daily(first: 5) { edges { cursor node { day } } } }',
];

const url = process.argv[2]!;
const chain = new Chain();
const { passphrase } = chain.network;
const traffic = new Traffic(chain, { seed: 1, transactionsPerLedger: 5 });
while (chain.sequence < 30) traffic.close();
const archive = join(scratchFolder(), 'archive');
const checkpoint = writeArchive(chain, archive);
while (chain.sequence < checkpoint + 4) traffic.close();
await ingestLedgers(url, passphrase, chain.ledgers, '--archive', archive, '--partition-ledgers', '32');

const apiKey = (await runSextant(['keys', 'create', 'recorded', '--database-url', url])).stdout.trim();
const processor = new URL('../examples/processors/daily-volume.ts', import.meta.url).pathname;
const server = await startSextant([
  'serve',
  '--database-url',
  url,
  '--processor',
  processor,
  '--allow-private-webhooks',
]);
const client = graphqlClient(server.url, { authorization: `Bearer ${apiKey}` });
// Paused, and of a kind that the later ledgers lack, so that it never calls anyone.
const { createWebhook } = await client.query(
  'mutation { createWebhook(url: "http://127.0.0.1:1/", on: { deployments: {} }) { id } }',
);
await client.query(`mutation { pauseWebhook(id: "${createWebhook.id}") { id } }`);
while (
  (await client.query('{ status { processors { ledger } } }')).status.processors[0]?.ledger !== chain.sequence
)
  await sleep(100);

const answers = [];
for (const query of QUERIES) answers.push({ query, data: await client.query(query) });
const empty = answers.find(({ data }) =>
  Object.values<Loose>(data).some((value) => (value.nodes ?? value).length === 0),
);
if (empty) throw new Error(`This would record nothing: ${empty.query}`);
const dump = execFileSync(
  'pg_dump',
  ['--inserts', '--rows-per-insert=100', '--no-owner', '--no-privileges', url],
  { maxBuffer: 2 ** 28 },
)
  .toString()
  .replace(/^(\\|--|SET transaction_timeout).*\n/gm, '');

const stream = client.subscribe('subscription { transfers { cursor nodes { id } } }');
const { cursor } = await stream.next();
stream.close();
const later = [traffic.close(), traffic.close()];
await ingestLedgers(url, passphrase, later);
const { transfers } = await client.query(
  `{ transfers(first: 200, order: ASC, after: "${cursor}") { nodes { id } } }`,
);
await server.stop();

const recording: Recording = {
  passphrase,
  dump,
  apiKey,
  answers,
  laterLedgers: later.map(({ bytes }) => bytes.toString('base64')),
  resumed: { cursor, transferIds: transfers.nodes.map(({ id }: Loose) => id) },
};
const { version } = JSON.parse(readFileSync(new URL('../package.json', import.meta.url), 'utf8'));
const folder = new URL(`${version}/`, RELEASES);
mkdirSync(folder, { recursive: true });
writeFileSync(new URL('recording.json.gz', folder), gzipSync(JSON.stringify(recording), { level: 9 }));
copyFileSync(new URL('../schema.graphql', import.meta.url), new URL('schema.graphql', folder));
