import { expect, test } from 'vitest';
import { account, Chain, op } from '../../src/simulator/index.ts';
import { PATIENTLY, processorFile, statuses, untilProcessed } from '../processors/processor-files.ts';
import { lockTable } from '../server/probing.ts';
import { createDatabase } from '../support/postgres.ts';
import { ingestLedgers, startSextant } from '../support/sextant.ts';
import { createApiKey, startWebhookReceiver, webhookClient } from '../support/webhook-receiver.ts';

test('a processor and a webhook catch up through reads that meet the statement time-out', async () => {
  const [alice, bob] = [account('alice'), account('bob')];
  const chain = new Chain();
  chain.fund([alice, bob]);
  const paid = Array.from({ length: 6 }, () => chain.run(alice, op.payment(bob, 'native', '1')).hash);
  const databaseUrl = await createDatabase();
  await ingestLedgers(databaseUrl, chain.network.passphrase, chain.ledgers);
  const key = await createApiKey(databaseUrl);
  const counter = processorFile(`name: 'count', version: 1,
    tables: { all: { columns: { id: 'int', n: 'int' }, key: ['id'] } },
    async onLedger(ledger, { tables }) {
      const n = (await tables.all.get({ id: 0 }))?.n ?? 0;
      tables.all.put({ id: 0, n: n + (await ledger.transactions()).length });
    }`);
  await using receiver = await startWebhookReceiver();
  const lock = await lockTable(databaseUrl, 'transactions');
  const flags = ['--statement-timeout', '1', '--allow-private-webhooks', '--processor', counter];
  const server = await startSextant(['serve', '--database-url', databaseUrl, ...flags]);
  try {
    const on = { operations: { types: ['PAYMENT'] } };
    await webhookClient(server.url, key).create({ url: receiver.url, on, after: '0' });
    const interruptions = () => server.output.stderr.match(/interrupted.*statement timeout/g)?.length ?? 0;
    await expect.poll(interruptions, PATIENTLY).toBeGreaterThanOrEqual(2);
    await lock.release();

    expect((await receiver.untilNodes(paid.length)).map((node) => node.transactionHash)).toEqual(paid);
    await untilProcessed(server, chain.sequence);
    expect(await statuses(server)).toMatchObject([{ state: 'LIVE' }]);
    const { count_all, transactions } = await server.query(
      '{ count_all { nodes { n } } transactions { nodes { id } } }',
    );
    expect(count_all.nodes).toEqual([{ n: transactions.nodes.length }]);
  } finally {
    await server.stop();
  }
});
