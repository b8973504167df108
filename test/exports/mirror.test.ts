import { globSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Chain } from '../../src/simulator/index.ts';
import { startBucketServer } from '../support/object-server.ts';
import { ledgerFile, runSextant, scratchFolder } from '../support/sextant.ts';

const chain = new Chain();
while (chain.sequence < 15) chain.close();
const network = ['--passphrase', chain.network.passphrase];
const source = ['--source', ledgerFile(chain.ledgers)];
const layout = (ledgers: number) => ['--ledgers-per-batch', String(ledgers), '--batches-per-partition', '2'];

async function sequencesIn(lake: string, env?: Record<string, string>) {
  const args = ['export', 'ledgers', '--source', lake, ...network, '--from', '2', '--to', '15'];
  const { stdout } = await runSextant(args, { env });
  return stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line).sequence);
}

test('a lake in a folder is resumed at its first missing file, copied to another layout, and keeps its own', async () => {
  const out = scratchFolder();
  const mirror = (...flags: string[]) =>
    runSextant(['mirror', ...network, ...source, '--out', out, ...flags]);
  expect(await mirror(...layout(4), '--to', '11')).toMatchObject({ code: 0, stdout: '' });
  rmSync(join(out, globSync('*/*--8-11.xdr.zst', { cwd: out })[0]!));
  expect((await mirror()).stderr).toContain('Mirrored 8 new ledgers from ledger 8');
  const copy = scratchFolder();
  await runSextant(['mirror', ...network, '--source', out, '--out', copy, ...layout(8)]);
  expect(globSync('**/*.zst', { cwd: copy })).toHaveLength(2);
  const [sequences, refused] = await Promise.all([sequencesIn(copy), mirror(...layout(8))]);
  expect(sequences).toEqual(chain.ledgers.map(({ sequence }) => sequence));
  expect(refused).toMatchObject({ code: 1, stderr: expect.stringMatching(/^error: /m) });
});

test('a lake on S3 is written with the AWS variables', async () => {
  await using bucket = await startBucketServer('lake');
  bucket.credentials = { accessKeyId: 'id', secretAccessKey: 'secret' };
  const env = { AWS_ENDPOINT_URL: bucket.url, AWS_ACCESS_KEY_ID: 'id', AWS_SECRET_ACCESS_KEY: 'secret' };
  expect((await runSextant(['mirror', ...network, ...source, '--out', 's3://lake/net'], { env })).code).toBe(
    0,
  );
  expect(await sequencesIn('s3://lake/net', env)).toEqual(chain.ledgers.map(({ sequence }) => sequence));
});

test('a ledger that does not link to the one before is not mirrored', async () => {
  const fork = new Chain();
  while (fork.sequence < 6) fork.close({ closeTime: 2_000_000_000 + fork.sequence });
  const forked = ledgerFile([...chain.ledgers.slice(0, 3), ...fork.ledgers.slice(3)]);
  const out = scratchFolder();
  const { code, stderr } = await runSextant(['mirror', ...network, '--source', forked, '--out', out]);
  expect([code, stderr]).toEqual([1, expect.stringContaining('hash link to ledger 4 is broken')]);
  expect(globSync('**/*.zst', { cwd: out })).toHaveLength(3);
});
