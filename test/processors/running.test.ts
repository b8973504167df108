import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import type { ContractEvent, Ledger, StorageChange, Transaction, Transfer } from '../../src/index.ts';
import { account, Chain, op } from '../../src/simulator/index.ts';
import type { Loose } from '../support/graphql-client.ts';
import { serveChain, type ServedChain } from '../support/indexed.ts';
import { queryOnce } from '../support/postgres.ts';
import { runSextant, scratchFolder, startSextant } from '../support/sextant.ts';
import { deployCounter } from './counter.ts';
import { PATIENTLY, processorFile, statuses, untilProcessed } from './processor-files.ts';

const [alice, bob] = [account('alice'), account('bob')];
const chain = new Chain({ classicEvents: false });
chain.fund([alice, bob]);
const counter = deployCounter(chain, alice);
const pay = (units: bigint, memo?: string) => ({
  source: alice,
  memo,
  operations: [op.payment(bob, 'native', units)],
});
chain
  .submit(pay(1n, "a\0'); --"))
  .submit({ source: alice, operations: [counter.set(7)] })
  .submit(pay(2n))
  .close();
const mixed = chain.sequence;
// More transfers in one ledger than are read at a time.
for (let i = 0; i < 130; i++) chain.submit(pay(10n));
chain.close();

