import { queryOnce } from '../test/support/postgres.ts';
import { openHorizon } from './horizon.ts';
import type { Lake } from './lakes.ts';
import { graphqlRequest, load } from './load.ts';
import { heading, quantile, report, type Setting, sextant } from './setting.ts';

export async function countTransactions(url: string) {
  const [row] = await queryOnce<{ count: string }>(url, 'SELECT count(*) FROM transactions');
  return Number(row!.count);
}

export async function backfill({ postgres }: Setting, lake: Lake) {
  const url = await postgres.create();
  const run = await sextant.ingest(url, lake.passphrase, '--source', lake.folder);
  const transactions = await countTransactions(url);
  return { ...run, url, transactions, rate: transactions / run.seconds, bytes: await postgres.bytes(url) };
}

/** The two programs take turns, so that each pair of runs meets the same machine. The last databases are kept. */
export async function compareBackfills(setting: Setting, lake: Lake) {
  const { postgres } = setting;
  const ours: Awaited<ReturnType<typeof backfill>>[] = [];
  const theirs: { seconds: number; megabytes: number; bytes: number }[] = [];
  let horizon: Awaited<ReturnType<typeof openHorizon>> | undefined;
  while (ours.length < setting.repeats) {
    if (ours.length > 0) await postgres.drop(ours.at(-1)!.url);
    ours.push(await backfill(setting, lake));
    if (!setting.horizon) continue;
    if (horizon) await postgres.drop(horizon.url);
    horizon = await openHorizon(setting, lake.passphrase);
    theirs.push({ ...(await horizon.backfill(lake)), bytes: await postgres.bytes(horizon.url) });
  }
  const { transactions, url } = ours.at(-1)!;
  const row = (work: string, figure: (run: (typeof theirs)[number]) => number) =>
    report(work, ours.map(figure), theirs.map(figure));
  heading(`${lake.last - lake.first + 1} ledgers, ${transactions.toLocaleString('en-US')} transactions`);
  row('Backfill, transactions/s', ({ seconds }) => transactions / seconds);
  row('Seconds a ledger', ({ seconds }) => seconds / (lake.last - lake.first + 1));
  row('Peak resident, MB', ({ megabytes }) => megabytes);
  row('Database, bytes a transaction', ({ bytes }) => bytes / transactions);
  return { url, horizon, runs: ours };
}

/** Queries a gateway ten times a second while a lake is being indexed. */
export async function queriesMeanwhile(setting: Setting, lake: Lake) {
  const url = await setting.postgres.create();
  const server = await sextant.serve(url, '--passphrase', lake.passphrase);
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
