import assert from 'node:assert/strict';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { WebSocket } from 'ws';
import { account, Chain, op } from '../src/simulator/index.ts';
import { HEAD_CHANNEL } from '../src/store/head.ts';
import type { Loose } from '../test/support/graphql-client.ts';
import { statementsOf } from '../test/support/metrics.ts';
import { framed } from '../test/support/sextant.ts';
import { heading, quantile, report, residentPeak, type Setting, sextant } from './setting.ts';

/** About a mainnet ledger's worth. */
const PAYMENTS_PER_LEDGER = 300;
const TARGET_P99_MS = 500;
const MORE_SOCKETS = 5000;
const MOST_SOCKETS = 100_000;
const QUERY = `subscription ($id: Address!) {
  transfers(filter: { addresses: [$id] }) { cursor nodes { id kind from to units asset { id } transactionHash createdAt } }
}`;

let opened = 0;

/** One socket with one subscription. Resolves at its first, empty batch. */
async function subscribe(url: string, id: string, onDelivery: (id: string, message: Buffer) => void) {
  const socket = new WebSocket(url.replace('http', 'ws'), 'graphql-transport-ws', {
    // One address has some 28,000 ports. Only Linux answers on all of 127/8.
    localAddress: opened++ < 12_000 ? undefined : `127.0.0.${Math.floor(opened / 2000)}`,
  });
  await once(socket, 'open');
  socket.send('{"type":"connection_init"}');
  await once(socket, 'message');
  socket.send(JSON.stringify({ id: '1', type: 'subscribe', payload: { query: QUERY, variables: { id } } }));
  const [first] = await once(socket, 'message');
  if (!first.includes('"cursor"')) throw new Error(`The subscription was refused: ${first}`);
  socket.on('message', (message: Buffer) => message.includes('"kind"') && onDelivery(id, message));
  return socket;
}

/** Times each ledger from the notice of its commit to the last subscriber's receipt. `ingest` and `serve` are two processes. */
export async function measureSubscriptions({ postgres, smoke }: Setting, timed: number, findMost: boolean) {
  const [distinct, sharing, ledgers] = smoke ? [400, 40, 3] : [10_000, 1000, timed];
  const most = findMost ? MOST_SOCKETS : distinct;
  const chain = new Chain();
  const exchange = account('exchange');
  const users = Array.from({ length: most }, (_, i) => account(`user ${i}`));
  for (let i = 0; i < most; i += 100)
    chain.submit({
      source: chain.root,
      operations: users.slice(i, i + 100).map((id) => op.createAccount(id, '10')),
    });
  chain.fund([exchange]);

  const url = await postgres.create();
  const server = await sextant.serve(
    url,
    '--passphrase',
    chain.network.passphrase,
    '--max-sockets',
    String(2 * MOST_SOCKETS),
    '--max-sockets-per-address',
    String(2 * MOST_SOCKETS),
  );
  const ingest = sextant.spawn(['ingest', '--database-url', url, '--source', '-']);
  const listener = new pg.Client(url);
  // Otherwise the database's shutdown after a failure would be reported in place of that failure.
  listener.on('error', () => {});
  await listener.connect();
  await listener.query(`LISTEN ${HEAD_CHANNEL}`);
  ingest.child.stdin.write(framed(chain.ledgers));
  while ((await server.query('{ status { latestLedger } }')).status.latestLedger !== chain.sequence)
    await sleep(100);

  let awaited = 0;
  const received: [id: string, message: Buffer][] = [];
  let delivered = Promise.withResolvers<number>();
  const sockets: WebSocket[] = [];
  async function connect(ids: string[]) {
    const onDelivery = (id: string, message: Buffer) => {
      if (received.push([id, message]) === awaited) delivered.resolve(performance.now());
    };
    for (let i = 0; i < ids.length; i += 200)
      sockets.push(
        ...(await Promise.all(ids.slice(i, i + 200).map((id) => subscribe(server.url, id, onDelivery)))),
      );
  }

  async function measure(count: number, listening: number, sharers: number) {
    const latencies: number[] = [];
    const before = await statementsOf(server);
    for (let round = 0; round < count; round++) {
      const paid = Array.from(
        { length: PAYMENTS_PER_LEDGER },
        (_, i) => (round * PAYMENTS_PER_LEDGER + i) % listening,
      );
      for (const to of [...paid.map((i) => users[i]!), exchange])
        chain.submit({ source: chain.root, operations: [op.payment(to, 'native', '1')] });
      const ledger = chain.close();
      awaited = new Set(paid).size + sharers;
      delivered = Promise.withResolvers();
      const committed = once(listener, 'notification').then(() => performance.now());
      ingest.child.stdin.write(framed([ledger]));
      latencies.push((await delivered.promise) - (await committed));
      await sleep(200);
      // Outside the timed part: each subscriber got its own payments of this ledger, and nothing else.
      const hashes = Map.groupBy(ledger.transactions, (_, i) => users[paid[i]!] ?? exchange);
      assert.equal(received.length, awaited);
      for (const [id, message] of received.splice(0)) {
        assert.deepEqual(
          JSON.parse(message.toString()).payload.data.transfers.nodes.map(
            ({ to, units, transactionHash }: Loose) => [to, units, transactionHash],
          ),
          hashes.get(id)!.map(({ hash }) => [id, '10000000', hash]),
        );
      }
    }
    return { latencies, statements: ((await statementsOf(server)) - before) / count };
  }

  await connect([...users.slice(0, 10), exchange]);
  const few = await measure(Math.min(ledgers, 10), 10, 1);
  let [listening, sharers] = [10, 1];
  for (let wanted = distinct; wanted <= most; wanted += MORE_SOCKETS) {
    const more = (wanted * sharing) / distinct - sharers;
    await connect([...users.slice(listening, wanted), ...Array.from({ length: more }, () => exchange)]);
    [listening, sharers] = [wanted, sharers + more];
    const many = await measure(ledgers, listening, sharers);
    heading(
      `${listening} + ${sharers} websockets, ${ledgers} ledgers of ${PAYMENTS_PER_LEDGER} payments`,
      'Sextant',
      'With 11',
    );
    for (const [name, fraction] of [
      ['median', 0.5],
      ['p99', 0.99],
    ] as const)
      report(
        `Commit to last delivery, ${name} ms`,
        [quantile(many.latencies, fraction)],
        [quantile(few.latencies, fraction)],
      );
    report('Statements a ledger', [many.statements], [few.statements]);
    report('Peak resident, MB', [residentPeak(server.child.pid!)]);
    if (quantile(many.latencies, 0.99) > TARGET_P99_MS) break;
  }
  for (const socket of sockets) socket.terminate();
  await Promise.all([server.stop(), ingest.stop(), listener.end()]);
}
