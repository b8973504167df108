import { account } from '../src/simulator/index.ts';
import type { GraphqlClient, Loose } from '../test/support/graphql-client.ts';
import { queryOnce } from '../test/support/postgres.ts';
import { backfill, type compareBackfills } from './backfill.ts';
import type { Lake } from './lakes.ts';
import { graphqlRequest, load } from './load.ts';
import { comparePartitions } from './partitions.ts';
import { heading, report, type Setting, sextant } from './setting.ts';

function commonest(values: unknown[]) {
  return (
    [...Map.groupBy(values.filter(Boolean), (value) => value)].sort(
      (a, b) => b[1].length - a[1].length,
    )[0]?.[0] ?? ''
  );
}

/** Filters on the commonest values, and on ones that match nothing: without an index, those read all history. */
async function filters({ query }: GraphqlClient): Promise<[name: string, list: string, filter: object][]> {
  const { trades, transactions, events } = await query(`{
    trades(first: 200) { nodes { counterAccount { id } baseAsset { id } counterAsset { id } } }
    transactions(first: 200) { nodes { memo } }
    events(first: 200, filter: { topics: [["transfer", "**"]] }) { nodes { contractId } }
  }`);
  const addresses = [commonest(trades.nodes.map((trade: Loose) => trade.counterAccount.id))];
  const assets = [commonest(trades.nodes.map((trade: Loose) => trade.baseAsset.id))];
  const contracts = [commonest(events.nodes.map((event: Loose) => event.contractId))];
  const pair = { base: trades.nodes[0].baseAsset.id, counter: trades.nodes[0].counterAsset.id };
  return [
    ['all', 'transactions', {}],
    ['failed', 'transactions', { outcome: 'FAILED' }],
    ['a memo', 'transactions', { memos: [commonest(transactions.nodes.map(({ memo }: Loose) => memo))] }],
    ['a memo never used', 'transactions', { memos: ['never used'] }],
    ['a trader', 'operations', { addresses }],
    ["a trader's payments", 'operations', { addresses, types: ['PAYMENT'] }],
    ['a type', 'operations', { types: ['PAYMENT'] }],
    ['an asset', 'operations', { assets }],
    ['an asset never used', 'operations', { assets: [`NONE:${account('nobody')}`] }],
    ["a trader's credits", 'effects', { addresses, types: ['ACCOUNT_CREDITED'] }],
    ['a pair', 'trades', { pair }],
    ['a contract and a topic', 'events', { contracts, topics: [['transfer', '**']] }],
    ['a topic never used', 'events', { contracts, topics: [['never_used', '**']] }],
    ['what a trader received', 'transfers', { addresses, direction: 'IN' }],
    ['a least amount', 'transfers', { minAmount: '10000' }],
  ];
}

export async function compareGrowth(
  setting: Setting,
  short: Awaited<ReturnType<typeof compareBackfills>>,
  longLake: Lake,
) {
  const long = await backfill(setting, longLake);
  const base = short.runs.at(-1)!;
  heading(`${(long.transactions / base.transactions).toFixed(0)} times the data`, 'Long', 'Short');
  report('Backfill, transactions/s', [long.rate], [base.rate]);
  report('Peak resident, MB', [long.megabytes], [base.megabytes]);

  for (const { url } of [long, base]) await queryOnce(url, 'VACUUM ANALYZE');
  const servers = [await sextant.serve(long.url), await sextant.serve(base.url)];
  for (const [name, list, filter] of await filters(servers[1]!)) {
    for (const end of ['first', 'last']) {
      const type = list[0]!.toUpperCase() + list.slice(1, -1);
      const query = `query ($filter: ${type}Filter) { ${list}(${end}: 20, filter: $filter) { nodes { id } pageInfo { hasNextPage } } }`;
      const requests = Array.from({ length: setting.smoke ? 3 : 100 }, () =>
        graphqlRequest(query, { filter }),
      );
      const medians: [number[], number[]] = [[], []];
      for (let round = 0; round <= setting.repeats; round++) {
        for (const [i, server] of servers.entries())
          medians[i]!.push((await load(server.url, requests, { connections: 1 })).median);
      }
      report(`${list}, ${name}: ${end} page, ms`, medians[0].slice(1), medians[1].slice(1));
    }
  }
  await Promise.all(servers.map((server) => server.stop()));
  await setting.postgres.drop(long.url);
  await comparePartitions(setting);
}
