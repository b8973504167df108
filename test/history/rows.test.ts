// A row is the same in its table as when it is derived, and GraphQL answers the same from either.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { ledgerRow } from '../../src/normalize/rows/ledger-row.ts';
import { unpackLedger } from '../../src/normalize/unpack.ts';
import { connect } from '../../src/prisma.ts';
import { Chain, op, sc } from '../../src/simulator/index.ts';
import { muxedAddress } from '../../src/stellar/address.ts';
import { INDEXED_SUBJECTS } from '../../src/subjects/indexed.ts';
import { selectAll } from '../conformance/fields.ts';
import { BEYOND_HORIZON } from '../conformance/history.ts';
import { alice, bob, everyOperation, USD } from '../simulator/every-operation.ts';
import type { Loose } from '../support/graphql-client.ts';
import { serveChain, type ServedChain } from '../support/indexed.ts';
import { queryOnce } from '../support/postgres.ts';
import { runSextant, scratchFolder } from '../support/sextant.ts';

const chain = new Chain();
const contract = chain.network.assetContract(USD);
const ODD = 'a\0b\xff';
const config = join(scratchFolder(), 'config.js');
let stored: ServedChain;
let derived: ServedChain;

const CONFIG = `export default { extend(builder) {
  builder.prismaObjectField('Transaction', 'allOperations', (t) => t.relation('operations'));
  for (const model of ['Ledger', 'Transaction', 'Operation', 'Effect', 'Trade', 'Event', 'Transfer']) {
    const rows = (prisma) => prisma[model.toLowerCase()];
    builder.queryField('planned' + model, (t) =>
      t.prismaField({ type: [model], resolve: (query, _, __, { prisma }) => rows(prisma).findMany(query) }));
    builder.queryField('plain' + model, (t) =>
      t.prismaField({ type: [model], resolve: (_, __, ___, { prisma }) => rows(prisma).findMany() }));
  }
} };`;

beforeAll(async () => {
  everyOperation(chain);
  chain.run(bob, op.changeTrust([USD, 'native']));
  chain.run(bob, op.changeTrust([USD, 'native'], 0n));
  const odd = { type: 'scvString', value: ODD } as const;
  const withNul = { type: 'scvString', value: 'a\0b' } as const;
  const emit = (env: Loose) =>
    env.emit([odd, withNul], { type: 'scvMap', value: [{ key: withNul, val: sc.void }] });
  chain.run(bob, op.invoke({ contract, function: 'note', run: emit }));
  chain.run(bob, op.invoke({ contract, function: 'note', run: (env) => env.emit([], sc.void) }));
  const lookalike = [sc.symbol('note'), { type: 'scvString', value: bob } as const];
  chain.run(bob, op.invoke({ contract, function: 'note', run: (env) => env.emit(lookalike, sc.i128(1n)) }));
  const many = Array.from({ length: 100 }, () => op.payment(muxedAddress(bob, 7n), 'native', '0.0000001'));
  for (let i = 0; i < 3; i++) chain.submit({ source: alice, memo: 'nul\0', operations: many });
  chain.submit({ source: alice, operations: [op.payment(bob, 'native', '900000000000')] }).close();
  writeFileSync(config, CONFIG);
  [stored, derived] = await Promise.all([
    serveChain(chain, { serve: ['--config', config, '--max-cost', '100000000', '--max-rows', '1000000'] }),
    serveChain(chain, { ingest: ['--tables', 'none'], serve: ['--max-cost', '100000000'] }),
  ]);
  await Promise.all([stored.catchUp(), derived.catchUp()]);
});
afterAll(() => Promise.all([stored.stop(), derived.stop()]));

const asText = (rows: Loose[]) =>
  rows
    .map((row) =>
      JSON.stringify(row, (_, value) => {
        if (typeof value === 'bigint') return `${value}n`;
        const isPlain = value?.constructor === Object;
        return isPlain
          ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
          : value;
      }),
    )
    .sort();

