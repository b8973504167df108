import { join } from 'node:path';
import { expect, test } from 'vitest';
import { untilLedger } from '../support/indexed.ts';
import { startObjectServer } from '../support/object-server.ts';
import { createDatabase } from '../support/postgres.ts';
import { startRpcServer } from '../support/rpc-server.ts';
import { startSextant } from '../support/sextant.ts';
import { certificateFor, startTlsFront } from '../support/tls-front.ts';
import {
  createApiKey,
  startWebhookReceiver,
  verifySignature,
  webhookClient,
} from '../support/webhook-receiver.ts';
import { folder, lakeFiles, ledgers, manifest, open, passphrase, serve } from './fixtures.ts';

const trusted = certificateFor('trusted', '127.0.0.1');
const misnamed = certificateFor('misnamed', '127.0.0.2');
const unknown = certificateFor('unknown', '127.0.0.1');

test('ledgers come from a lake and an RPC, and go to a webhook, over HTTPS with checked certificates', async () => {
  const layout = { ledgersPerBatch: 1, batchesPerPartition: 16 };
  await using lake = await startObjectServer();
  serve(lake, '', { ...manifest(layout), ...lakeFiles(ledgers(2, 10), layout) });
  await using rpc = await startRpcServer({ passphrase, ledgers: ledgers(8, 15) });
  await using receiver = await startWebhookReceiver();
  using secureLake = await startTlsFront(lake, trusted);
  using secureRpc = await startTlsFront(rpc, trusted);
  using secureReceiver = await startTlsFront(receiver, trusted);

  const databaseUrl = await createDatabase();
  const sources = ['--source', secureLake.url, '--source', secureRpc.url, '--from', '2'];
  const server = await startSextant(
    [
      'start',
      '--database-url',
      databaseUrl,
      '--passphrase',
      passphrase,
      '--allow-private-webhooks',
      ...sources,
    ],
    { env: { NODE_EXTRA_CA_CERTS: join(folder({ 'ca.pem': trusted.cert + misnamed.cert }), 'ca.pem') } },
  );
  try {
    const owner = webhookClient(server.url, await createApiKey(databaseUrl));
    await untilLedger(server, 15);
    const everything = { on: { ledgers: {} }, after: '0', maxAttempts: 1 };
    for (const [identity, cause] of [
      [misnamed, /does not match certificate/],
      [unknown, /self-signed certificate/],
    ] as const) {
      using impostor = await startTlsFront(receiver, identity);
      const { id } = await owner.create({ ...everything, url: impostor.url });
      const reason = async () => (await owner.read(id, 'pausedReason')).pausedReason ?? '';
      await expect.poll(reason, { timeout: 20_000 }).toMatch(cause);
    }
    expect(receiver.requests).toEqual([]);

    const { secret } = await owner.create({ ...everything, url: secureReceiver.url });
    expect((await receiver.untilNodes(14)).map(({ sequence }) => sequence)).toEqual(
      ledgers(2, 15).map(({ sequence }) => sequence),
    );
    verifySignature(secret, receiver.requests[0]!);
  } finally {
    await server.stop();
  }
});

test('a source whose certificate is not trusted is sent nothing', async () => {
  await using rpc = await startRpcServer({ passphrase, ledgers: ledgers(2, 3) });
  using impostor = await startTlsFront(rpc, unknown);
  await expect(open(impostor.url)).rejects.toThrow(/SELF_SIGNED_CERT/);
  expect(rpc.requests).toEqual([]);
});
