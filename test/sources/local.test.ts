import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { printed } from '../support/processes.ts';
import {
  bare,
  batch,
  closeLedgers,
  folder,
  framed,
  ledgers,
  open,
  reading,
  recordingLog,
  writeFiles,
  zstd,
} from './fixtures.ts';

describe('files', () => {
  test('are read in ledger order, whatever their names, forms and overlaps', async () => {
    const { log, lines } = recordingLog();
    const root = folder({
      a: gzipSync(framed(ledgers(8, 12))),
      'b/c': zstd(batch(ledgers(2, 5))),
      d: bare(ledgers(5, 8)).toString('base64'),
      'README.md': '# My ledgers',
      '.DS_Store': 'x',
    });
    await reading(await open(root, { log })).gives(ledgers(2, 12));
    expect(lines).toEqual([expect.stringContaining('README.md')]);
    const named = await open(['a', 'd', 'b/c'].map((name) => join(root, name)));
    await reading(named, { from: 4, to: 9 }).gives(ledgers(4, 9));
  });

  test('stop at one that cannot be read', async () => {
    const root = folder({ 'a.xdr': bare(ledgers(2, 3)), 'b.xdr': 'oops!', 'c.xdr': bare(ledgers(5, 6)) });
    await reading(await open(root)).gives(ledgers(2, 3), /b\.xdr: it holds no ledgers/);
  });

  test("drop what core repeats after a crash, but not another chain's ledger", async () => {
    const repeats = framed([...ledgers(2, 6), ...ledgers(5, 8)]);
    await reading(await open(folder({ repeats }))).gives(ledgers(2, 8));
    const forked = framed([...ledgers(2, 6), ...closeLedgers(7, { firstCloseTime: 1 }).slice(-2)]);
    await reading(await open(folder({ forked }))).gives(
      ledgers(2, 6),
      /ledger 6 comes a second time with another hash/,
    );
  });

  test('never lose ledgers that are out of order in silence', async () => {
    const descending = framed(ledgers(2, 4).reverse());
    await reading(await open(folder({ descending }))).gives(ledgers(4, 4), /ledger 3 comes after ledger 4/);
  });

  test.each([framed, bare, (list) => gzipSync(framed(list))] as Array<typeof bare>)(
    'are followed as they grow (%#)',
    async (form) => {
      const rest = form(ledgers(5, 5));
      const path = join(folder({ meta: Buffer.concat([form(ledgers(2, 4)), rest.subarray(0, 50)]) }), 'meta');
      const read = reading(await open(path), { follow: true, to: 7 });
      await read.until(4);
      appendFileSync(path, rest.subarray(50));
      await read.until(5);
      appendFileSync(path, form(ledgers(5, 9)));
      await read.gives(ledgers(2, 7));
    },
  );

  test('are followed as they appear in a folder that was empty', async () => {
    const root = folder();
    await reading(await open(root)).gives([], /holds no ledger files/);
    const read = reading(await open(root, { patient: true }), { follow: true, to: 6 });
    writeFiles(root, { 'a.xdr': bare(ledgers(2, 3)), 'b.xdr': '', 'c.xdr': bare(ledgers(6, 6)) });
    await read.until(3);
    writeFiles(root, { 'b.xdr': bare(ledgers(4, 5)) });
    await read.gives(ledgers(2, 6));
  });

  test('must exist', async () => {
    await expect(open(join(folder(), 'absent'))).rejects.toThrow(/absent does not exist/);
  });
});

describe('pipes', () => {
  function fifo() {
    const path = join(folder(), 'meta');
    execFileSync('mkfifo', [path]);
    return path;
  }

  test('a FIFO is read to its end', async () => {
    const path = fifo();
    const read = reading(await open(path));
    await writeFile(path, framed(ledgers(2, 200)));
    await read.gives(ledgers(2, 200));
  });

  test('a followed FIFO outlasts a core that crashes within a ledger', async () => {
    const { log, lines } = recordingLog();
    const path = fifo();
    const read = reading(await open(path, { log }), { follow: true, to: 8 });
    await writeFile(path, framed(ledgers(2, 5)).subarray(0, -10));
    await expect.poll(() => lines.join(), { timeout: 10_000 }).toContain('waiting for the next writer');
    await writeFile(path, framed(ledgers(4, 8)));
    await read.gives(ledgers(2, 8));
  });

  test('a wait for a writer can be aborted', async () => {
    await reading(await open(fifo()), { signal: AbortSignal.timeout(30) }).gives([], /aborted/);
  });

  test.each([framed, (list) => `${bare(list).toString('base64')}\n`] as Array<typeof bare>)(
    'standard input gives each ledger as it comes, and lets the process end (%#)',
    async (form) => {
      const script = `
        import { openSource } from ${JSON.stringify(import.meta.resolve('../../src/sources/open-source.ts'))};
        const { signal } = new AbortController();
        const source = await openSource({ locations: ['-'], passphrase: '', log: console, signal });
        const from = await source.defaultStart(signal);
        for await (const { sequence } of source.read({ from, to: 4, follow: true, signal })) console.log('got', sequence);`;
      const child = spawn(process.execPath, ['--input-type=module', '-e', script]);
      const errors = text(child.stderr);
      const exit = once(child, 'exit');
      for (const sequence of [2, 3, 4]) {
        child.stdin.write(form(ledgers(sequence, sequence)));
        await printed(child, new RegExp(`got .*${sequence}`));
      }
      expect([await errors, (await exit)[0]]).toEqual(['', 0]);
    },
  );
});
