// Counts the rows that PostgreSQL reads for a page of each filter, among values that are common and rare.
import pg from 'pg';
import { pino } from 'pino';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { Session } from '../../src/resolvers/session.ts';
import { accountList } from '../../src/resolvers/state/accounts.ts';
import { assetList } from '../../src/resolvers/state/assets.ts';
import { holderList } from '../../src/resolvers/state/balances.ts';
import { claimableBalanceList } from '../../src/resolvers/state/claimable-balances.ts';
import type { StateList } from '../../src/resolvers/state/list.ts';
import { offerList, poolList } from '../../src/resolvers/state/markets.ts';
import { account } from '../../src/simulator/index.ts';
import { strkeyBytes } from '../../src/stellar/strkey.ts';
import { Database } from '../../src/store/database.ts';
import { claimNetwork } from '../../src/store/head.ts';
import { migrate } from '../../src/store/migrations.ts';
import type { Loose } from '../support/graphql-client.ts';
import { createDatabase } from '../support/postgres.ts';

const ROWS = 10_000;
const PAGE = 20;
const [common, rare] = [account('common'), account('rare')];
let database: Database;
let session: Session;

beforeAll(async () => {
  database = new Database({
    url: await createDatabase(),
    log: pino({ level: 'silent' }),
    settings: { random_page_cost: 1.1 },
  });
  await migrate(database);
  const head = await claimNetwork(database.pool, 'indexes');
  const reader = { database, prisma: await database.prisma(), head, network: null as Loose };
  session = new Session(reader, new AbortController().signal);
  const payload = (address: string) => `'\\x${strkeyBytes(address).toString('hex')}'::bytea`;
  await database.pool.query(`
    CREATE TEMPORARY TABLE made AS
      SELECT n, id, who, 'A:' || who AS asset, sha256(id::bytea) AS bytes
      FROM generate_series(1, ${ROWS}) n, md5(n::text) id,
        LATERAL (SELECT CASE WHEN n % 3000 = 0 THEN '${rare}' WHEN n % 2 = 0 THEN '${common}' ELSE id END AS who) chosen;
    INSERT INTO accounts SELECT id, who, true, '' FROM made;
    INSERT INTO signers SELECT id, who, who FROM made;
    INSERT INTO account_data SELECT n, id, '', '', who FROM made;
    INSERT INTO trustlines SELECT n, 0, 0, 0, 1, n, id, asset, who FROM made;
    INSERT INTO offers SELECT n, 1, 1, 1, 0, n, who, asset, asset, who FROM made;
    INSERT INTO liquidity_pools SELECT 0, 0, 0, 0, 30, n, id, CASE WHEN n % 4 = 0 THEN asset ELSE id END, CASE WHEN n % 4 = 0 THEN id ELSE asset END FROM made;
    INSERT INTO claimable_balances SELECT 1, 0, n / 10, bytes, asset, who, '' FROM made;
    INSERT INTO claimants SELECT n / 10, 0, bytes, CASE who WHEN '${rare}' THEN ${payload(rare)} WHEN '${common}' THEN ${payload(common)} ELSE bytes END FROM made;
    INSERT INTO asset_totals SELECT CASE WHEN who = '${common}' AND n % 4 = 0 THEN 'USD:' || id ELSE n || ':' || who END, 'authorized', 1, 1 FROM made;
    ANALYZE`);
});
afterAll(() => database.close());

function rowsRead(node: Loose): number {
  const own =
    node['Relation Name'] || node['Index Name']
      ? (node['Actual Rows'] + (node['Rows Removed by Filter'] ?? 0)) * node['Actual Loops']
      : 0;
  return own + (node.Plans ?? []).reduce((sum: number, child: Loose) => sum + rowsRead(child), 0);
}

