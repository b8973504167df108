// `sextant start` with a subscriber and a webhook attached, for a test to do its worst to.
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished } from 'vitest';
import { idsOf } from '../retention/answers.ts';
import { PATIENCE, rowsOf, type trafficUpTo, untilStored } from '../support/clean-run.ts';
import { startRpcServer } from '../support/rpc-server.ts';
import { type RunningSextant, startSextant } from '../support/sextant.ts';
import { createApiKey, startWebhookReceiver, webhookClient } from '../support/webhook-receiver.ts';

type Traffic = ReturnType<typeof trafficUpTo>;

const TRANSACTIONS = `subscription ($after: String) { transactions(filter: { outcome: ANY }, after: $after) { cursor nodes { hash } } }`;

/** Subscribes as the docs tell a client to: whatever goes wrong, it comes back with its last cursor. */
function persistentSubscriber(gateway: () => RunningSextant) {
  const subscriber = { hashes: [] as string[], connections: 0 };
  let stream: ReturnType<RunningSextant['subscribe']> | undefined;
  let finished = false;
  async function run() {
    for (let after = '0'; !finished; await sleep(50)) {
      stream = gateway().subscribe(TRANSACTIONS, { after });
      subscriber.connections++;
      for (let batch; (batch = await stream.next().catch(() => null)); after = batch.cursor) {
        subscriber.hashes.push(...batch.nodes.map(({ hash }: { hash: string }) => hash));
      }
      stream.close();
    }
  }
  void run();
  onTestFinished(() => {
    finished = true;
    stream?.close();
  });
  return subscriber;
}

/** An RPC server that has the first ledgers, and closes the others when told to. */
export async function startNetwork(traffic: Traffic, upTo = 5) {
  const rpc = await startRpcServer({ passphrase: traffic.passphrase, ledgers: traffic.between(2, upTo) });
  onTestFinished(() => rpc.close());
  return Object.assign(rpc, {
    flags: ['--source', rpc.url, '--from', '2'],
    closeUpTo: (last: number) => void (rpc.ledgers = traffic.between(2, last)),
  });
}

/** `databaseUrl` is asked for once the first process is up, since an embedded server has none before. */
export async function startRig(
  traffic: Traffic,
  flags: string[],
  databaseUrl: () => string | Promise<string>,
) {
  const args = ['start', ...flags, '--allow-private-webhooks', '--threads', '1'];
  const receiver = await startWebhookReceiver();
  onTestFinished(() => receiver.close());
  let sextant = await startSextant(args);
  const rig = {
    args,
    receiver,
    subscriber: persistentSubscriber(() => sextant),

    get sextant() {
      return sextant;
    },

    async restart() {
      sextant = await startSextant(args);
    },

    /** Waits until the subscriber and the webhook have had a ledger, and checks all that they have had. */
    async expectDelivered(last = traffic.last) {
      await untilStored(await databaseUrl(), last);
      const hashes = traffic.hashes(2, last);
      await expect.poll(() => rig.subscriber.hashes.length, PATIENCE).toBeGreaterThanOrEqual(hashes.length);
      expect(rig.subscriber.hashes).toEqual(hashes);
      await expect.poll(() => receiver.nodes.at(-1)?.transactionHash, PATIENCE).toBe(hashes.at(-1));
    },

    /** The index, the subscriber and the webhook have everything, once and in order. */
    async expectIntact(cleanUrl: string, wanted?: (table: string) => boolean) {
      await rig.expectDelivered();
      expect(await rowsOf(await databaseUrl(), wanted)).toEqual(await rowsOf(cleanUrl, wanted));
      await expect
        .poll(() => receiver.nodes.map(({ id }) => id), PATIENCE)
        .toEqual(await idsOf(rig.sextant, 'operations', 'outcome: ANY'));
    },
  };
  onTestFinished(async () => {
    await rig.sextant.stop();
  });

  const webhooks = webhookClient(rig.sextant.url, await createApiKey(await databaseUrl()));
  await webhooks.create({
    url: receiver.url,
    on: { operations: { outcome: 'ANY' } },
    after: '0',
    batchSize: 50,
  });
  return rig;
}