test('Prisma Client reads the rows that are derived, for every kind', async () => {
  const expected: Record<string, Loose[]> = { ledgers: [] };
  for (const { bytes } of chain.ledgers) {
    const { ledger } = unpackLedger(bytes, chain.network, (transaction) => {
      for (const subject of INDEXED_SUBJECTS.filter(({ table }) => table)) {
        for (const stage of subject.stages)
          (expected[subject.name] ??= []).push(...subject.ofTransaction!(transaction, stage));
      }
    });
    expected.ledgers!.push(ledgerRow(ledger));
  }
  expect(new Set(expected.operations!.map(({ type }) => type)).size).toBe(27);
  expect(new Set(expected.effects!.map(({ type }) => type)).size).toBe(50);
  expect(Object.keys(expected)).toHaveLength(7);

  const prisma: Loose = connect(stored.databaseUrl);
  const internal: Loose = {
    ledgers: { closeTime: true, hashBytes: true, closing: true },
    transactions: { hashKey: true, innerHashKey: true, body: true },
  };
  for (const [table, rows] of Object.entries(expected)) {
    expect(rows.length, table).toBeGreaterThan(0);
    const read = await prisma[table.slice(0, -1)].findMany({ omit: internal[table] });
    expect(asText(read), table).toEqual(asText(rows));
  }
  await prisma.$disconnect();
});

const UP = 'transaction { hash memo } transactionHash ledger { hash }';
const selectionOf = (type: string, more = '') =>
  selectAll(type, [...BEYOND_HORIZON, 'liquidityPool', 'ledger', 'token', 'contract']).replace(
    /}\s*$/,
    ` ${more} }`,
  );
const LISTS = [
  ['Ledger', 'ledgers', '', selectionOf('Ledger')],
  [
    'Transaction',
    'transactions',
    'outcome: ANY',
    selectionOf('Transaction', 'participants ledger { hash } effects { nodes { id } }'),
  ],
  [
    'Operation',
    'operations',
    'outcome: ANY',
    selectionOf('Operation', `${UP} transfers { nodes { id } } events { nodes { id } }`),
  ],
  ['Effect', 'effects', '', selectionOf('Effect', `${UP} operation { id type }`)],
  ['Trade', 'trades', '', selectionOf('Trade', `${UP} operation { id }`)],
  [
    'Event',
    'events',
    '',
    `{ id type xdr name fields topics { xdr value } value { json } ${UP} operation { id } }`,
  ],
  [
    'Transfer',
    'transfers',
    'includeFees: true',
    `{ id kind from to toMuxedId units amount memo ${UP} operation { id } }`,
  ],
] as const;

const readAll = (sextant: ServedChain, list: string, filter: string, selection: string, size = 200) =>
  sextant.all(
    `query ($after: String) { ${list}(first: ${size}, order: ASC, after: $after, filter: { ${filter} }) { nodes ${selection} pageInfo { hasNextPage endCursor } } }`,
  );

test.each(LISTS)(
  '%s is the same from its table, from bodies, and straight from Prisma Client',
  async (model, list, filter, selection) => {
    const nodes = await readAll(stored, list, filter, selection);
    expect(nodes.length).toBeGreaterThan(0);
    expect(await readAll(derived, list, filter, selection)).toEqual(nodes);
    const answer = await stored.query(
      `{ planned: planned${model} ${selection} plain: plain${model} ${selection} }`,
    );
    expect(asText(answer.planned)).toEqual(asText(nodes));
    expect(asText(answer.plain)).toEqual(asText(nodes));
  },
);

test('short pages through transactions of many rows miss none', async () => {
  for (const list of ['operations', 'effects', 'transfers']) {
    const filter = `addresses: ["${muxedAddress(bob, 7n)}"]`;
    const ids = await readAll(stored, list, filter, '{ id }', 23);
    expect(ids.length).toBeGreaterThanOrEqual(300);
    expect(ids).toEqual(await readAll(derived, list, filter, '{ id }'));
  }
});

