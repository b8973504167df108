import { once } from 'node:events';
import { type AddressInfo, connect, createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { pino } from 'pino';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { createSextant, type Sextant } from '../../src/index.ts';
import { account, Chain, op } from '../../src/simulator/index.ts';
import { graphqlClient } from '../support/graphql-client.ts';
import { createDatabase, queryOnce } from '../support/postgres.ts';
import { codeOf, lockTable } from './probing.ts';

const [alice, bob] = [account('alice'), account('bob')];
const chain = new Chain();
chain.fund([alice, bob]);
chain.run(alice, op.payment(bob, 'native', '1'));
chain.run(bob, op.payment(alice, 'native', '1'));
while (chain.sequence < 200) chain.close();

let databaseUrl: string;
let sextant: Sextant;
beforeAll(async () => {
  databaseUrl = await createDatabase();
  sextant = await createSextant({ chain, databaseUrl, port: 0, rateLimit: 10, trustProxy: 1 });
  await sextant.untilIndexed();
});
afterAll(() => sextant.close());

test('a long search that finds nothing sends its cursor, and is charged for', async () => {
  const client = graphqlClient(sextant.url, { 'x-forwarded-for': '192.0.2.1' });
  const lock = await lockTable(databaseUrl, 'postings');
  const query = `subscription { operations(after: "0", filter: { addresses: ["${alice}"], types: [CLAWBACK] }) { cursor nodes { id } } }`;
  const { next, close } = client.subscribe(query, {}, 'sse');
  await next();
  await lock.untilWaitedFor();
  await sleep(1100);
  await lock.release();
  const { cursor, nodes } = await next();
  expect(nodes).toEqual([]);
  const ledger = Number(BigInt(cursor.split('-')[0]) >> 32n);
  expect(ledger).toBeGreaterThan(2);
  expect(ledger).toBeLessThan(chain.sequence);
  await expect
    .poll(async () => codeOf(await client.request('{ __typename }')), { timeout: 300, interval: 100 })
    .toBe('RATE_LIMITED');
  close();
});

test('a read that is cancelled in a shared round ends no stream', async () => {
  const lock = await lockTable(databaseUrl, 'accounts');
  const streams = [alice, bob].map((id) =>
    graphqlClient(sextant.url).subscribe(
      `subscription { operations(after: "0", filter: { addresses: ["${id}"], types: [PAYMENT] }) { nodes { sourceAccount { state { sequence } } } } }`,
    ),
  );
  const taken = Promise.all(streams.map(({ take }) => take(2)));
  await lock.untilWaitedFor();
  await queryOnce(
    databaseUrl,
    `SELECT pg_cancel_backend(pid) FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'`,
  );
  await lock.release();
  const node = { sourceAccount: { state: { sequence: expect.any(String) } } };
  for (const { nodes } of await taken) expect(nodes).toEqual([node, node]);
  for (const { close } of streams) close();
});

test('a refused LISTEN is warned of, not tried again at once, and new ledgers still arrive', async () => {
  const { host, port, user, password, database } = new pg.Client(databaseUrl);
  let attempts = 0;
  const relay = createServer((near) => {
    const far = host.startsWith('/') ? connect(`${host}/.s.PGSQL.${port}`) : connect(port, host);
    for (const socket of [near, far]) socket.on('error', () => {});
    near.on('data', (bytes: Buffer) =>
      far.write(
        bytes.toString('latin1').replace('LISTEN ', () => (attempts++, 'REFUSE ')),
        'latin1',
      ),
    );
    near.on('close', () => far.destroy());
    far.pipe(near);
  });
  await once(relay.listen(0, '127.0.0.1'), 'listening');
  const warnings: string[] = [];
  const deaf = await createSextant({
    databaseUrl: `postgres://${user}:${password}@127.0.0.1:${(relay.address() as AddressInfo).port}/${database}`,
    ingest: false,
    port: 0,
    log: pino({ level: 'warn' }, { write: (line) => void warnings.push(line) }),
  });
  for (let round = 0; round < 3; round++) await deaf.untilIndexed(chain.close().sequence);
  await deaf.close();
  relay.close();
  expect(attempts).toBe(1);
  expect(warnings).toEqual([expect.stringContaining('LISTEN was refused')]);
});
