import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { WebSocket } from 'ws';
import { account, Chain, op } from '../src/simulator/index.ts';
import { HEAD_CHANNEL } from '../src/store/head.ts';
import { statementsOf } from '../test/support/metrics.ts';
import { framed } from '../test/support/sextant.ts';
import { heading, quantile, report, residentPeak, type Setting, sextant } from './setting.ts';

/** About a mainnet ledger's worth. */
const PAYMENTS_PER_LEDGER = 300;
const QUERY = `subscription ($id: Address!) {
  transfers(filter: { addresses: [$id] }) { cursor nodes { id kind from to units asset { id } transactionHash createdAt } }
}`;

/** One socket with one subscription. Resolves at its first, empty batch. */
async function subscribe(url: string, id: string, onDelivery: () => void) {
  const socket = new WebSocket(url.replace('http', 'ws'), 'graphql-transport-ws');
  await once(socket, 'open');
  socket.send('{"type":"connection_init"}');
  await once(socket, 'message');
  socket.send(JSON.stringify({ id: '1', type: 'subscribe', payload: { query: QUERY, variables: { id } } }));
  const [first] = await once(socket, 'message');
  if (!first.includes('"cursor"')) throw new Error(`The subscription was refused: ${first}`);
  socket.on('message', (message: Buffer) => message.includes('"kind"') && onDelivery());
  return socket;
}

/** Times each ledger from the notice of its commit to the last subscriber's receipt. `ingest` and `serve` are two processes. */
export async function measureSubscriptions({ postgres, smoke }: Setting) {
  const [distinct, sharing, ledgers] = smoke ? [400, 40, 3] : [10_000, 1000, 100];
  const chain = new Chain();
  const exchange = account('exchange');
  const users = Array.from({ length: distinct }, (_, i) => account(`user ${i}`));
  for (let i = 0; i < distinct; i += 100)
    chain.submit({
      source: chain.root,
      operations: users.slice(i, i + 100).map((id) => op.createAccount(id, '10')),
    });
  chain.fund([exchange]);

  const url = await postgres.create();
  const server = await sextant.serve(url, '--passphrase', chain.network.passphrase);
  const ingest = sextant.spawn(['ingest', '--database-url', url, '--source', '-']);
  const listener = new pg.Client(url);
  await listener.connect();
  await listener.query(`LISTEN ${HEAD_CHANNEL}`);
  ingest.child.stdin.write(framed(chain.ledgers));
  while ((await server.query('{ status { latestLedger } }')).status.latestLedger !== chain.sequence)
    await sleep(100);

  let awaited = 0;
  let delivered = Promise.withResolvers<number>();
  const sockets: WebSocket[] = [];
  async function connect(ids: string[]) {
    const onDelivery = () => --awaited === 0 && delivered.resolve(performance.now());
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
      await sleep(300);
    }
    return { latencies, statements: ((await statementsOf(server)) - before) / count };
  }

  await connect([...users.slice(0, 10), exchange]);
  const few = await measure(Math.min(ledgers, 10), 10, 1);
  await connect([...users.slice(10), ...Array.from({ length: sharing - 1 }, () => exchange)]);
  const many = await measure(ledgers, distinct, sharing);
  heading(
    `${distinct} + ${sharing} websockets, ${ledgers} ledgers of ${PAYMENTS_PER_LEDGER} payments`,
    'Sextant',
    'With 11',
  );
  for (const [name, fraction] of [
    ['median', 0.5],
    ['p99', 0.99],
  ] as const) {
    report(
      `Commit to last delivery, ${name} ms`,
      [quantile(many.latencies, fraction)],
      [quantile(few.latencies, fraction)],
    );
  }
  report('Statements a ledger', [many.statements], [few.statements]);
  report('Peak resident, MB', [residentPeak(server.child.pid!)]);
  for (const socket of sockets) socket.terminate();
  await Promise.all([server.stop(), ingest.stop(), listener.end()]);
}
