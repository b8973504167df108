import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parseChecksummed } from '../../src/sources/formats/checksummed.ts';
import { FormatError } from '../../src/sources/formats/format-error.ts';
import type { SourceOptions } from '../../src/sources/open-source.ts';
import type { RawLedger } from '../../src/sources/source.ts';
import { ledgerItem } from '../support/rpc-server.ts';
import {
  bare,
  batch,
  closeLedgers,
  contents,
  folder,
  framed,
  ledger,
  ledgers,
  open,
  reading,
  zstd,
} from './fixtures.ts';

const lines = (list: RawLedger[], end = '\n') =>
  list.map(({ bytes }) => bytes.toString('base64') + end).join('');
const reply = (list: RawLedger[]) =>
  JSON.stringify({ jsonrpc: '2.0', id: 1, result: { ledgers: list.map(ledgerItem) } }, null, 2);
const utf16 = (text: string) => Buffer.from(text, 'utf16le');
const SKIPPABLE_FRAME = Buffer.from('502a4d1803000000010203', 'hex');

const FORMS: Record<string, (list: RawLedger[]) => Buffer | string> = {
  bare,
  batch,
  framed,
  'gzip of bare': (list) => gzipSync(bare(list)),
  'gzip members': (list) => Buffer.concat(list.map((one) => gzipSync(framed([one])))),
  'zstd of a batch': (list) => zstd(batch(list)),
  'lake files joined': (list) => Buffer.concat(list.flatMap((one) => [SKIPPABLE_FRAME, zstd(batch([one]))])),
  'base64 lines': (list) => lines(list),
  'base64 with BOM, CRLF and blank lines': (list) => `\ufeff\r\n${lines(list, ' \r\n\r\n')}`,
  'base64 wrapped at 70': (list) => lines(list).replace(/.{70}/g, '$&\n'),
  'base64 in quotes': (list) => lines(list).replace(/.+/g, '"$&"'),
  'base64 of a gzipped batch': (list) => gzipSync(batch(list)).toString('base64'),
  'gzip of base64': (list) => gzipSync(lines(list)),
  'UTF-16LE': (list) => utf16(`\ufeff${lines(list, '\r\n')}`),
  'UTF-16BE': (list) => utf16(`\ufeff${lines(list)}`).swap16(),
  'UTF-16LE without BOM': (list) => utf16(lines(list)),
  'UTF-16BE without BOM': (list) => utf16(lines(list)).swap16(),
  'getLedgers reply': reply,
  'reply in UTF-16': (list) => utf16(`\ufeff${reply(list)}`),
  'reply with escapes': (list) =>
    reply(list).replaceAll('/', '\\/').replaceAll('+', '\\u002B').replace('{', '{"a":"\\\\\\"{",'),
  'items, one a line': (list) => list.map((one) => JSON.stringify(ledgerItem(one))).join('\n'),
};

async function readFile(bytes: Buffer | string, options: Partial<SourceOptions> = {}) {
  return reading(await open(join(folder({ data: bytes }), 'data'), options));
}

function parse(chunks: Buffer[], maxLedgerBytes = 2 ** 20) {
  return Array.fromAsync(parseChecksummed(() => chunks, { origin: 'data', maxLedgerBytes }));
}

const anyForm = fc.constantFrom(...Object.values(FORMS)).map((form) => Buffer.from(form(ledgers(2, 5))));

describe('forms', () => {
  test.each(Object.entries(FORMS))('reads %s', async (_, form) => {
    for (const list of [
      ledgers(2, 2),
      ledgers(2, 9),
      closeLedgers(4, { protocol: 19 }),
      closeLedgers(4, { protocol: 21 }),
    ]) {
      await (await readFile(form(list))).gives(list);
    }
  });

  test('gives the same wherever the chunks are cut', async () => {
    await fc.assert(
      fc.asyncProperty(anyForm, fc.integer({ min: 1, max: 200 }), async (bytes, size) => {
        const chunks = Array.from({ length: Math.ceil(bytes.length / size) }, (_, i) =>
          bytes.subarray(i * size, (i + 1) * size),
        );
        expect(contents(await parse(chunks))).toEqual(contents(ledgers(2, 5)));
      }),
      { seed: 1, numRuns: 150 },
    );
  });

  test('reads zstd frames of many blocks', async () => {
    const padded = ledgers(2, 4).map((one) => ({
      ...one,
      bytes: Buffer.concat([one.bytes, randomBytes(2 ** 21), Buffer.alloc(2 ** 19)]),
    }));
    const read = await parse([zstd(framed(padded))], 2 ** 22);
    expect(bare(read).equals(bare(padded))).toBe(true);
  });
});

