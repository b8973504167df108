// Webhooks and processors across several processes, kills, lost connections and gaps.
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { account, Chain, op } from '../../src/simulator/index.ts';
import { toid } from '../../src/stellar/toid.ts';
import { fault } from '../support/loopback-server.ts';
import { createDatabase, queryOnce } from '../support/postgres.ts';
import { framed, ingestLedgers, spawnSextant, startSextant } from '../support/sextant.ts';
import {
  CREATE_WEBHOOK,
  createApiKey,
  startWebhookReceiver,
  webhookClient,
} from '../support/webhook-receiver.ts';

const PATIENTLY = { timeout: 40_000 };
const SLOW = { timeout: 180_000 };
const VOLUME = new URL('../../examples/processors/daily-volume.ts', import.meta.url).pathname;
const [alice, bob] = [account('alice'), account('bob')];

/** Ledger 2 funds the accounts, and ledger n + 2 pays n stroops. */
const chain = new Chain();
chain.fund([alice, bob]);
const UNITS = Array.from({ length: 30 }, (_, i) => String(i + 1));
for (const units of UNITS) chain.run(alice, op.payment(bob, 'native', BigInt(units)));
const on = { transfers: { from: [alice] } };
const ledgers = (first: number, last: number) =>
  chain.ledgers.filter(({ sequence }) => sequence >= first && sequence <= last);

async function setUp(...ranges: [number, number][]) {
  const url = await createDatabase();
  const index = (first: number, last: number) =>
    ingestLedgers(url, chain.network.passphrase, ledgers(first, last), '--to', String(last));
  for (const range of ranges) await index(...range);
  async function serve(...flags: string[]) {
    const server = await startSextant(['serve', '--database-url', url, ...flags]);
    onTestFinished(() => void server.child.kill('SIGKILL'));
    return server;
  }
  return { url, index, serve, key: await createApiKey(url) };
}

type Server = Awaited<ReturnType<typeof startSextant>>;
const processorOf = async ({ query }: Server) =>
  (await query('{ status { processors { state ledger error } } }')).status.processors[0];
const transfersCounted = async ({ query }: Server) =>
  (await query('{ volume_daily { nodes { transfers } } }')).volume_daily.nodes[0].transfers;

test(
  'two processes never double up, outlast lost connections, and one takes over from a killed one',
  SLOW,
  async () => {
    await using receiver = await startWebhookReceiver();
    const { url, index, serve, key } = await setUp([2, 12]);
    const flags = ['--allow-private-webhooks', '--processor', VOLUME];
    const first = await serve(...flags);
    await webhookClient(first.url, key).create({ url: receiver.url, on, after: '0', batchSize: 1 });
    await receiver.untilNodes(10);
    const second = await serve(...flags);

    // Only the first has the locks, and it dies with a request unanswered.
    receiver.faults.push(fault.stall);
    await index(13, 22);
    const [unanswered] = (await receiver.untilRequests(11)).slice(10);
    await sleep(1500);
    expect(receiver.requests).toHaveLength(11);
    await first.stop('SIGKILL');
    await receiver.untilNodes(20);
    expect(receiver.requests).toHaveLength(21);
    expect(receiver.requests[11]!.body).toEqual(unanswered!.body);
    expect(receiver.requests[11]!.headers['webhook-id']).toBe(unanswered!.headers['webhook-id']);

    await queryOnce(
      url,
      'SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()',
    );
    await index(23, 32);
    expect((await receiver.untilNodes(30)).map(({ units }) => units)).toEqual(UNITS);
    await expect
      .poll(() => processorOf(second), PATIENTLY)
      .toEqual({ state: 'LIVE', ledger: 32, error: null });
    expect(await transfersCounted(second)).toBe(2 + 30);
  },
);

test(
  'a gap is waited out while it is being filled, and otherwise stops readers with the reason',
  SLOW,
  async () => {
    await using receiver = await startWebhookReceiver();
    const { url, index, serve, key } = await setUp([2, 8], [28, 32]);
    const source = ['--source', '-', '--from', '9', '--to', '20'];
    const backfill = spawnSextant([
      'ingest',
      '--database-url',
      url,
      '--passphrase',
      chain.network.passphrase,
      ...source,
    ]);
    backfill.child.stdin.write(framed(ledgers(9, 10)));
    const server = await serve('--allow-private-webhooks', '--processor', VOLUME);
    const client = webhookClient(server.url, key);
    const { id } = await client.create({ url: receiver.url, on, after: '0' });
    await receiver.untilNodes(6);
    await sleep(5000);
    expect(await client.read(id, 'status')).toEqual({ status: 'ACTIVE' });
    expect(await processorOf(server)).toMatchObject({ state: 'CATCHING_UP' });

    backfill.child.stdin.end(framed(ledgers(11, 20)));
    const reason = expect.stringMatching(/Ledger 21 is not held.*resumes at 28/);
    await expect.poll(() => client.read(id, 'pausedReason'), PATIENTLY).toEqual({ pausedReason: reason });
    await expect
      .poll(() => processorOf(server), PATIENTLY)
      .toEqual({ state: 'STOPPED', ledger: 20, error: reason });
    expect(receiver.nodes.map(({ units }) => units)).toEqual(UNITS.slice(0, 18));
    const inGap = await client.request(CREATE_WEBHOOK, { url: receiver.url, on, after: String(toid(22)) });
    expect(inGap.errors[0].extensions.code).toBe('HISTORY_UNAVAILABLE');

    await index(21, 27);
    await client.query(`mutation { resumeWebhook(id: "${id}") { id } }`);
    expect((await receiver.untilNodes(30)).map(({ units }) => units)).toEqual(UNITS);
    await expect
      .poll(() => processorOf(server), PATIENTLY)
      .toEqual({ state: 'LIVE', ledger: 32, error: null });
    expect(await transfersCounted(server)).toBe(2 + 30);
  },
);

test('without the flag a loopback target is refused, also if the webhook was made with it', async () => {
  await using receiver = await startWebhookReceiver();
  const { index, serve, key } = await setUp([2, 3]);
  const allowing = await serve('--allow-private-webhooks');
  const { id } = await webhookClient(allowing.url, key).create({ url: receiver.url, on, maxAttempts: 1 });
  expect((await allowing.stop()).code).toBe(0);
  const [strict] = await Promise.all([serve(), index(4, 4)]);
  const client = webhookClient(strict.url, key);
  await expect(client.create({ url: receiver.url, on })).rejects.toThrow('--allow-private-webhooks');
  await expect
    .poll(() => client.read(id, 'pausedReason'), PATIENTLY)
    .toEqual({ pausedReason: expect.stringContaining('private') });
  expect(receiver.requests).toEqual([]);
});
