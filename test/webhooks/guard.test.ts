// Only the receiver's own address is ever given to a sender. Other addresses meet only the pure functions.
import { createSocket } from 'node:dgram';
import { Resolver } from 'node:dns/promises';
import { once } from 'node:events';
import { expect, test } from 'vitest';
import { isPublicAddress, namesPrivateHost } from '../../src/runtime/public-address.ts';
import { resolveByDns } from '../../src/webhooks/host-names.ts';
import { Sender, type SenderOptions } from '../../src/webhooks/sender.ts';
import { fault } from '../support/loopback-server.ts';
import { startWebhookReceiver } from '../support/webhook-receiver.ts';

test('only addresses on the open internet are public', () => {
  const special =
    `0.0.0.0 0.1.2.3 10.0.0.1 100.64.0.1 127.0.0.1 127.255.0.9 169.254.1.1 172.16.0.1 172.31.255.255
    192.0.0.8 192.168.1.1 198.18.0.1 224.0.0.1 240.0.0.1 255.255.255.255 :: ::1 fe80::1 fe80::1%eth0 fc00::1 fd12::1
    fec0::1 ff02::1 ::ffff:127.0.0.1 ::ffff:a00:1 ::127.0.0.1 ::8.8.8.8 64:ff9b::a00:1 64:ff9b:1::1 2002:7f00:1::
    2001::1 nonsense`.split(/\s+/);
  const open = ['8.8.8.8', '172.32.0.1', '100.128.0.1', '2606:4700::1', '::ffff:8.8.8.8', '64:ff9b::808:808'];
  expect([...special, ...open].filter(isPublicAddress)).toEqual(open);
});

test('a private host is known however the URL spells it', () => {
  const hosts = [
    '2130706433',
    '0x7f.1',
    '017700000001',
    '127.1',
    '[::1]',
    'LOCALHOST',
    'a.localhost.',
    '１２７.0.0.1',
  ];
  const open = ['example.com', 'localhost.example.com', '8.8.8.8'];
  expect([...hosts, ...open].filter((host) => !namesPrivateHost(new URL(`http://${host}/`)))).toEqual(open);
});

async function post(url: string, options: Partial<SenderOptions>) {
  const resolve = async () => [{ address: '127.0.0.1', family: 4 }];
  const sender = new Sender({ allowPrivate: true, resolve, ...options });
  try {
    return await sender.post(new URL(url), {}, '{}', new AbortController().signal);
  } finally {
    sender.close();
  }
}

test('a name that resolves to a private address is refused when connecting', async () => {
  await using receiver = await startWebhookReceiver();
  const named = receiver.url.replace('127.0.0.1', 'hooks.test');
  for (const url of [named, receiver.url]) {
    expect(await post(url, { allowPrivate: false })).toEqual({
      responseStatus: null,
      error: expect.stringContaining('private'),
    });
  }
  expect(receiver.requests).toEqual([]);
  expect(await post(named, { allowPrivate: true })).toEqual({ responseStatus: 200, error: null });
  expect(receiver.requests[0]!.headers.host).toMatch(/^hooks\.test:/);
});

test('a redirect is a failure, and is not followed', async () => {
  await using receiver = await startWebhookReceiver();
  receiver.faults.push(fault.status(307, { location: `${receiver.url}/elsewhere` }));
  expect(await post(receiver.url, {})).toMatchObject({
    responseStatus: 307,
    error: expect.stringContaining('redirect'),
  });
  expect(receiver.requests).toHaveLength(1);
});

test('no reply can hold the sender', async () => {
  await using receiver = await startWebhookReceiver();
  let poured = 0;
  receiver.faults.push(
    fault.stall,
    fault.hangUp,
    fault.stallMidway,
    (response) => {
      const pour = () =>
        response.write(Buffer.alloc(2 ** 16), (error) => error ?? ((poured += 2 ** 16), pour()));
      pour();
    },
    (response) => response.writeHead(101, { connection: 'upgrade', upgrade: 'other' }).end(),
    fault.status(429, { 'retry-after': '7' }),
  );
  expect((await post(receiver.url, { timeoutMs: 300 })).error).toBe('No reply within 0.3 s.');
  expect((await post(receiver.url, {})).error).toBe('socket hang up');
  expect(await post(receiver.url, {})).toEqual({ responseStatus: 200, error: null });
  expect(await post(receiver.url, {})).toEqual({ responseStatus: 200, error: null });
  expect(poured).toBeLessThan(2 ** 25);
  expect((await post(receiver.url, {})).error).toContain('without a reply');
  expect(await post(receiver.url, {})).toMatchObject({ responseStatus: 429, retryAfterMs: 7000 });
});

/** A name server that gives `hooks.test` the loopback address, denies `none.test`, and is silent about the rest. */
async function startNameServer() {
  const socket = createSocket('udp4', (query, { port, address }) => {
    const end = query.indexOf(0, 12) + 5;
    const [name, wantsIpv4] = [query.toString('latin1', 13, 13 + query[12]!), query[end - 3] === 1];
    if (name !== 'hooks' && name !== 'none') return;
    const answers = name === 'hooks' && wantsIpv4 ? ['c00c000100010000000000047f000001'] : [];
    const header = `818${name === 'none' ? 3 : 0}0001000${answers.length}00000000`;
    const reply = query.toString('hex', 0, 2) + header + query.toString('hex', 12, end) + answers.join('');
    socket.send(Buffer.from(reply, 'hex'), port, address);
  });
  await once(socket.bind(0, '127.0.0.1'), 'listening');
  return socket;
}

test('names whose server is silent hold up no other name', async () => {
  await using server = await startNameServer();
  const resolver = new Resolver({ timeout: 60_000, tries: 1 });
  resolver.setServers([`127.0.0.1:${server.address().port}`]);
  let ended = 0;
  const silent = Array.from({ length: 8 }, (_, i) =>
    resolveByDns(`dead${i}.test`, resolver).catch(() => ended++),
  );
  expect(await resolveByDns('hooks.test', resolver)).toEqual([{ address: '127.0.0.1', family: 4 }]);
  await expect(resolveByDns('none.test', resolver)).rejects.toThrow(/ENOTFOUND none\.test/);
  expect(ended).toBe(0);
  resolver.cancel();
  await Promise.all(silent);
});