describe('bad input', () => {
  test.each([
    'bare',
    'batch',
    'framed',
    'gzip members',
    'lake files joined',
    'base64 lines',
    'getLedgers reply',
  ])('gives the ledgers before a cut in %s', async (name) => {
    const bytes = Buffer.from(FORMS[name]!(ledgers(2, 5)));
    await (await readFile(bytes.subarray(0, -100))).gives(ledgers(2, 4), /data: .*truncated/);
  });

  test.each([gzipSync, zstd])('gives nothing from a file whose checksum fails', async (compress) => {
    const bytes = compress(framed(ledgers(2, 9)));
    bytes[bytes.length - (compress === zstd ? 1 : 5)]! ^= 1;
    await (await readFile(bytes)).gives([], /data: the (gzip|zstd) data is corrupt/);
  });

  test('checks the checksum first when the ledgers are too many to hold', async () => {
    const bytes = zstd(
      framed(ledgers(2, 6).map((one) => ({ ...one, bytes: Buffer.concat([one.bytes], 2 ** 25) }))),
    );
    const options = { origin: 'data', maxLedgerBytes: 2 ** 26 };
    expect(await parse([bytes], 2 ** 26)).toHaveLength(5);
    bytes[bytes.length - 1]! ^= 1;
    await expect(parseChecksummed(() => [bytes], options).next()).rejects.toThrow(/zstd data is corrupt/);
  });

  test('asks for an upgrade at an arm that it does not know', async () => {
    const future = Buffer.from(ledger(4).bytes);
    future.writeUInt32BE(7, future.indexOf(ledger(3).bytes.subarray(8, 40), 100) - 4);
    const read = await readFile(batch([...ledgers(2, 3), { ...ledger(4), bytes: future }, ledger(5)]));
    await read.gives(ledgers(2, 3), /data: ledger 4 \(protocol 28\) holds an unknown .* 7: upgrade Sextant/);
  });

  test.each([
    ['', /data: it is empty/],
    ['Dear reader, hello.', /data: it holds no ledgers/],
    ['{"error":{"code":-32600}}', /data: the JSON holds no "metadataXdr"/],
    [Buffer.alloc(4096), /data: .*corrupt: its sequence is 0/],
    [Buffer.from('ffffffff'.padEnd(64, '0'), 'hex'), /larger than the limit of 536870912 bytes/],
  ])('names the cause (%#)', async (bytes, message) => {
    await (await readFile(bytes)).gives([], message);
  });

  test('names the line that is not base64', async () => {
    await (
      await readFile(`${lines(ledgers(2, 3))}# end`)
    ).gives(ledgers(2, 3), /line 3 is not base64: it holds "#"/);
  });

  test.each(Object.entries(FORMS))('holds %s to the size limit', async (_, form) => {
    await (
      await readFile(form(ledgers(2, 3)), { maxLedgerBytes: 300 })
    ).gives([], /larger than the limit of 300 bytes/);
  });

  test('ends in ledgers or a FormatError, whatever the damage', async () => {
    const edits = fc.array(fc.tuple(fc.oneof(fc.nat(40), fc.nat(10_000)), fc.nat(255)), { maxLength: 4 });
    await fc.assert(
      fc.asyncProperty(
        fc.oneof(anyForm, anyForm, fc.uint8Array()),
        edits,
        fc.nat(20_000),
        async (original, changes, cut) => {
          const bytes = Buffer.from(original).subarray(0, cut);
          for (const [at, value] of changes) bytes[at % bytes.length] = value;
          const outcome = await parse([bytes]).catch((error: unknown) => error);
          if (!Array.isArray(outcome)) expect(outcome).toBeInstanceOf(FormatError);
        },
      ),
      { seed: 2, numRuns: 1500 },
    );
  });
});
