// The same ledgers in one partition and in many, as months and years of history would be.
import { account, Chain, op } from '../src/simulator/index.ts';
import { queryOnce } from '../test/support/postgres.ts';
import { ledgerFile } from '../test/support/sextant.ts';
import { graphqlRequest, load } from './load.ts';
import { heading, report, type Setting, sextant } from './setting.ts';

/** The fewest ledgers that a partition can have. */
const SMALLEST = 8;
const SAMPLES = 100;

/** Each ledger has a busy account create another, which is then idle. A few are paid now and then. */
function simulate(ledgers: number) {
  const chain = new Chain();
  const [busy, ...seldom] = Array.from({ length: 6 }, (_, i) => account(`regular ${i}`));
  chain.fund([busy!, ...seldom]);
  const made: { id: string; hash: string; time: string }[] = [];
  while (chain.sequence < ledgers - 1) {
    const id = account(`idle ${chain.sequence}`);
    const operations = [op.createAccount(id, '1')];
    const paid = seldom[chain.sequence % Math.floor(ledgers / 20)];
    if (paid) operations.push(op.payment(paid, 'native', '1'));
    chain.submit({ source: chain.root, operations: [...operations, op.payment(busy!, 'native', '1')] });
    const { transactions, closeTime } = chain.close();
    made.push({ id, hash: transactions[0]!.hash, time: new Date(1000 * closeTime).toISOString() });
  }
  const sample = made.filter((_, i) => i % Math.ceil(made.length / SAMPLES) === 0);
  return { chain, busy: busy!, seldom, sample };
}

function requestsFor({ busy, seldom, sample }: ReturnType<typeof simulate>) {
  const byHash = (hash: string) =>
    graphqlRequest('query ($hash: Hash!) { transaction(hash: $hash) { id successful createdAt } }', { hash });
  const page = (filter: object) =>
    graphqlRequest(
      'query ($filter: OperationFilter) { operations(first: 20, filter: $filter) { nodes { id type transactionHash } } }',
      { filter },
    );
  return {
    'A transaction by hash': sample.map(({ hash }) => byHash(hash)),
    'A hash that is not there': sample.map(({ hash }) => byHash(hash.slice(32) + hash.slice(0, 32))),
    "An idle account's page": sample.map(({ id }) => page({ addresses: [id] })),
    "A busy account's page": sample.map(() => page({ addresses: [busy] })),
    'A page spread over all history': sample.map((_, i) => page({ addresses: [seldom[i % seldom.length]] })),
    'The newest page': sample.map(() => page({})),
    'A page before a time': sample.map(({ time }) => page({ toTime: time })),
    'A memo never used': sample.slice(0, 10).map(() => page({ memos: ['never used'] })),
  };
}

/** The first database has one partition. */
export async function fillPartitions({ postgres }: Setting, counts: number[]) {
  const ledgers = SMALLEST * Math.max(...counts);
  const simulated = simulate(ledgers);
  const { ledgers: closed, network } = simulated.chain;
  const source = ledgerFile(closed);
  const urls: string[] = [];
  for (const count of [1, ...counts]) {
    const url = await postgres.create();
    const size = String(Math.ceil(ledgers / count));
    await sextant.ingest(url, network.passphrase, '--source', source, '--partition-ledgers', size);
    await queryOnce(url, 'VACUUM ANALYZE');
    urls.push(url);
  }
  return { urls, requests: requestsFor(simulated) };
}

export async function measurePartitions(
  { repeats, smoke }: Setting,
  { urls, requests }: Awaited<ReturnType<typeof fillPartitions>>,
) {
  const servers = await Promise.all(urls.map((url) => sextant.serve(url)));
  const medians = servers.map(() => new Map<string, number[]>());
  for (const [name, each] of Object.entries(requests)) {
    for (let round = 0; round <= repeats; round++) {
      for (const [i, server] of servers.entries()) {
        const { median } = await load(server.url, smoke ? each.slice(0, 3) : each, { connections: 1 });
        medians[i]!.set(name, round === 0 ? [] : [...medians[i]!.get(name)!, median]);
      }
    }
  }
  await Promise.all(servers.map((server) => server.stop()));
  for (const [i, url] of [...urls.entries()].slice(1)) {
    const [partitions] = await queryOnce(url, 'SELECT count(*) FROM partitions');
    heading(`The same ledgers in ${partitions!.count} partitions`, 'Many', 'One');
    for (const [name, many] of medians[i]!) report(`${name}, ms`, many, medians[0]!.get(name));
  }
}

export async function comparePartitions(setting: Setting) {
  const filled = await fillPartitions(setting, setting.smoke ? [5] : [140, 1000]);
  await measurePartitions(setting, filled);
  for (const url of filled.urls) await setting.postgres.drop(url);
}
