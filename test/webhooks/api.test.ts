import { createHmac } from 'node:crypto';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { Chain, op } from '../../src/simulator/index.ts';
import { alice, bob, everyOperation } from '../simulator/every-operation.ts';
import { graphqlClient } from '../support/graphql-client.ts';
import { serveChain, type ServedChain } from '../support/indexed.ts';
import { fault } from '../support/loopback-server.ts';
import { queryOnce } from '../support/postgres.ts';
import { runSextant } from '../support/sextant.ts';
import {
  CREATE_WEBHOOK,
  createApiKey,
  startWebhookReceiver,
  verifySignature,
  webhookClient,
} from '../support/webhook-receiver.ts';
import { deployCounter } from '../processors/counter.ts';

const PATIENTLY = { timeout: 30_000 };
const chain = new Chain();
everyOperation(chain);
const counter = deployCounter(chain, alice);
const counted = [1, 2].map((value) => chain.run(alice, counter.set(value)).hash);

let server: ServedChain;
let key: string;
let owner: ReturnType<typeof webhookClient>;

beforeAll(async () => {
  server = await serveChain(chain, { serve: ['--allow-private-webhooks'] });
  key = await createApiKey(server.databaseUrl);
  owner = webhookClient(server.url, key);
});
afterAll(() => server.stop());

const codeOf = (reply: { errors?: { extensions: { code: string } }[] }) => reply.errors?.[0]?.extensions.code;
const firstOperation = { operations: { toLedger: 2 } };

async function ids(list: string, filter = '{}') {
  const query = `query ($after: String) {
    ${list}(filter: ${filter}, order: ASC, after: $after) { nodes { id } pageInfo { hasNextPage endCursor } } }`;
  return (await server.all(query)).map(({ id }) => id);
}

