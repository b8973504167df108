// History in several groups of partitions and on two other servers answers as it does in one partition.
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { account, Chain, op } from '../../src/simulator/index.ts';
import { closeTimeOf, holdLocks, valueOf } from '../support/clean-run.ts';
import { type ExtraServer, startExtraServer } from '../support/extra-server.ts';
import { createDatabase } from '../support/postgres.ts';
import { ingestLedgers, type RunningSextant, runSextant, startSextant } from '../support/sextant.ts';

const [busy, idle, newcomer] = [account('busy'), account('idle'), account('newcomer')];
const IDLE_IN = [20, 100, 255, 256, 300];
const chain = new Chain();
const hashIn = new Map<number, string>();
chain.submit({ source: chain.root, operations: [busy, idle].map((id) => op.createAccount(id, '1000')) });
chain.close({ closeTime: closeTimeOf(2) });
for (let sequence = 3; sequence <= 340; sequence++) {
  const operation =
    sequence === 330
      ? op.createAccount(newcomer, '5')
      : op.payment(IDLE_IN.includes(sequence) ? idle : chain.root, 'native', '0.1');
  if (sequence % 5 === 0 || sequence === 256) chain.submit({ source: busy, operations: [operation] });
  hashIn.set(sequence, chain.close({ closeTime: closeTimeOf(sequence) }).transactions[0]?.hash ?? '');
}
const timeOf = (sequence: number) => new Date(1000 * closeTimeOf(sequence) - 2000).toISOString();

let url: string;
let servers: ExtraServer[];
let gateway: RunningSextant;
let reference: RunningSextant;

const ingest = (into: string, first: number, last: number, size = '8') =>
  ingestLedgers(
    into,
    chain.network.passphrase,
    chain.ledgers.slice(first - 2, last - 1),
    '--partition-ledgers',
    size,
    '--tables',
    'operations',
  );

beforeAll(async () => {
  const whole = await createDatabase();
  url = await createDatabase();
  [servers] = await Promise.all([
    Promise.all([startExtraServer(), startExtraServer()]),
    ingest(whole, 2, 340, '1024'),
    ingest(url, 101, 340),
  ]);
  [gateway, reference] = await Promise.all([
    startSextant(['serve', '--database-url', url]),
    startSextant(['serve', '--database-url', whole]),
  ]);
});
afterAll(async () => {
  await Promise.all([gateway?.stop(), reference?.stop()]);
  await Promise.all(servers.map((server) => server.stop()));
});

const byHash = (sequence: number) =>
  `transaction(hash: "${hashIn.get(sequence)}") { id envelopeXdr ledger { hash } }`;
const page = (list: string, args: string) => `${list}(${args}) { nodes { id } pageInfo { hasNextPage } }`;

async function expectSame(...fields: string[]) {
  for (const field of fields)
    expect(await gateway.query(`{ ${field} }`), field).toEqual(await reference.query(`{ ${field} }`));
}

test('a backfill into a summarized partition is found by hash and by time', async () => {
  expect(await valueOf(url, 'SELECT summarized FROM partitions WHERE first_ledger = 96')).toBe(true);
  await ingest(url, 2, 100);
  await expectSame(
    byHash(100),
    page('ledgers', `first: 2, order: ASC, filter: { fromTime: "${timeOf(98)}" }`),
  );
  expect(await valueOf(url, 'SELECT count(*)::int FROM partitions WHERE NOT summarized')).toBe(2);
});

test.each(['--statement-timeout', '--request-timeout'])(
  '%s gives a cursor from which to go on',
  async (flag) => {
    const impatient = await startSextant(['serve', '--database-url', url, flag, '1']);
    onTestFinished(() => impatient.stop().then(() => {}));
    const ask = (args: string) => `{ ${page('operations', `${args} filter: { types: [CREATE_ACCOUNT] }`)} }`;
    const expected = async (args: string) => (await reference.query(ask(args))).operations.nodes;
    const [[newest, ...older], oldest] = [await expected(''), (await expected('order: ASC'))[1]];
    const failure = async (args: string, table: string) => {
      const lock = await holdLocks(url, `LOCK ${table}`);
      return (await impatient.request(ask(args)).finally(lock.release)).errors[0].extensions;
    };

    const down = await failure(`after: "${newest.id}"`, 'postings_200');
    expect(down).toMatchObject({ code: 'TIMEOUT', cursor: String(256n << 32n) });
    expect(await expected(`after: "${down.cursor}"`)).toEqual(older);
    const up = await failure(`order: ASC, after: "${oldest.id}"`, 'postings_328');
    expect(up).toMatchObject({ code: 'TIMEOUT', cursor: String((256n << 32n) - 1n) });
    expect(await expected(`order: ASC, after: "${up.cursor}"`)).toEqual([newest]);
    // No cursor passes over a record that was found.
    const partial = await failure('', 'postings_200');
    expect(partial).toMatchObject({ code: 'TIMEOUT', foundUpTo: 330 });
    expect(await expected(partial.cursor ? `after: "${partial.cursor}"` : '')).toEqual([newest, ...older]);
  },
);

test('pages, look-ups and times cross groups and servers', async () => {
  for (const [i, before] of ['16', '32'].entries()) {
    const flags = ['--database-url', url, '--target-url', servers[i]!.url, '--before', before];
    expect(await runSextant(['partitions', 'move', ...flags])).toMatchObject({ code: 0 });
  }
  await expectSame(...[5, 20, 100, 255, 256, 340].map(byHash));
  for (const list of ['transactions', 'operations', 'effects'])
    for (const order of ['ASC', 'DESC'])
      for (const filter of [
        '',
        `addresses: ["${idle}"]`,
        `addresses: ["${busy}"]`,
        `fromTime: "${timeOf(18)}", toTime: "${timeOf(270)}"`,
      ])
        await expectSame(
          ...[1, 200].map((size) => page(list, `first: ${size}, order: ${order}, filter: { ${filter} }`)),
        );
  const { operations } = await gateway.query(
    `{ ${page('operations', `filter: { addresses: ["${idle}"] }`)} }`,
  );
  expect(operations.nodes).toHaveLength(IDLE_IN.length + 1);
});

test('a server that is down fails only the reads that need it', async () => {
  await servers[0]!.stop();
  // A gateway learns of a move within a second.
  await expect
    .poll(async () => (await gateway.request(`{ ${byHash(20)} }`)).errors, { timeout: 10_000 })
    .toBeUndefined();
  await expectSame(
    ...[20, 100, 340].map(byHash),
    `transaction(hash: "${'ab'.repeat(32)}") { id }`,
    page('operations', 'first: 50'),
    page('operations', `order: ASC, filter: { addresses: ["${newcomer}"] }`),
    page('transactions', `first: 3, filter: { addresses: ["${idle}"] }`),
    page('ledgers', `first: 3, order: ASC, filter: { fromTime: "${timeOf(20)}" }`),
    `account(id: "${newcomer}") { state { minimumBalance } }`,
    'tickers { nodes { tradeCount } }',
  );
  for (const field of [byHash(5), page('operations', 'order: ASC')])
    expect((await gateway.request(`{ ${field} }`)).errors).toMatchObject([
      { extensions: { code: 'UNAVAILABLE' } },
    ]);
});
