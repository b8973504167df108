import { appendFileSync } from 'node:fs';
import { Writable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { pino } from 'pino';
import { afterAll, beforeAll, expect, test } from 'vitest';
import * as z from 'zod';
import { Export, type ExportRequest } from '../../src/exports/export.ts';
import { NODE_KINDS, type NodeKind } from '../../src/schema/nodes/kinds.ts';
import { Shape } from '../../src/schema/nodes/shape.ts';
import { buildSchema } from '../../src/schema/schema.ts';
import { Chain, type Env, op, sc, Token, tokenDeployment, TOKEN_WASM } from '../../src/simulator/index.ts';
import type { LedgerSource } from '../../src/sources/source.ts';
import { Database } from '../../src/store/database.ts';
import { alice, bob, everyOperation, USD } from '../simulator/every-operation.ts';
import type { Loose } from '../support/graphql-client.ts';
import { serveChain, type ServedChain } from '../support/indexed.ts';
import { framed, ledgerFile, runSextant, spawnSextant } from '../support/sextant.ts';

const PATIENTLY = { timeout: 40_000 };
const chain = new Chain();
everyOperation(chain);
chain.run(alice, op.uploadWasm(TOKEN_WASM));
const metadata = { name: 'Exported', symbol: 'EXP', decimals: 2, admin: alice };
chain.run(alice, op.deploy(alice, { ...tokenDeployment(metadata), salt: 'exported' }));
const token = new Token(chain.contractId(alice, 'exported'));
chain.run(alice, op.invoke(token.mint(bob, 150n)));
const mintNft = (env: Env) => env.emit([sc.symbol('mint'), sc.address(bob)], sc.u32(1));
chain.run(alice, op.invoke({ contract: token.contract, function: 'badge', run: mintNft }));

const { passphrase } = chain.network;
const file = ledgerFile(chain.ledgers);
const log = pino({ level: 'silent' });
const schema = buildSchema();

let server: ServedChain;
let database: Database;
beforeAll(async () => {
  server = await serveChain(chain);
  database = new Database({ url: server.databaseUrl, log });
});
afterAll(() => Promise.all([server.stop(), database.close()]));

const parse = (text: string): Loose[] =>
  text
    .split('\n')
    .slice(0, -1)
    .map((line) => JSON.parse(line));
const job = (kind: NodeKind, request: Partial<ExportRequest> = {}) =>
  new Export({ kind, filter: {}, shortcuts: [], selection: null, ...request });
const run = (out: Writable, after: string | null = null) => ({
  out,
  log,
  after,
  follow: false,
  signal: new AbortController().signal,
});

let ledgersRead = 0;
const source: LedgerSource = {
  description: 'the chain',
  defaultStart: async () => chain.ledgers[0]!.sequence,
  knownTip: () => null,
  async *read({ from, to }) {
    for (const ledger of chain.ledgers) {
      if (ledger.sequence < from || ledger.sequence > (to ?? Infinity)) continue;
      ledgersRead++;
      yield ledger;
    }
  },
};

/** The lines from the database, and those from the source. */
function bothWays(exported: Export, after: string | null = null) {
  async function collect(write: (out: Writable) => Promise<void>) {
    let text = '';
    await write(new Writable({ write: (chunk, _, done) => ((text += chunk), done()) }));
    return parse(text);
  }
  return Promise.all([
    collect((out) => exported.fromDatabase(database, null, run(out, after))),
    collect((out) => exported.fromSource(source, passphrase, run(out, after))),
  ]);
}

/** Without a database, nothing is known of a contract that is not an asset's. */
function withoutSpecs(line: Loose, stored: Loose) {
  const unknown = ['name', 'fields', 'amount', 'arguments', 'returnValue'].filter(
    (name) => line[name] === null,
  );
  const changes = line.changes?.map((change: Loose, i: number) => withoutSpecs(change, stored.changes[i]));
  return {
    ...line,
    ...(changes && { changes }),
    ...Object.fromEntries(unknown.map((name) => [name, stored[name]])),
  };
}

test.for(NODE_KINDS)(
  '%s are the same in the API, from the database and from a source, and fit their schema',
  async (kind) => {
    const exported = job(kind);
    const [stored, direct] = await bothWays(exported);
    const nodes = await server.all(`query ($after: String) { ${kind}(order: ASC, first: 200, after: $after) {
    nodes ${new Shape(schema, kind, null).text} pageInfo { hasNextPage endCursor } } }`);
    expect(nodes.length).toBeGreaterThan(0);
    expect(stored).toEqual(nodes.map((node) => ({ _schema: `sextant.${kind}`, _version: 1, ...node })));
    const needsSpecs = ['events', 'transfers', 'deposits', 'activity', 'calls'].includes(kind);
    expect(needsSpecs ? direct.map((line, i) => withoutSpecs(line, stored[i])) : direct).toEqual(stored);

    const described = z.fromJSONSchema(JSON.parse(exported.describe()));
    for (const line of [...stored, ...direct]) described.parse(line);
    for (const name of Object.keys(stored[0])) {
      const { [name]: _, ...lacking } = stored[0];
      expect(described.safeParse({ ...lacking, [name]: [[]] }).success, name).toBe(name === 'fields');
    }
  },
);

test("only other tokens' amounts need the database", async () => {
  const [stored, direct] = await bothWays(job('transfers'));
  expect([stored.at(-1).amount, direct.at(-1).amount]).toEqual(['1.50', null]);
  expect(direct.filter(({ asset }) => asset)).toEqual(stored.filter(({ asset }) => asset));
});

test('filters, cursors and ranges of time mean the same both ways', async () => {
  const [ledgers] = await bothWays(job('ledgers'));
  const [transfers] = await bothWays(job('transfers', { filter: { includeFees: true } }));
  const { id, transactionHash } = transfers[20];
  const cases: [NodeKind, Partial<ExportRequest>, string?][] = [
    ['transfers', { filter: { includeFees: true }, selection: 'id' }, id],
    ['transfers', { filter: { transactionHashes: [transactionHash], includeFees: true } }],
    ['trades', { filter: { pair: { base: 'native', counter: USD } } }],
    ['transactions', { filter: { outcome: 'ANY' }, selection: 'resultMetaXdr operations { nodes { id } }' }],
    ['ledgers', { filter: { fromTime: ledgers[3].closedAt, toTime: ledgers[6].closedAt } }],
  ];
  const results = [];
  for (const [kind, request, after] of cases) {
    const [stored, direct] = await bothWays(job(kind, request), after);
    expect(stored.length).toBeGreaterThan(0);
    expect(direct).toEqual(stored);
    results.push(stored.map((line) => line.id));
  }
  expect(results[0]).toEqual(transfers.slice(21).map((line) => line.id));
  expect(results.at(-1)).toEqual(ledgers.slice(3, 6).map((line) => line.id));
});

test('nothing more is read while the reader is not reading', async () => {
  const waiting: (() => void)[] = [];
  let flowing = false;
  const out = new Writable({
    highWaterMark: 1,
    write: (_, __, done) => (flowing ? done() : void waiting.push(done)),
  });
  ledgersRead = 0;
  const exporting = job('ledgers').fromSource(source, passphrase, run(out));
  await expect.poll(() => waiting.length, PATIENTLY).toBe(1);
  await sleep(100);
  expect(ledgersRead).toBe(1);
  flowing = true;
  waiting[0]!();
  await exporting;
  expect(ledgersRead).toBe(chain.ledgers.length);
});

const fromFile = (path = file) => ['--source', path, '--passphrase', passphrase];
const fromDatabase = () => ['--database-url', server.databaseUrl];

test('the command prints the same lines either way, and a schema with neither', async () => {
  const args = [
    'export',
    'operations',
    '--type',
    'payment',
    '--address',
    alice,
    '--filter',
    `{"assets":["${USD}"]}`,
  ];
  const [stored, direct, described] = await Promise.all([
    runSextant([...args, ...fromDatabase()], { env: { SEXTANT_SOURCE: file + '.absent' } }),
    runSextant([...args, ...fromFile()]),
    runSextant(['export', 'storage-changes', '--describe-json']),
  ]);
  expect(stored).toMatchObject({ code: 0, stderr: '' });
  expect(direct).toEqual(stored);
  expect(new Set(parse(stored.stdout).map(({ type, asset }) => `${type} ${asset.id}`))).toEqual(
    new Set([`PAYMENT ${USD}`]),
  );
  expect(JSON.parse(described.stdout).required).toEqual(expect.arrayContaining(['_schema', 'before']));
});

test.for<[string, () => string[]]>([
  ['--contract does not apply to trades', () => ['trades', '--contract', alice, ...fromFile()]],
  ['wrong at addresses.0', () => ['trades', '--address', 'G', ...fromFile()]],
  ['is not indexed', () => ['trades', '--to', '9999', ...fromDatabase()]],
  ['ends before ledger', () => ['trades', '--to', '9999', ...fromFile()]],
  ['needs a database', () => ['ledgers', '--select', 'transactions { nodes { id } }', ...fromFile()]],
  [
    'filter needs a database',
    () => ['events', '--contract', token.contract, '--filter', '{"names":["Mint"]}', ...fromFile()],
  ],
  ['another network', () => ['trades', '--source', file, '--passphrase', 'Other']],
])('it says "%s"', async ([message, args]) => {
  const { code, stderr } = await runSextant(['export', ...args()]);
  expect(stderr).toMatch(/^error: /m);
  expect(stderr).toContain(message);
  expect(code).toBe(1);
});

test('it follows new ledgers, and ends quietly when its reader leaves', async () => {
  const growing = ledgerFile(chain.ledgers);
  const args = ['export', 'ledgers', '--follow', '--from', String(chain.sequence), '--select', 'sequence'];
  const exports = [spawnSextant([...args, ...fromDatabase()]), spawnSextant([...args, ...fromFile(growing)])];
  async function closeLedger() {
    chain.close();
    appendFileSync(growing, framed(chain.ledgers.slice(-1)));
    await server.catchUp();
  }
  await closeLedger();
  for (const { output, child } of exports) {
    await expect
      .poll(() => parse(output.stdout).map(({ sequence }) => sequence), PATIENTLY)
      .toEqual([chain.sequence - 1, chain.sequence]);
    child.stdout.destroy();
  }
  await closeLedger();
  for (const { exited } of exports) expect(await exited).toMatchObject({ code: 0, stderr: '' });
});