describe.concurrent('deliveries', () => {
  test.for(['operations', 'transfers', 'trades', 'events', 'storageChanges'])(
    'replay %s in order, signed, in bounded batches',
    async (kind) => {
      await using receiver = await startWebhookReceiver();
      const { secret } = await owner.create({
        url: receiver.url,
        on: { [kind]: {} },
        after: '0',
        batchSize: 7,
      });
      const expected = await ids(kind);
      expect(expected.length).toBeGreaterThan(1);
      expect((await receiver.untilNodes(expected.length)).map(({ id }) => id)).toEqual(expected);
      for (const request of receiver.requests) verifySignature(secret, request);
      for (const { type, timestamp, data } of receiver.bodies) {
        expect([type, data.cursor]).toEqual([kind, data.nodes.at(-1).id]);
        expect(new Date(timestamp).toISOString()).toBe(timestamp);
        expect(data.nodes.length).toBeLessThanOrEqual(7);
      }
    },
  );

  test('topics that are left out match anything, and storage changes have the previous value', async () => {
    await using events = await startWebhookReceiver();
    await using changes = await startWebhookReceiver();
    const { createWebhook } = await owner.query(`mutation { createWebhook(url: "${events.url}", after: "0",
      on: { events: { contracts: "${counter.id}", topics: [["set"]] } }) { filter } }`);
    expect(createWebhook.filter).toEqual({ contracts: [counter.id], topics: [['set', '**']] });
    await owner.create({ url: changes.url, after: '0', on: { storageChanges: { keys: ['count'] } } });
    expect((await events.untilNodes(2)).map(({ value }) => value.value)).toEqual([1, 2]);
    expect(await changes.untilNodes(2)).toMatchObject([
      { kind: 'CREATED', before: null, after: { value: 1 } },
      { kind: 'UPDATED', before: { value: 1 }, after: { value: 2 } },
    ]);
  });

  test("a user's selection shapes the nodes, and large ones make smaller batches", async () => {
    await using receiver = await startWebhookReceiver();
    const copies = Array.from({ length: 12 }, (_, i) => `m${i}: resultMetaXdr`).join(' ');
    const selection = `key: id transaction { hash ${copies} } # a comment`;
    await owner.create({ url: receiver.url, on: { operations: {} }, after: '0', selection });
    const expected = await ids('operations');
    const nodes = await receiver.untilNodes(expected.length);
    expect(nodes.map((node) => node.key)).toEqual(expected);
    expect(Object.keys(nodes[0])).toEqual(['key', 'transaction']);
    expect(receiver.bodies.length).toBeGreaterThan(2);
    for (const { data } of receiver.bodies.filter((body) => body.data.nodes.length > 1))
      expect(JSON.stringify(data.nodes).length).toBeLessThanOrEqual(65_537);
  });

  test("the MERCURY format has Mercury's body and headers", async () => {
    await using receiver = await startWebhookReceiver();
    const on = { events: { contracts: [counter.id] } };
    const { secret } = await owner.create({ url: receiver.url, on, after: '0', format: 'MERCURY' });
    const [{ body, headers }] = (await receiver.untilRequests(2)) as [(typeof receiver.requests)[0]];
    expect(JSON.parse(body.toString())).toEqual({
      event: {
        ext: 'v0',
        contract_id: counter.id,
        type_: 'contract',
        body: { v0: { topics: [{ symbol: 'set' }, { address: alice }], data: { u32: 1 } } },
      },
      tx_hash: counted[0],
    });
    expect(headers['x-mercury-signature']).toBe(createHmac('sha256', secret).update(body).digest('hex'));
    expect(Math.abs(Number(headers['x-mercury-timestamp']) - Date.now() / 1000)).toBeLessThan(120);
  });

  test('a failed delivery is tried again with its id and body, and can be sent again later', async ({
    expect,
  }) => {
    await using receiver = await startWebhookReceiver();
    receiver.faults.push(fault.status(500), fault.hangUp);
    const { id } = await owner.create({ url: receiver.url, on: { trades: {} }, after: '0' });
    const [first] = await receiver.untilRequests(3);
    const deliveries = async () =>
      (await owner.read(id, 'deliveries { nodes { id status attempts responseStatus error body } }'))
        .deliveries.nodes;
    const delivery = { id: first!.headers['webhook-id'], body: first!.body.toString() };
    await expect
      .poll(deliveries, PATIENTLY)
      .toEqual([{ ...delivery, status: 'DELIVERED', attempts: 3, responseStatus: 200, error: null }]);
    await owner.query('mutation ($id: ID!) { resendWebhookDelivery(id: $id) { id } }', { id: delivery.id });
    const sent = await receiver.untilRequests(4);
    expect(sent.map(({ headers, body }) => ({ id: headers['webhook-id'], body: body.toString() }))).toEqual(
      Array(4).fill(delivery),
    );
  });

  test('a dead endpoint is paused with a reason, and loses nothing once it is moved and resumed', async ({
    expect,
  }) => {
    await using dead = await startWebhookReceiver();
    await using alive = await startWebhookReceiver();
    dead.outage = fault.status(503);
    const { id } = await owner.create({
      url: dead.url,
      on: { trades: {} },
      after: '0',
      maxAttempts: 2,
      batchSize: 1,
    });
    await expect
      .poll(() => owner.read(id, 'status pausedReason'), PATIENTLY)
      .toEqual({ status: 'PAUSED', pausedReason: expect.stringContaining('status 503') });
    expect(dead.requests).toHaveLength(2);
    await owner.query(
      `mutation { updateWebhook(id: "${id}", url: "${alive.url}") { id } resumeWebhook(id: "${id}") { id } }`,
    );
    const expected = await ids('trades');
    expect((await alive.untilNodes(expected.length)).map((node) => node.id)).toEqual(expected);
  });

  test('410 Gone, a range that has passed and a selection that fails each pause a webhook', async ({
    expect,
  }) => {
    await using receiver = await startWebhookReceiver();
    await using gone = await startWebhookReceiver();
    gone.outage = fault.status(410);
    for (const [args, reason] of [
      [{ url: gone.url }, '410'],
      [{}, 'toLedger'],
      [{ selection: 'effects(first: 201) { nodes { id } }' }, 'at most 200'],
    ] as const) {
      const { id } = await owner.create({ url: receiver.url, on: firstOperation, after: '0', ...args });
      await expect
        .poll(async () => (await owner.read(id, 'pausedReason')).pausedReason ?? '', PATIENTLY)
        .toContain(reason);
    }
  });

  test('after a rotation both secrets verify, unless no overlap is asked for', async ({ expect }) => {
    await using receiver = await startWebhookReceiver();
    const { id, secret } = await owner.create({ url: receiver.url, on: { trades: {} } });
    async function rotateAndReplay(overlap: number) {
      const before = receiver.requests.length;
      const { rotated } = await owner.query(`mutation {
        rotated: rotateWebhookSecret(id: "${id}", overlapSeconds: ${overlap}) { secret }
        resumeWebhook(id: "${id}", after: "0") { id } }`);
      return [rotated.secret, (await receiver.untilRequests(before + 1)).at(-1)!] as const;
    }
    const [second, overlapping] = await rotateAndReplay(600);
    for (const each of [secret, second]) verifySignature(each, overlapping);
    await expect
      .poll(async () => (await owner.read(id, 'deliveries { nodes { status } }')).deliveries.nodes, PATIENTLY)
      .toEqual([{ status: 'DELIVERED' }]);
    const [third, alone] = await rotateAndReplay(0);
    verifySignature(third, alone);
    expect(() => verifySignature(second, alone)).toThrow('signature');
    expect(await owner.read(id, 'secret')).toEqual({ secret: null });
  });
});