const folder = scratchFolder();
const [hooksFile, releaseFile] = [join(folder, 'hooks'), join(folder, 'release')];
const hooks = () =>
  readFileSync(hooksFile, 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
const NOTE = `import { appendFileSync } from 'node:fs';
  const note = (...parts: unknown[]) => appendFileSync(${JSON.stringify(hooksFile)}, JSON.stringify(parts) + '\\n');`;

// Its tables and columns are named after Sextant's own and SQL's words.
const journal = processorFile(
  `name: 'journal', version: 1,
  tables: { ledgers: {
    columns: { order: 'int', ledger: 'int', select: 'text', memo: 'text?', units: 'bigint?', record: 'json' },
    key: ['order'], indexes: ['select'],
  }, ledgers_pkey: { columns: { id: 'boolean' }, key: ['id'] } },
  filter: { transfers: { includeFees: true } },
  async onStart({ tables }) { order = (await tables.ledgers.list({ order: 'DESC', first: 1 }))[0]?.order ?? 0; },
  onEvent: (event, context) => write(context, 'event', event),
  onTransfer: (transfer, context) => write(context, transfer.kind, transfer),
  onStorageChange: (change, context) => write(context, 'storage', change),
  async onLedger(ledger, context) {
    const [transaction] = await ledger.transactions();
    write(context, 'ledger', { ...ledger, ledgerSequence: ledger.sequence, transaction });
  },
  onWarning: (warning) => note('warning', warning)`,
  `${NOTE} let order = 0;
  const write = ({ tables }, select, record) => tables.ledgers.put(
    { order: ++order, ledger: record.ledgerSequence, select, memo: record.memo, units: record.units, record });`,
);

const tally = (version: number, extra = '', column = 'n') =>
  processorFile(
    `name: 'my-tally', version: ${version}, tables: { total: { columns: { id: 'int', ${column}: 'int' }, key: ['id'] } },
    async onLedger({ sequence }, { tables }) {
      tables.total.put({ id: 1, n: ((await tables.total.get({ id: 1 }))?.n ?? 0) + ${version} });
      ${extra}
    },
    onStart: ({ ledger }) => note('start', ledger),
    onEnd: (ending) => note('end', ending)`,
    NOTE,
  );

const values = processorFile(
  `name: 'values', version: 1, fromLedger: ${mixed},
  tables: { all: { key: ['id'], columns:
    { id: 'int', big: 'bigint?', exact: 'decimal?', real: 'float?', flag: 'boolean?', at: 'time?', any: 'json?' } } },
  async onLedger({ sequence }, { tables: { all } }) {
    if (sequence === ${mixed}) {
      all.put({ id: 1, big: -(2n ** 255n), exact: '01.50', real: 0.1, flag: false, at: '2026-01-02', any: ['\\0', 5n] });
      all.put({ id: 2 });
      all.put({ id: 3 });
      assert.deepEqual((await all.list())[0], await all.get({ id: 1 }));
    } else if (sequence === ${mixed + 1}) {
      all.delete({ id: 3 });
      assert.equal(await all.get({ id: 3 }), null);
      assert.deepEqual((await all.list({ filter: { big: { isNull: true } } })).map(({ id }) => id), [2]);
      assert.throws(() => all.put({ id: 4, big: 0.5 }), /all.big must be a bigint, and is 0.5/);
      assert.throws(() => all.put({ id: 4, other: 1 }), /no column "other"/);
    }
  }`,
  `import assert from 'node:assert/strict';`,
);

const crashing = processorFile(
  `name: 'crashing', version: 1, tables: {}, onStart() { void Promise.reject(new Error('stray')); }, onLedger() {}`,
);
const busy = processorFile(
  `name: 'busy', version: 1, tables: {}, onLedger() { while (!existsSync(${JSON.stringify(releaseFile)})) Atomics.wait(cell, 0, 0, 20); }`,
  `import { existsSync } from 'node:fs'; const cell = new Int32Array(new SharedArrayBuffer(4));`,
);

let server: ServedChain;
beforeAll(async () => {
  const throwing = tally(1, `if (sequence === ${mixed}) throw new Error('no thanks');`);
  const files = [journal, throwing, values, crashing, busy];
  server = await serveChain(chain, { serve: files.flatMap((file) => ['--processor', file]) });
});
afterAll(() => server.stop());

const journalRows = async (args: string, fields = 'order') =>
  (await server.query(`{ journal_ledgers(${args}) { nodes { ${fields} } } }`)).journal_ledgers
    .nodes as Loose[];

test('a processor that blocks, throws or crashes holds up neither queries nor the others', async () => {
  await expect
    .poll(() => statuses(server), PATIENTLY)
    .toMatchObject([
      { name: 'busy', state: 'CATCHING_UP', ledger: null },
      { name: 'crashing', state: 'STOPPED', error: 'Outside a handler: stray' },
      { name: 'journal', state: 'LIVE', ledger: chain.sequence, error: null },
      { name: 'my-tally', state: 'STOPPED', ledger: mixed - 1, error: `Ledger ${mixed}: no thanks` },
      { name: 'values', state: 'LIVE', ledger: chain.sequence, error: null },
    ]);
  // The write that it made before it threw is gone.
  expect((await server.query('{ my_tally_total { nodes { n } } }')).my_tally_total.nodes).toEqual([
    { n: mixed - 2 },
  ]);
  writeFileSync(releaseFile, '');
  await untilProcessed(server, chain.sequence);
});

test("handlers see a ledger's records in chain order, in the shapes of the public types", async () => {
  const rows = await journalRows(`order: ASC, filter: { ledger: { eq: ${mixed} } }`, 'select record');
  expect(rows.map(({ select }) => select).join(' ')).toBe(
    'FEE FEE FEE TRANSFER event storage TRANSFER REFUND ledger',
  );
  const record = (name: string) => rows.find(({ select }) => select === name)!.record;
  // The compiler holds each list to its type, and the test to the record.
  const expectKeys = <T>(value: object, keys: Record<keyof T, 1>) =>
    expect(Object.keys(value).sort()).toEqual(Object.keys(keys).sort());
  const placed = { id: 1, ledgerSequence: 1, transactionHash: 1 } as const;
  // prettier-ignore
  {
    expectKeys<ContractEvent>(record('event'), { ...placed, type: 1, ledgerClosedAt: 1, contractId: 1, topics: 1, value: 1, name: 1, fields: 1 });
    expectKeys<Transfer>(record('TRANSFER'), { ...placed, kind: 1, cause: 1, createdAt: 1, from: 1, fromMuxedId: 1, to: 1, toMuxedId: 1, asset: 1, token: 1, units: 1, amount: 1, memo: 1 });
    expectKeys<StorageChange>(record('storage'), { ...placed, kind: 1, createdAt: 1, contract: 1, durability: 1, key: 1, before: 1, after: 1 });
    const { transaction, ledgerSequence, ...ledger } = record('ledger');
    expectKeys<Omit<Ledger, 'transactions'>>(ledger, { id: 1, sequence: 1, hash: 1, prevHash: 1, closedAt: 1, protocolVersion: 1, successfulTransactionCount: 1, failedTransactionCount: 1, operationCount: 1, txSetOperationCount: 1, totalCoins: 1, feePool: 1, baseFeeInStroops: 1, baseReserveInStroops: 1, maxTxSetSize: 1 });
    expectKeys<Transaction>(transaction, { id: 1, hash: 1, ledgerSequence: 1, createdAt: 1, successful: 1, resultCode: 1, sourceAccount: 1, sourceAccountSequence: 1, feeAccount: 1, feeCharged: 1, maxFee: 1, operationCount: 1, memoType: 1, memo: 1, innerTransaction: 1, soroban: 1 });
  }
  expect(record('event')).toMatchObject({ name: 'Set', fields: { by: alice, value: 7 } });
  expect(record('storage')).toMatchObject({ durability: 'PERSISTENT', after: { value: 7 } });
  expect(await journalRows('first: 200, filter: { units: { eq: 10 } }')).toHaveLength(130);
});

test('every type of column keeps its value, and a NUL in text is replaced with a warning', async () => {
  const { values_all } = await server.query(
    '{ values_all(order: ASC) { nodes { id big exact real flag at any } } }',
  );
  expect(values_all.nodes).toEqual([
    {
      id: 1,
      big: `${-(2n ** 255n)}`,
      exact: '1.50',
      real: 0.1,
      flag: false,
      at: '2026-01-02T00:00:00Z',
      any: ['\0', '5'],
    },
    { id: 2, big: null, exact: null, real: null, flag: null, at: null, any: null },
  ]);
  const filter =
    '{ big: { lt: 0 }, exact: { eq: "1.5" }, real: { in: [0.1] }, flag: { eq: false }, at: { gte: "2026-01-02" } }';
  expect((await server.query(`{ values_all(filter: ${filter}) { nodes { id } } }`)).values_all.nodes).toEqual(
    [{ id: 1 }],
  );
  expect(
    await journalRows(`filter: { memo: { eq: "a\\u0000'); --" }, select: { in: ["TRANSFER"] } }`, 'memo'),
  ).toEqual([{ memo: "a\ufffd'); --" }]);
  expect(hooks()).toContainEqual(['warning', { ledger: mixed, message: expect.stringContaining('NUL') }]);
});

test('a table is paged by its key or an index, and refuses a cursor of another order', async () => {
  const paged = (args: string) =>
    server.all(`query ($after: String) { journal_ledgers(first: 47, after: $after, ${args}) {
      nodes { order select } pageInfo { hasNextPage endCursor } } }`);
  const byKey = await paged('order: ASC');
  expect(byKey.map(({ order }) => order)).toEqual(byKey.map((_, i) => i + 1));
  expect(byKey.length).toBeGreaterThan(260);
  const bySelect = byKey.toSorted((a, b) => Buffer.from(a.select).compare(Buffer.from(b.select)));
  expect(await paged('orderBy: select')).toEqual(bySelect.reverse());
  const { endCursor } = (await server.query('{ journal_ledgers { pageInfo { endCursor } } }')).journal_ledgers
    .pageInfo;
  const unfit = Buffer.from('[["order","x"]]').toString('base64url');
  for (const args of [`orderBy: select, after: "${endCursor}"`, 'after: "?"', `after: "${unfit}"`]) {
    const { errors } = await server.request(`{ journal_ledgers(${args}) { nodes { order } } }`);
    expect(errors[0].extensions.code).toBe('INVALID_CURSOR');
  }
});

test('a subscription sends rows as they are written, and resumes from its cursor', async () => {
  const document = `subscription ($after: String) {
    journal_ledgers(after: $after, filter: { select: { in: ["TRANSFER", "FEE"] } }) { cursor nodes { select units } } }`;
  const [live, replay] = [server.subscribe(document), server.subscribe(document, { after: '0' })];
  const opening = await live.next();
  expect(opening.nodes).toEqual([]);
  chain.submit(pay(99n)).close();
  await server.catchUp();
  const { nodes } = await live.take(2);
  expect(nodes).toMatchObject([{ select: 'FEE' }, { select: 'TRANSFER', units: '99' }]);
  const resumed = server.subscribe(document, { after: opening.cursor }, 'sse');
  expect((await resumed.take(2)).nodes).toEqual(nodes);
  const { length } = await queryOnce(
    server.databaseUrl,
    `SELECT FROM processor_journal_v1.ledgers WHERE "select" IN ('TRANSFER', 'FEE')`,
  );
  expect((await replay.take(length)).nodes.slice(length - 2)).toEqual(nodes);
  // An EventSource comes back with the id of the last event, and would miss rows if there were none.
  const events = await server.post(
    document,
    { after: opening.cursor },
    { headers: { accept: 'text/event-stream' } },
  );
  const reader = events.body!.pipeThrough(new TextDecoderStream()).getReader();
  expect((await reader.read()).value).toContain(`\nid: ${opening.cursor}\n`);
  await reader.cancel();
  await expect(server.subscribe(document, { after: '2-1' }).next()).rejects.toThrow('version 1');
  for (const each of [live, replay, resumed]) each.close();
});

test(
  'a mended processor goes on, changed tables need a new version, and that starts afresh',
  { timeout: 120_000 },
  async () => {
    await server.stop();
    const serve = (file: string) => ['serve', '--database-url', server.databaseUrl, '--processor', file];
    const count = chain.sequence - 1;
    async function runUntilCaughtUp(version: number) {
      const running = await startSextant(serve(tally(version)));
      const tallies = async () => (await statuses(running)).filter(({ name }) => name === 'my-tally');
      await expect.poll(tallies, PATIENTLY).toMatchObject([{ version, ledger: chain.sequence, error: null }]);
      expect((await running.query('{ my_tally_total { nodes { n } } }')).my_tally_total.nodes).toEqual([
        { n: version * count },
      ]);
      expect(await statuses(running)).toContainEqual(
        expect.objectContaining({ name: 'journal', state: 'IDLE' }),
      );
      expect((await running.stop()).code).toBe(0);
    }
    await runUntilCaughtUp(1);
    expect(await runSextant(serve(tally(1, '', 'm')))).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('Raise its version'),
    });
    await runUntilCaughtUp(2);
    expect(
      await queryOnce(server.databaseUrl, `SELECT nspname FROM pg_namespace WHERE nspname LIKE '%tally%'`),
    ).toEqual([{ nspname: 'processor_my-tally_v2' }]);
    const shutdown = ['end', { reason: 'SHUTDOWN', message: null }];
    expect(hooks().filter(([hook]) => hook !== 'warning')).toEqual([
      ['start', null],
      ['end', { reason: 'ERROR', message: `Ledger ${mixed}: no thanks` }],
      ['start', mixed - 1],
      shutdown,
      ['start', null],
      shutdown,
    ]);
  },
);