const LISTS: Record<string, (who: string, asset: string) => StateList<Loose>> = {
  accounts: () => accountList({}),
  'accounts by id': (who) => accountList({ ids: [who] }),
  'accounts by signer': (signer) => accountList({ signer }),
  'accounts by sponsor': (sponsor) => accountList({ sponsor }),
  'accounts by asset': (_, asset) => accountList({ asset }),
  'accounts by pool': (_, liquidityPoolId) => accountList({ liquidityPoolId }),
  holders: (_, asset) => holderList(asset),
  assets: () => assetList(),
  'assets by code': (who) => assetList({ code: who === common ? 'USD' : '3000' }),
  'assets by issuer': (issuer) => assetList({ issuer }),
  offers: () => offerList(),
  'offers by seller': (seller) => offerList({ seller }),
  'offers by sponsor': (sponsor) => offerList({ sponsor }),
  'offers by selling': (_, selling) => offerList({ selling }),
  'offers by buying': (_, buying) => offerList({ buying }),
  'offers by pair': (_, buying) => offerList({ selling: `A:${common}`, buying }),
  pools: () => poolList(),
  'pools by asset': (_, asset) => poolList({ reserves: [asset] }),
  'pools by pair': (_, asset) => poolList({ reserves: [asset, 'native'] }),
  'pools by account': (holder) => poolList({ account: holder }),
  'claimable balances': () => claimableBalanceList(),
  'claimable balances by claimant': (claimant) => claimableBalanceList({ claimant }),
  'claimable balances by sponsor': (sponsor) => claimableBalanceList({ sponsor }),
  'claimable balances by asset': (_, asset) => claimableBalanceList({ asset }),
};

async function read(list: StateList<Loose>, descending: boolean, cursor: string | null = null) {
  const bounds = descending ? { above: null, below: cursor } : { above: cursor, below: null };
  const sent = vi.spyOn(pg.Client.prototype, 'query');
  await list.read(session, { ...bounds, descending, limit: PAGE });
  const selects = (sent.mock.calls as Loose[])
    .map(([query]) => query)
    .filter(({ text }) => /^\s*SELECT/.test(text));
  sent.mockRestore();
  expect(selects.length).toBeGreaterThan(0);
  let rows = 0;
  for (const { text, values } of selects) {
    const [plan] = await database.rows<pg.QueryResultRow>(`EXPLAIN (ANALYZE, FORMAT JSON) ${text}`, values);
    rows += rowsRead(plan!['QUERY PLAN'][0].Plan);
  }
  return rows;
}

test.each(Object.keys(LISTS))('a page of %s reads few rows', async (name) => {
  for (const who of [common, rare]) {
    for (const descending of [false, true])
      expect(await read(LISTS[name]!(who, `A:${who}`), descending)).toBeLessThan(12 * PAGE);
  }
});

test('so does a page from the middle of a list with a compound cursor', async () => {
  const balances = [{}, { claimant: common }, { asset: `A:${common}` }].map((filter) =>
    claimableBalanceList(filter),
  );
  for (const descending of [false, true]) {
    for (const list of balances)
      expect(await read(list, descending, `500-${'0'.repeat(72)}`)).toBeLessThan(12 * PAGE);
    expect(await read(holderList(`A:${common}`), descending, `5000-${common}`)).toBeLessThan(12 * PAGE);
  }
});

test('holders of equal balances are paged between any two cursors, and the ties before a page are not read', async () => {
  const holders = Array.from({ length: 1000 }, (_, n) => account(`holder ${n}`)).sort();
  await database.rows(
    `INSERT INTO trustlines SELECT CASE WHEN n <= 3 THEN 0 WHEN n > 997 THEN 2 ELSE 1 END, 0, 0, 0, 1, 1, id, 'TIED'
     FROM unnest($1::text[]) WITH ORDINALITY AS holder (id, n)`,
    [holders],
  );
  await database.rows('ANALYZE trustlines');
  const list = holderList('TIED');
  const all = (await list.read(session, { above: null, below: null, descending: false, limit: 1000 })).rows;
  expect(all.map(({ account }) => account)).toEqual(holders);
  const cursors = all.map((row) => list.cursorOf(row));
  for (const low of [-1, 0, 2, 500, 998]) {
    for (const high of [1, 3, 505, 999, 1000]) {
      for (const descending of [false, true]) {
        const slice = { above: cursors[low] ?? null, below: cursors[high] ?? null, descending, limit: 6 };
        const between = holders.slice(low + 1, high);
        const { rows } = await list.read(session, slice);
        expect(rows.map(({ account }) => account)).toEqual(
          (descending ? between.reverse() : between).slice(0, 6),
        );
      }
    }
  }
  for (const descending of [false, true])
    expect(await read(list, descending, cursors[500])).toBeLessThan(12 * PAGE);
});