test('a new webhook starts now; a paused one keeps its place; a deleted or stalled one holds up no other', async () => {
  const receivers = await Promise.all([0, 1, 2, 3].map(startWebhookReceiver));
  const [live, paused, deleted, stalled] = receivers as [(typeof receivers)[0], ...typeof receivers];
  stalled!.outage = fault.stall;
  const on = { transfers: { to: [bob] } };
  const hooks = await Promise.all(receivers.map(({ url }) => owner.create({ url, on })));
  await owner.query(
    `mutation { pauseWebhook(id: "${hooks[1]!.id}") { id } deleteWebhook(id: "${hooks[2]!.id}") }`,
  );
  chain.submit({ source: alice, memo: 'a\0b', operations: [op.payment(bob, 'native', '1.5')] }).close();
  await server.catchUp();
  await stalled!.untilRequests(1);
  const payment = {
    from: alice,
    to: bob,
    asset: { id: 'native' },
    units: '15000000',
    amount: '1.5000000',
    memo: 'a\0b',
  };
  expect(await live.untilNodes(1)).toMatchObject([payment]);
  expect(paused!.requests).toEqual([]);
  await owner.query(`mutation { resumeWebhook(id: "${hooks[1]!.id}") { id } }`);
  expect(await paused!.untilNodes(1)).toMatchObject([payment]);
  expect(deleted!.requests).toEqual([]);
  await owner.query(`mutation { deleteWebhook(id: "${hooks[3]!.id}") }`);
  await Promise.all(receivers.map((receiver) => receiver.close()));
});

