import { queryOnce } from '../test/support/postgres.ts';
import { openHorizon } from './horizon.ts';
import type { Lake } from './lakes.ts';
import { graphqlRequest, load } from './load.ts';
import { heading, quantile, report, type Setting, sextant } from './setting.ts';

export async function countTransactions(url: string) {
  const [row] = await queryOnce<{ count: string }>(url, 'SELECT count(*) FROM transactions');
  return Number(row!.count);
}

export async function backfill({ postgres }: Setting, lake: Lake, tables = 'all') {
  const url = await postgres.create();
  const run = await sextant.ingest(url, lake.passphrase, '--source', lake.folder, '--tables', tables);
  const transactions = await countTransactions(url);
  return { ...run, url, transactions, rate: transactions / run.seconds, bytes: await postgres.bytes(url) };
}

/** The programs run one after the other, so that each round meets the same machine. The last databases are kept. */
export async function compareBackfills(setting: Setting, lake: Lake) {
  const { postgres } = setting;
  const ours: Awaited<ReturnType<typeof backfill>>[] = [];
  const bare: typeof ours = [];
  const theirs: { seconds: number; megabytes: number; bytes: number }[] = [];
  let horizon: Awaited<ReturnType<typeof openHorizon>> | undefined;
  while (ours.length < setting.repeats) {
    for (const [tables, runs] of [
      ['all', ours],
      ['none', bare],
    ] as const) {
      if (runs.length > 0) await postgres.drop(runs.at(-1)!.url);
      runs.push(await backfill(setting, lake, tables));
    }
    if (!setting.horizon) continue;
    if (horizon) await postgres.drop(horizon.url);
    horizon = await openHorizon(setting, lake.passphrase);
    theirs.push({ ...(await horizon.backfill(lake)), bytes: await postgres.bytes(horizon.url) });
  }
  const { transactions, url } = ours.at(-1)!;
  for (const [tables, runs] of [
    ['all', ours],
    ['none', bare],
  ] as const) {
    const row = (work: string, figure: (run: (typeof theirs)[number]) => number) =>
      report(work, runs.map(figure), theirs.map(figure));
    const ledgers = lake.last - lake.first + 1;
    heading(`${ledgers} ledgers, ${transactions.toLocaleString('en-US')} transactions`, `--tables ${tables}`);
    row('Backfill, transactions/s', ({ seconds }) => transactions / seconds);
    row('Seconds a ledger', ({ seconds }) => seconds / ledgers);
    row('Peak resident, MB', ({ megabytes }) => megabytes);
    row('Database, bytes a transaction', ({ bytes }) => bytes / transactions);
  }
  return { url, horizon, runs: ours, bareUrl: bare.at(-1)!.url };
}

/** Queries a gateway ten times a second while a lake is being indexed. */
export async function queriesMeanwhile(setting: Setting, lake: Lake) {
  const url = await setting.postgres.create();
  const server = await sextant.serve(url, '--passphrase', lake.passphrase, '--rpc-url', 'http://127.0.0.1:1');
  const page = [graphqlRequest('{ operations(first: 20) { nodes { id type transactionHash } } }', {})];
  const latencies: number[] = [];
  const asked: Promise<unknown>[] = [];
  const timer = setInterval(
    () => asked.push(load(server.url, page, { connections: 1 }).then(({ mean }) => latencies.push(mean))),
    100,
  );
  await sextant.ingest(url, lake.passphrase, '--source', lake.folder);
  clearInterval(timer);
  await Promise.all(asked);
  await server.stop();
  await setting.postgres.drop(url);
  report('A query meanwhile, median ms', [quantile(latencies, 0.5)]);
  report('A query meanwhile, slowest ms', [Math.max(...latencies)]);
}
