// Every home domain here is a server of this test's own, on loopback.
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import type { ServerResponse } from 'node:http';
import { createServer } from 'node:https';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { readStellarToml } from '../../src/asset-metadata/stellar-toml.ts';
import { account, Chain, op } from '../../src/simulator/index.ts';
import { createDatabase, queryOnce } from '../support/postgres.ts';
import { ingestLedgers, scratchFolder, startSextant } from '../support/sextant.ts';
import { certificateFor } from '../support/tls-front.ts';

const identity = certificateFor('issuer', '127.0.0.1');
const trusted = join(scratchFolder(), 'issuer.pem');
writeFileSync(trusted, identity.cert);
let connections = 0;

async function site(answer: (response: ServerResponse, path: string) => void) {
  const server = createServer(identity, ({ url }, response) => answer(response, url!));
  server.on('connection', () => connections++);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  afterAll(() => server.close().closeAllConnections());
  return `127.0.0.1:${(server.address() as AddressInfo).port}`;
}

const NAMES = ['honest', 'imitator', 'moved', 'huge', 'broken', 'looping', 'odd', 'named'] as const;
const usd = (name: (typeof NAMES)[number]) => `USD:${account(name)}`;
const currency = (name: (typeof NAMES)[number], fields = `name = "${name}"`) =>
  `[[CURRENCIES]]\ncode = "USD"\nissuer = "${account(name)}"\n${fields}\n`;
const FILE = `VERSION = "2.0.0"
[DOCUMENTATION]
ORG_NAME = "Café Dollars"
ORG_URL = "https://dollars.example"
${currency('honest', 'name = "Dollar"\ndesc = """Two\nlines"""\nimage = "https://dollars.example/usd.png"')}
${currency('broken')}`;

const honest = await site((response) => response.end(FILE));
const domains = {
  honest,
  imitator: honest,
  moved: await site((response, path) =>
    path === '/here' ? response.end(currency('moved')) : response.writeHead(301, { location: '/here' }).end(),
  ),
  huge: await site((response) => response.end(currency('huge') + '#'.repeat(200_000))),
  broken: await site((response) => response.end('<!doctype html>')),
  looping: await site((response) => response.writeHead(302, { location: '/again' }).end()),
  odd: `${honest}/x?`,
  named: honest.replace('127.0.0.1', 'localhost'),
};

const chain = new Chain();
chain.fund([account('holder'), ...NAMES.map(account)]);
for (const name of NAMES) {
  chain.run(account(name), op.setOptions({ homeDomain: domains[name] }));
  chain.issue(usd(name), [account('holder')]);
}

test('it is fetched once, through the guard, and shown only where the issuer and the file agree', async () => {
  const url = await createDatabase();
  await ingestLedgers(url, chain.network.passphrase, chain.ledgers);
  async function serve(...flags: string[]) {
    const sextant = await startSextant(['serve', '--database-url', url, '--asset-metadata', ...flags], {
      env: { NODE_EXTRA_CA_CERTS: trusted },
    });
    onTestFinished(async () => {
      await sextant.stop();
    });
    const tried = () => queryOnce(url, 'SELECT domain, error FROM home_domains');
    await expect.poll(tried, { timeout: 30_000 }).toHaveLength(NAMES.length - 1);
    return {
      ...sextant,
      errors: Object.fromEntries((await tried()).map(({ domain, error }) => [domain, error])),
    };
  }

  const guarded = await serve();
  expect([guarded.errors[honest], guarded.errors[domains.named]]).toEqual(
    Array(2).fill(expect.stringContaining('loopback')),
  );
  expect((await guarded.stop()).code).toBe(0);
  expect(connections).toBe(0);

  await queryOnce(url, 'DELETE FROM home_domains');
  const sextant = await serve('--allow-private-home-domains');
  const fetched = connections;
  expect(sextant.errors).toMatchObject({
    [honest]: null,
    [domains.huge]: 'The file is over 100 KB.',
    [domains.broken]: 'The file is not TOML, at line 1.',
    [domains.looping]: 'There were over 2 redirects.',
    [domains.odd]: 'The home domain is not a host name.',
  });
  const read = () =>
    sextant.query(
      `{ ${NAMES.map(
        (name) => `${name}: asset(id: "${usd(name)}") {
      display { name } metadata { domain name description logo organizationName organizationUrl } }`,
      ).join(' ')} }`,
    );
  const { honest: listed, moved, ...others } = await read();
  expect(listed).toEqual({
    display: { name: 'Dollar' },
    metadata: {
      domain: honest,
      name: 'Dollar',
      description: 'Two lines',
      logo: 'https://dollars.example/usd.png',
      organizationName: 'Café Dollars',
      organizationUrl: 'https://dollars.example/',
    },
  });
  expect(moved.display.name).toBe('moved');
  expect(Object.values(others)).toEqual(Array(6).fill({ display: { name: 'USD' }, metadata: null }));

  chain.run(account('honest'), op.setOptions({ homeDomain: '' }));
  await ingestLedgers(url, chain.network.passphrase, chain.ledgers.slice(-1));
  expect((await read()).honest.metadata).toBeNull();
  expect(connections).toBe(fetched);
});

test('a file gives the same however it was saved', () => {
  const clean = readStellarToml(Buffer.from(FILE));
  const utf16 = Buffer.from(`\uFEFF${FILE}`, 'utf16le');
  const texts = [
    `\uFEFF${FILE}`,
    FILE.replaceAll('\n', '\r\n'),
    FILE.replaceAll('\n', '\r'),
    FILE.trimEnd(),
    `${FILE}fixed_number = 922337203685477580`,
  ];
  for (const bytes of [
    ...texts.map((text) => Buffer.from(text)),
    utf16,
    Buffer.from(utf16).swap16(),
    Buffer.from(FILE, 'latin1'),
  ])
    expect(readStellarToml(bytes)).toEqual(clean);
});

test("a stranger's text is cut to size, and only HTTPS links pass", () => {
  const fields = `name = "a\\u0000\\u202Eb${'c'.repeat(500)}"\ndesc = 5\nimage = "javascript:alert(1)"`;
  expect(
    readStellarToml(Buffer.from(`DOCUMENTATION = 1\n${currency('honest', fields)}[[CURRENCIES]]\ncode = 1`)),
  ).toEqual({
    organizationName: null,
    organizationUrl: null,
    assets: [{ asset: usd('honest'), name: `a b${'c'.repeat(97)}`, description: null, logo: null }],
  });
  expect(() => readStellarToml(Buffer.from(`a = ${'['.repeat(50_000)}`))).toThrow('not TOML');
});

test("an asset's contract is known by the asset's payments, though it has no instance", async () => {
  const url = await createDatabase();
  await ingestLedgers(url, chain.network.passphrase, chain.ledgers);
  const sextant = await startSextant(['serve', '--database-url', url]);
  onTestFinished(async () => {
    await sextant.stop();
  });
  const { asset } = await sextant.query(
    `{ asset(id: "${usd('honest')}") { contract { asset { id } token { decimals symbol } } } }`,
  );
  expect(asset.contract).toEqual({ asset: { id: usd('honest') }, token: { decimals: 7, symbol: 'USD' } });
});