test('NUL and broken UTF-8 are readable in SQL, and exact in GraphQL', async () => {
  const [event] = await queryOnce(
    stored.databaseUrl,
    `SELECT topics, value FROM events WHERE topics->>1 LIKE 'a_b'`,
  );
  expect(event).toEqual({ topics: ['610062ff', 'a\ufffdb'], value: { 'a\ufffdb': null } });
  const memos = await queryOnce(
    stored.databaseUrl,
    `SELECT DISTINCT memo, memo_bytes FROM transfers WHERE memo LIKE 'nul%'`,
  );
  expect(memos).toEqual([{ memo: 'nul\ufffd', memo_bytes: Buffer.from('nul\0') }]);
  const { transactions } = await stored.query(
    'query ($memo: String!) { transactions(filter: { memos: [$memo] }) { nodes { memo } } }',
    { memo: 'nul\0' },
  );
  expect(transactions.nodes).toEqual(Array(3).fill({ memo: 'nul\0' }));
});

test('--tables is remembered, shown by status, and refused if misspelt', async () => {
  const all = [{ from: 2, to: chain.sequence }];
  const { status } = await derived.query(
    '{ status { pendingReindex { from } tables { name filling ranges { from to } } } }',
  );
  expect(status.pendingReindex).toEqual([]);
  expect(status.tables.slice(1, 3)).toEqual([
    { name: 'transactions', filling: true, ranges: all },
    { name: 'operations', filling: false, ranges: [] },
  ]);
  expect(await queryOnce(derived.databaseUrl, 'SELECT FROM operations UNION ALL SELECT FROM events')).toEqual(
    [],
  );
  const refused = await runSextant([
    'ingest',
    '--database-url',
    derived.databaseUrl,
    '--tables',
    'operatons',
  ]);
  expect(refused).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('--tables must be all, none, or a list of operations'),
  });
});

test("a config's list relation is priced as a page, so that nesting it cannot exhaust memory", async () => {
  const nested = (inner: string) => `allOperations { transaction { ${inner} } }`;
  const { errors } = await stored.request(
    `{ transactions(first: 200) { nodes { ${nested(nested(nested('id')))} } } }`,
  );
  expect(errors[0].extensions.code).toBe('LIMIT_EXCEEDED');
  const { transactions } = await stored.query(`{ transactions(first: 1) { nodes { ${nested('id')} } } }`);
  expect(transactions.nodes[0].allOperations).toHaveLength(100);
});

// After this, `stored` has no bodies.
test('pages and look-ups open no body unless a field needs XDR', async () => {
  const lists = ['transactions', 'operations', 'effects', 'trades', 'events', 'transfers'].map((list) => {
    const own =
      { transactions: 'hash memo participants operations { nodes { id } }', events: `topics { xdr } ${UP}` }[
        list
      ] ?? UP;
    return `${list}(first: 50, filter: { addresses: ["${bob}"] }) { nodes { id ${own} } }`;
  });
  const [{ id, hash }] = await queryOnce<Loose>(
    stored.databaseUrl,
    'SELECT id + 1 AS id, hash FROM transactions LIMIT 1',
  );
  const query = `{ ${lists.join(' ')} operation(id: "${id}") { type } transaction(hash: "${hash}") { feeCharged } }`;
  const before = await stored.query(query);
  expect(before.transaction).not.toBeNull();
  await queryOnce(stored.databaseUrl, `UPDATE transactions SET body = ''`);
  expect(await stored.query(query)).toEqual(before);
  await expect(stored.query('{ transactions { nodes { envelopeXdr } } }')).rejects.toThrow();
});

test('a row from Prisma Client finds its operation where that table is not filled', async () => {
  const other = await serveChain(chain, { ingest: ['--tables', 'trades'], serve: ['--config', config] });
  await other.catchUp();
  const selection = '{ id operation { id type } }';
  const { plannedTrade } = await other.query(`{ plannedTrade ${selection} }`);
  await other.stop();
  expect(asText(plannedTrade)).toEqual(asText(await readAll(derived, 'trades', '', selection)));
});
