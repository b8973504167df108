// State as rows: their readable columns, the upgrade that fills those, and GraphQL over rows straight from Prisma Client.
import { graphql } from 'graphql';
import { pino } from 'pino';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Session } from '../../src/resolvers/session.ts';
import { builder } from '../../src/schema/builder.ts';
import { buildSchema } from '../../src/schema/schema.ts';
import { account, Chain, op } from '../../src/simulator/index.ts';
import { Database } from '../../src/store/database.ts';
import { readHead } from '../../src/store/head.ts';
import { migrate } from '../../src/store/migrations.ts';
import { pendingStateUpgrades, upgradeState } from '../../src/store/state/upgrade.ts';
import { blocked, untilSql } from '../support/clean-run.ts';
import { serveChain, type ServedChain } from '../support/indexed.ts';
import { statementsOf } from '../support/metrics.ts';
import { createDatabase, queryOnce } from '../support/postgres.ts';
import { readRecording, RELEASES } from '../support/releases.ts';
import { ledgerFile, runSextant } from '../support/sextant.ts';

const log = pino({ level: 'silent' });
const never = new AbortController().signal;
const [alice, bob, issuer] = ['alice', 'bob', 'issuer'].map(account) as [string, string, string];
const USD = `USD:${issuer}`;
const chain = new Chain();
chain.fund([alice, bob, issuer], '1000');
for (let n = 0; n < 1100; n += 100)
  chain.fund(
    Array.from({ length: 100 }, (_, i) => account(`many ${n + i}`)),
    '2',
  );
chain.issue(USD, [alice, bob], '100');
chain.run(alice, op.setOptions({ homeDomain: 'x\0\xff\xc3\xa9' }), op.manageData('name', Buffer.of(0, 255)));
chain.run(alice, op.manageSellOffer({ selling: USD, buying: 'native', amount: '10', price: 2 }));
chain.run(bob, op.manageBuyOffer({ selling: 'native', buying: USD, amount: '4', price: 2 }));
chain.run(bob, op.changeTrust([USD, 'native']), op.liquidityPoolDeposit([USD, 'native'], ['20', '80']));
const predicate = { type: 'claimPredicateBeforeAbsoluteTime', value: 2n ** 63n - 1n } as const;
const [gift] = chain.run(
  bob,
  op.createClaimableBalance(USD, '5', [{ destination: alice, predicate }, bob]),
).balanceIds;

let sextant: ServedChain;
let database: Database;
beforeAll(async () => {
  sextant = await serveChain(chain);
  database = new Database({ url: sextant.databaseUrl, log });
});
afterAll(() => Promise.all([sextant.stop(), database.close()]));

const rowsOf = (from: Database) =>
  Promise.all(
    ['accounts', 'claimable_balances', 'candles'].map((table) =>
      from.rows(`SELECT * FROM ${table} t ORDER BY t`),
    ),
  );

/** Leaves the tables as the migration finds those of release 0.1.0. */
const forgetReadable = (from: Database) =>
  from.pool.query(`
    UPDATE accounts SET balance = NULL, sequence = NULL, buying_liabilities = NULL, selling_liabilities = NULL, flags = NULL,
      last_modified = NULL, subentry_count = NULL, num_sponsoring = NULL, num_sponsored = NULL, home_domain = NULL;
    UPDATE claimable_balances SET address = NULL, claimable_by = NULL;
    UPDATE candles SET started_at = NULL, base_asset = NULL, counter_asset = NULL;
    INSERT INTO state_upgrades (name) VALUES ('accounts'), ('claimable_balances'), ('candles')`);

test('accounts, claimable balances and candles can be read without XDR', async () => {
  const prisma = await database.prisma();
  const { state } = (
    await sextant.query(
      `{ account(id: "${alice}") { state { sequence lastModifiedLedger balances { balance } } } }`,
    )
  ).account;
  expect(await prisma.account.findUnique({ where: { id: alice } })).toMatchObject({
    balance: BigInt(state.balances.at(-1).balance.replace('.', '')),
    sequence: BigInt(state.sequence),
    lastModified: state.lastModifiedLedger,
    homeDomain: 'x\ufffd\ufffdé',
    subentryCount: 3,
    buyingLiabilities: 120_000_000n,
    sellingLiabilities: 0n,
  });
  expect(await prisma.claimableBalance.findMany()).toMatchObject([
    {
      address: gift,
      claimableBy: { [alice]: { absBeforeEpoch: '9223372036854775807' }, [bob]: { unconditional: true } },
    },
  ]);
  const candles = await prisma.candle.findMany();
  expect(candles).toHaveLength(3);
  for (const candle of candles)
    expect(candle).toMatchObject({
      baseAsset: USD,
      counterAsset: 'native',
      startedAt: new Date(1000 * Number(candle.start)),
    });
});