test('a request that cannot work is refused, and creates nothing', async () => {
  await using receiver = await startWebhookReceiver();
  const newest = async () => (await owner.query('{ webhooks(first: 1) { nodes { id } } }')).webhooks.nodes;
  const before = await newest();
  const wide =
    'sourceAccount { operations(first: 200) { nodes { sourceAccount { operations { nodes { id } } } } } }';
  for (const [args, message] of [
    [{ url: receiver.url.replace('http', 'ftp') }, 'http://'],
    [{ url: 'nonsense' }, 'http://'],
    [{ on: {} }, 'exactly one'],
    [{ on: { trades: {}, events: {} } }, 'exactly one'],
    [{ on: { events: { topics: [['**', 'a']] } } }, 'only end'],
    [{ after: 'soon' }, 'not a cursor'],
    [{ batchSize: 0 }, 'batchSize'],
    [{ format: 'MERCURY' }, 'MERCURY'],
    [{ selection: '' }, 'Syntax'],
    [{ selection: 'nothing' }, 'nothing'],
    [{ selection: 'webhooks { nodes { url } }' }, 'Cannot query'],
    [{ selection: '{ id } query { webhooks { nodes { url } } }' }, 'one set of fields'],
    [{ selection: '... on Query { webhooks { nodes { url } } }' }, 'cannot be spread'],
    [{ selection: 'effects(first: $n) { nodes { id } }' }, '$n'],
    [{ selection: `${'effects { nodes { operation { '.repeat(4)} id ${'} } }'.repeat(4)}` }, 'deep'],
    [{ selection: 'id '.repeat(2000) }, 'tokens'],
    [{ selection: wide }, 'costs'],
  ] as const) {
    const { errors } = await owner.request(CREATE_WEBHOOK, {
      url: receiver.url,
      on: firstOperation,
      ...args,
    });
    expect(errors?.[0].message).toContain(message);
  }
  expect(await newest()).toEqual(before);
  expect(await owner.read('a\0', 'id')).toBeNull();
  expect(codeOf(await owner.request('{ webhooks(after: "99999999999") { nodes { id } } }'))).toBe(
    'INVALID_CURSOR',
  );
});

test('a key is stored hashed, sees only its own webhooks, and takes them with it when revoked', async () => {
  await using receiver = await startWebhookReceiver();
  const keys = (...args: string[]) => runSextant(['keys', ...args, '--database-url', server.databaseUrl]);
  const made = await keys('create', "o'brien");
  expect(made.stdout).toMatch(/^sxt_\w+\n$/);
  const stored = await queryOnce(
    server.databaseUrl,
    `SELECT k::text, encode(token_hash, 'escape') FROM api_keys k`,
  );
  expect(JSON.stringify(stored)).not.toContain(key.slice(4));

  const other = webhookClient(server.url, made.stdout.trim());
  const { id } = await other.create({ url: receiver.url, on: { trades: {} }, after: '0' });
  const delivery = (await receiver.untilRequests(1))[0]!.headers['webhook-id'] as string;
  expect((await other.query('{ webhooks { nodes { id } } }')).webhooks.nodes).toEqual([{ id }]);
  expect(await owner.read(id, 'id')).toBeNull();
  const mutations = [
    ...['pauseWebhook', 'resumeWebhook', 'updateWebhook', 'rotateWebhookSecret'].map(
      (name) => `${name}(id: "${id}") { id }`,
    ),
    `deleteWebhook(id: "${id}")`,
    `resendWebhookDelivery(id: "${delivery}") { id }`,
  ].map((mutation) => `mutation { ${mutation} }`);
  for (const mutation of mutations) expect(codeOf(await owner.request(mutation))).toBe('NOT_FOUND');

  const [listed, again] = await Promise.all([keys('list'), keys('create', "o'brien")]);
  expect(listed.stdout).toMatch(/^o'brien\t\S+\t1$/m);
  expect(again).toMatchObject({ code: 1, stdout: '', stderr: expect.stringContaining('already') });
  expect((await keys('revoke', "o'brien")).code).toBe(0);
  expect(await queryOnce(server.databaseUrl, `SELECT FROM webhooks WHERE id = '${id}'`)).toEqual([]);
  for (const client of [other, graphqlClient(server.url)]) {
    for (const document of [...mutations, '{ webhooks { nodes { id } } }', `{ webhook(id: "${id}") { id } }`])
      expect(codeOf(await client.request(document))).toBe('UNAUTHENTICATED');
    expect(codeOf(await client.request(CREATE_WEBHOOK, { url: receiver.url, on: firstOperation }))).toBe(
      'UNAUTHENTICATED',
    );
  }
});
