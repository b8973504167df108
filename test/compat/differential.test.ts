// Sends generated URLs, bad ones too, to Horizon and to `/horizon`, on the same ledgers. It needs HORIZON_BIN, and
// HORIZON_LAKE unless the corpus is beside the project.
import { rmSync } from 'node:fs';
import * as fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { openHorizon } from '../../bench/horizon.ts';
import { describeLake } from '../../bench/lakes.ts';
import { startPostgres } from '../../bench/setting.ts';
import { account } from '../../src/simulator/index.ts';
import type { Loose } from '../support/graphql-client.ts';
import { type RunningSextant, runSextant, startSextant } from '../support/sextant.ts';
import { assetParameters, compatClient, exactDifferences, facing } from './requests.ts';

const {
  HORIZON_BIN,
  HORIZON_LAKE = new URL('../../../shared/corpus/cases/mainnet-63092982/lake', import.meta.url).pathname,
} = process.env;
const URLS = 1500;

describe.skipIf(!HORIZON_BIN)('beside Horizon', () => {
  let postgres: Awaited<ReturnType<typeof startPostgres>>;
  let sextant: RunningSextant;
  let peer: { origin: string; stop(): unknown };
  beforeAll(async () => {
    const lake = await describeLake(HORIZON_LAKE);
    postgres = await startPostgres();
    const horizon = await openHorizon(
      { postgres, horizon: HORIZON_BIN!, repeats: 1, seconds: 0, smoke: true },
      lake.passphrase,
    );
    const database = [
      '--database-url',
      await postgres.create(),
      '--passphrase',
      lake.passphrase,
      '--no-presets',
    ];
    await Promise.all([
      horizon.backfill(lake, 1),
      runSextant(['ingest', ...database, '--source', lake.folder]),
    ]);
    [peer, sextant] = await Promise.all([
      horizon.serve('/ledgers?limit=1'),
      startSextant(['serve', ...database, '--rpc-url', 'http://127.0.0.1:1']),
    ]);
  }, 180_000);
  afterAll(async () => {
    await Promise.all([sextant?.stop(), peer?.stop()]);
    await postgres?.stop();
    if (postgres) rmSync(postgres.folder, { recursive: true, force: true });
  });

  async function urls() {
    const { get } = compatClient(sextant.url);
    const page = async (path: string): Promise<Loose[]> => (await get(`${path}limit=200`))._embedded.records;
    const ledgers = await page('/ledgers?');
    const operations = (
      await Promise.all(
        ledgers.map(({ sequence }) =>
          page(`/ledgers/${sequence}/operations?include_failed=true&order=desc&`),
        ),
      )
    ).flat();
    const [trades, effects, transactions] = await Promise.all([
      page('/trades?'),
      page('/effects?'),
      page('/transactions?order=desc&'),
    ]);
    const balances = await page('/claimable_balances?');
    const some = (records: Loose[], pick: (record: Loose) => unknown) =>
      fc.constantFrom(...records.map(pick).filter(Boolean).map(String));
    const mostly = (good: fc.Arbitrary<string>, ...bad: string[]) =>
      fc.oneof({ arbitrary: good, weight: 12 }, fc.constantFrom(...bad));
    const under = (name: string, ids: fc.Arbitrary<string>, ...lists: string[]) =>
      fc.tuple(ids, fc.constantFrom(...lists)).map(([id, list]) => `/${name}/${id}${list}`);
    const assetOf = (trade: Loose, side: string) =>
      assetParameters(
        side,
        trade[`${side}_asset_code`]
          ? `${trade[`${side}_asset_code`]}:${trade[`${side}_asset_issuer`]}`
          : 'native',
      );
    const pair = some(trades, (trade) => `${assetOf(trade, 'base')}&${assetOf(trade, 'counter')}`);
    const ALL = ['/transactions', '/operations', '/payments', '/effects'];

    const path = fc.oneof(
      fc.constantFrom(...ALL, '/ledgers', '/trades', '/nothing', '/ledgers/'),
      under(
        'accounts',
        mostly(
          some(
            operations,
            (each) => each.asset_balance_changes?.[0].to?.match(/^G.*/) ?? each.to ?? each.source_account,
          ),
          'GBAD',
          account('x').toLowerCase(),
        ),
        ...ALL,
        '/trades',
      ),
      under(
        'ledgers',
        mostly(
          some(ledgers, ({ sequence }) => sequence),
          '1',
          '99999999',
          'x',
          '-1',
        ),
        '',
        ...ALL,
      ),
      under(
        'transactions',
        mostly(
          fc.oneof(
            some(operations, (each) => each.transaction_hash),
            some(transactions, (each) => each.inner_transaction?.hash),
          ),
          '0'.repeat(64),
          'A'.repeat(64),
          'abc',
        ),
        '',
        ...ALL.slice(1),
      ),
      under(
        'operations',
        mostly(
          some(operations, ({ id }) => id),
          '1',
          'x',
          '9000000000000000000',
        ),
        '',
      ),
      under(
        'operations',
        some(operations, ({ id }) => id),
        '/effects',
      ),
      under(
        'liquidity_pools',
        mostly(
          some(trades, (each) => each.base_liquidity_pool_id),
          '0'.repeat(64),
          'abc',
        ),
        '/transactions',
        '/operations',
        '/effects',
        '/trades',
      ),
      under(
        'claimable_balances',
        mostly(
          some(balances, ({ id }) => id),
          '0'.repeat(72),
          'abc',
        ),
        '/transactions',
        '/operations',
      ),
      under(
        'offers',
        mostly(
          some(trades, (each) => each.base_offer_id),
          '1',
          'x',
        ),
        '/trades',
      ),
      mostly(pair, 'base_asset_type=native', 'base_asset_type=gold').map((assets) => `/trades?${assets}`),
    );
    const option = (name: string, values: fc.Arbitrary<string>) => values.map((value) => `${name}=${value}`);
    const options = fc.tuple(
      option('limit', fc.constantFrom('', '1', '3', '25')),
      option('order', fc.constantFrom('', 'asc', 'desc')),
      option('include_failed', fc.constantFrom('true', 'false', '1')),
      option('join', fc.constantFrom('', 'transactions')),
      option(
        'cursor',
        fc.oneof(
          fc.constantFrom('', '', 'now', '0', '4294967296'),
          some([...operations, ...effects.slice(0, 1)], ({ paging_token: token }) => token.split('-')[0]),
        ),
      ),
    );
    const bad = [
      'limit=0',
      'limit=201',
      'limit=x',
      'order=up',
      'cursor=x',
      'cursor=-1',
      'include_failed=maybe',
      'join=ledgers',
      'trade_type=x',
    ];
    const generated = (await fc.sample(fc.tuple(path, options), { numRuns: URLS, seed: 1 })).map(
      ([start, given]) => {
        // With several things wrong, which one is named is of no account.
        const isSound =
          /\/(GBAD|g\w{55}|x|-1|abc|A{64}|0{64,}|1|99999999)(\/|$)|=(gold|native)$/.test(start) === false;
        return isSound ? `${start}${start.includes('?') ? '&' : '?'}${given.join('&')}` : start;
      },
    );
    const lists = [...ALL, '/ledgers', '/trades'];
    return [
      ...generated,
      ...lists.flatMap((list) => bad.map((wrong) => `${list}?${wrong}`)),
      ...[...effects, ...trades]
        .filter((_, i) => i % 20 === 0)
        .flatMap(({ paging_token: token, trade_type: type }) =>
          ['asc', 'desc'].map((order) => `/${type ? 'trades' : 'effects'}?order=${order}&cursor=${token}`),
        ),
      ...['orderbook', 'liquidity_pool', 'all'].map((type) => `/trades?trade_type=${type}`),
      ...(await fc.sample(pair, { numRuns: 1, seed: 1 })).flatMap((assets) =>
        [
          'resolution=7',
          '',
          'resolution=60000&offset=5',
          'resolution=60000&start_time=900000&end_time=60000',
        ].map((wrong) => `/trade_aggregations?${assets}&${wrong}`),
      ),
    ];
  }

  /** What a client can tell from a reply, with its server's address taken out. */
  async function read(base: string, path: string) {
    const response = await fetch(base + path, { headers: { 'accept-encoding': 'identity' } });
    const body = JSON.parse((await response.text()).replaceAll(base, ''), (name, value) =>
      name === 'result_meta_xdr' ? undefined : value,
    );
    const seen = response.ok
      ? body
      : { type: body.type, title: body.title, status: body.status, field: body.extras?.invalid_field };
    return { status: response.status, type: response.headers.get('content-type'), body: seen };
  }

  it('gives the same statuses, records, links and problems', { timeout: 300_000 }, async () => {
    const found: string[] = [];
    const statuses = new Set<number>();
    for (const path of await urls()) {
      const [theirs, ours] = await Promise.all([
        read(peer.origin, path),
        read(compatClient(sextant.url).horizon, path),
      ]);
      statuses.add(theirs.status);
      const [wanted, given] = [theirs, ours].map(({ body }) => body._embedded);
      if (wanted && given && !path.includes('base_asset'))
        given.records = given.records.map((record: Loose, i: number) =>
          facing(wanted.records[i] ?? record, record),
        );
      const [first] = exactDifferences(theirs, ours);
      if (first) found.push(`${path}: ${first.slice(0, 200)}`);
    }
    expect(found).toEqual([]);
    expect([...statuses].sort((a, b) => a - b)).toEqual([200, 400, 404, 410]);
  });

  it('has the same links at its root, and the same fees', async () => {
    const both = (path: string) =>
      Promise.all([read(peer.origin, path), read(compatClient(sextant.url).horizon, path)]);
    const [theirs, ours] = await both('/');
    expect(Object.keys(ours.body)).toEqual(Object.keys(theirs.body));
    expect(ours.body._links).toEqual(theirs.body._links);
    const fees = await both('/fee_stats');
    expect(fees[1]).toEqual(fees[0]);
  });
});