test('a row straight from Prisma Client answers as one that Sextant read', async () => {
  const cases = [
    [
      'Account',
      'id sequence homeDomain minimumBalance signers { key } balances { spendable } data { name } lastModifiedLedger',
      `account(id: "${alice}") { it: state { $ } }`,
      { id: alice },
    ],
    ['AccountData', 'name nameBytes value', `account(id: "${alice}") { state { it: data { $ } } }`],
    [
      'Trustline',
      'asset { id } balance spendable limit isAuthorized',
      `account(id: "${alice}") { it: balance(asset: "${USD}") { $ } }`,
      { account: alice },
    ],
    ['Offer', 'id price amount seller { id }', 'offers { it: nodes { $ } }'],
    ['LiquidityPool', 'id reserves { amount }', 'liquidityPools { it: nodes { $ } }'],
    [
      'ClaimableBalance',
      'id address claimants { predicate { json } }',
      'claimableBalances { it: nodes { $ } }',
    ],
    [
      'Candle',
      'timestamp open avg baseVolume',
      `candles(base: "${USD}", counter: "native", resolution: ONE_DAY) { it: nodes { $ } }`,
      { span: 86_400 },
    ],
  ] as const;
  const prisma = await database.prisma();
  for (const [model, , , where] of cases) {
    const table = prisma[model[0]!.toLowerCase() + model.slice(1)];
    builder.queryField(`row${model}`, (t) =>
      t.prismaField({ type: model, resolve: (query) => table.findFirst({ ...query, where }) }),
    );
  }
  const schema = buildSchema();
  const session = new Session(
    { database, prisma, network: chain.network, head: await readHead(database.pool) },
    never,
  );
  const own = (selection: string) =>
    graphql({ schema, source: `{ it: ${selection} }`, contextValue: { session, prisma } });
  const find = (data) => ('it' in data ? [data.it].flat()[0] : find(Object.values(data)[0]));
  for (const [model, fields, served] of cases) {
    const it = find(await sextant.query(`{ ${served.replace('$', fields)} }`));
    expect(await own(`row${model} { ${fields} }`), model).toEqual({ data: { it } });
  }
  const { asOf, lastModifiedLedger } = (await own('rowOffer { lastModifiedLedger asOf { ledger } }')).data!
    .it;
  expect(asOf.ledger).toBe(lastModifiedLedger);
});

test.each([
  ['offers { nodes { id asOf { ledger } } }', 1],
  ['accounts(first: 200) { nodes { state { sequence } } }', 2],
  [`asset(id: "${USD}") { holders { nodes { balance } } stats { accounts { authorized } } }`, 2],
])('%s takes %i snapshots however long the page', async (query, snapshots) => {
  const tries = [];
  for (let i = 0; i < 5; i++) {
    const before = await statementsOf(sextant);
    const idle = (await statementsOf(sextant)) - before;
    await sextant.query(`{ ${query} }`);
    tries.push((await statementsOf(sextant)) - before - 2 * idle);
  }
  // The head is polled once a second.
  expect(tries.sort((a, b) => a - b)[2]).toBe(snapshots);
});

test('rows and their asOf are of one ledger, though another is committed between the two reads', async () => {
  const writer = await database.connect();
  await writer.query(
    'BEGIN; LOCK offers; UPDATE offers SET amount = amount + 1; UPDATE head SET state_ledger = state_ledger + 1',
  );
  const answer = sextant.query('{ offers { asOf { ledger } nodes { amount } } }');
  await untilSql(sextant.databaseUrl, blocked('SELECT'));
  await writer.query('COMMIT');
  expect((await answer).offers).toEqual({
    asOf: { ledger: chain.sequence },
    nodes: [{ amount: '6.0000000' }],
  });
  await writer.query(
    'UPDATE offers SET amount = amount - 1; UPDATE head SET state_ledger = state_ledger - 1',
  );
  await writer.end();
});

test('an upgrade that is stopped goes on from there, and gives the rows that ingestion writes', async () => {
  const written = await rowsOf(database);
  await forgetReadable(database);
  const stop = new AbortController();
  await expect(upgradeState(database, stop.signal, () => stop.abort())).rejects.toThrow('aborted');
  expect(await pendingStateUpgrades(database.pool)).toEqual(['accounts', 'candles', 'claimable_balances']);
  const visited = {};
  await upgradeState(database, never, ({ table, rows }) => (visited[table] = rows));
  expect(visited).toEqual({ accounts: written[0]!.length - 1000, candles: 3, claimable_balances: 1 });
  expect(await pendingStateUpgrades(database.pool)).toEqual([]);
  expect(await rowsOf(database)).toEqual(written);
});

test('an upgrade waits for a commit that is under way, and leaves what that wrote', async () => {
  await forgetReadable(database);
  const writer = await database.connect();
  await writer.query(
    `BEGIN; SELECT FROM head FOR UPDATE; UPDATE accounts SET balance = 7 WHERE id = '${bob}'`,
  );
  const upgrade = upgradeState(database, never);
  await untilSql(sextant.databaseUrl, blocked('SELECT'));
  await writer.query('COMMIT').then(() => writer.end());
  await upgrade;
  expect(await database.rows('SELECT balance FROM accounts WHERE id = $1 OR balance IS NULL', [bob])).toEqual(
    [{ balance: 7n }],
  );
});

test('a database of release 0.1.0 is filled after more ledgers have come', async () => {
  const { dump, laterLedgers } = readRecording(new URL('0.1.0/', RELEASES));
  const url = await createDatabase();
  await queryOnce(url, dump);
  const old = new Database({ url, log });
  await migrate(old);
  expect(await pendingStateUpgrades(old.pool)).toEqual([
    'accounts',
    'candles',
    'claimable_balances',
    'contract_data',
  ]);
  const source = ledgerFile(laterLedgers.map((ledger) => ({ bytes: Buffer.from(ledger, 'base64') })));
  expect((await runSextant(['ingest', '--database-url', url, '--source', source])).code).toBe(0);
  await upgradeState(old, never);
  const [accounts, balances, candles] = await rowsOf(old);
  expect(accounts!.filter(({ balance, sequence }) => balance === null || sequence === null)).toEqual([]);
  for (const { address } of balances!) expect(address).toMatch(/^B/);
  for (const row of candles!.filter(({ assets }) => assets))
    expect(`${row.base_asset}/${row.counter_asset}`).toBe(row.assets);
  expect(candles!.filter(({ start, started_at }) => started_at?.getTime() !== 1000 * Number(start))).toEqual(
    [],
  );
  await old.close();
});
