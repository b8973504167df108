import { spawn, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { startObjectServer } from '../support/object-server.ts';
import { printed } from '../support/processes.ts';
import { startRpcServer } from '../support/rpc-server.ts';
import { runSextant } from '../support/sextant.ts';
import { certificateFor, startTlsFront } from '../support/tls-front.ts';
import { folder, ledgers, passphrase } from './fixtures.ts';

const identity = certificateFor('proxied', '127.0.0.1');

function mirror(source: string, env: Record<string, string>) {
  const flags = ['--passphrase', passphrase, '--source', source, '--from', '2', '--to', '5'];
  const NODE_EXTRA_CA_CERTS = join(folder({ 'ca.pem': identity.cert }), 'ca.pem');
  return runSextant(['mirror', ...flags, '--out', folder()], { env: { NODE_EXTRA_CA_CERTS, ...env } });
}

async function startTinyproxy() {
  const placeholder = await startObjectServer();
  const { host, port } = new URL(placeholder.url);
  await placeholder.close();
  const settings = `Port ${port}\nListen 127.0.0.1\nBasicAuth me secret\nLogLevel Info\nTimeout 20\n`;
  const child = spawn('tinyproxy', ['-d', '-c', join(folder({ settings }), 'settings')]);
  onTestFinished(() => void child.kill());
  const proxy = { address: `me:secret@${host}`, log: '' };
  child.stdout.on('data', (chunk) => (proxy.log += chunk));
  await printed(child, /Accepting connections/);
  return proxy;
}

describe.skipIf(spawnSync('tinyproxy', ['-v']).error)('through Tinyproxy', () => {
  test.each([
    ['HTTPS_PROXY', 'https', 'http://'],
    ['https_proxy', 'https', ''],
    ['HTTP_PROXY', 'http', 'http://'],
  ])('%s carries %s, unless NO_PROXY names the host', async (name, scheme, prefix) => {
    const proxy = await startTinyproxy();
    await using rpc = await startRpcServer({ passphrase, ledgers: ledgers(2, 5) });
    using secure = await startTlsFront(rpc, identity);
    const source = scheme === 'https' ? secure.url : rpc.url;
    const env = { [name]: prefix + proxy.address };
    expect(await mirror(source, { ...env, NO_PROXY: 'localhost,127.0.0.1' })).toMatchObject({ code: 0 });
    expect(proxy.log).not.toContain(new URL(source).host);
    expect(await mirror(source, env)).toMatchObject({ code: 0 });
    expect(proxy.log).toContain(new URL(source).host);
  });
});

test('a proxy that is no HTTP URL is refused without being shown', async () => {
  const { stderr } = await mirror('http://127.0.0.1:1', { HTTPS_PROXY: 'socks5://me:secret@127.0.0.1:1' });
  expect(stderr).toMatch(/^error: HTTPS_PROXY must look like(?!.*secret)/);
});
