import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { constants, zstdCompressSync } from 'node:zlib';
import { pino } from 'pino';
import { expect, onTestFinished } from 'vitest';
import { OperatorError } from '../../src/runtime/operator-error.ts';
import { Chain, type ChainOptions, SIMULATED_PASSPHRASE } from '../../src/simulator/index.ts';
import { batchKey, type LakeLayout, type Suffix } from '../../src/sources/lake/layout.ts';
import { openSource, type SourceOptions } from '../../src/sources/open-source.ts';
import type { LedgerSource, RawLedger, ReadRange } from '../../src/sources/source.ts';
import * as xdr from '../../src/stellar/xdr.ts';

export const passphrase = SIMULATED_PASSPHRASE;

export function closeLedgers(last: number, options: ChainOptions = {}): RawLedger[] {
  const chain = new Chain(options);
  chain.closeUntil(last);
  return chain.ledgers;
}

const LEDGERS = closeLedgers(200);

/** Part of one hash-linked chain. */
export const ledgers = (from: number, to: number) => LEDGERS.slice(from - 2, to - 1);
export const ledger = (sequence: number) => LEDGERS[sequence - 2]!;
export const contents = (list: RawLedger[]) =>
  list.map(({ sequence, bytes }) => [sequence, bytes.toString('base64')]);

export const bare = (list: RawLedger[]) => Buffer.concat(list.map(({ bytes }) => bytes));
export const zstd = (bytes: Buffer) =>
  zstdCompressSync(bytes, { params: { [constants.ZSTD_c_checksumFlag]: 1 } });

export function framed(list: RawLedger[]) {
  return Buffer.concat(
    list.flatMap(({ bytes }) => [Buffer.from((0x8000_0000 + bytes.length).toString(16), 'hex'), bytes]),
  );
}

export function batch(list: RawLedger[]) {
  return xdr.encode(xdr.LedgerCloseMetaBatch, {
    startSequence: list[0]!.sequence,
    endSequence: list.at(-1)!.sequence,
    ledgerCloseMetas: list.map(({ bytes }) => xdr.Encoded.from(xdr.LedgerCloseMeta, bytes)),
  });
}

export function lakeFiles(
  list: RawLedger[],
  layout: LakeLayout,
  suffix: Suffix = 'zst',
  compress: (bytes: Buffer) => Buffer = zstd,
) {
  const batches = Map.groupBy(list, ({ sequence }) => batchKey(layout, sequence, suffix));
  return Object.fromEntries([...batches].map(([key, members]) => [key, compress(batch(members))]));
}

export function manifest(layout: LakeLayout, networkPassphrase = passphrase) {
  return {
    '.config.json': Buffer.from(
      JSON.stringify({ networkPassphrase, version: '1.0', compression: 'zstd', ...layout }),
    ),
  };
}

export function writeFiles(root: string, files: Record<string, Buffer | string>) {
  for (const [name, bytes] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), bytes);
  }
}

export function folder(files: Record<string, Buffer | string> = {}) {
  const root = mkdtempSync(join(tmpdir(), 'sextant-sources-'));
  onTestFinished(() => rmSync(root, { recursive: true, force: true }));
  writeFiles(root, files);
  return root;
}

export function serve(
  server: { objects: Map<string, Buffer> },
  prefix: string,
  files: Record<string, Buffer>,
) {
  for (const [key, bytes] of Object.entries(files)) server.objects.set(prefix + key, bytes);
}

/** Fires when the test ends. */
export function testSignal() {
  const controller = new AbortController();
  onTestFinished(() => controller.abort());
  return controller.signal;
}

export function recordingLog() {
  const lines: string[] = [];
  return { lines, log: pino({ level: 'debug' }, { write: (line) => void lines.push(line) }) };
}

export function open(locations: string | string[], options: Partial<SourceOptions> = {}) {
  const { log } = recordingLog();
  return openSource({
    locations: [locations].flat(),
    passphrase,
    pollMs: 5,
    log,
    signal: testSignal(),
    ...options,
  });
}

/** Reads in the background. `failure` is the message of the OperatorError that ended it, or null. */
export function reading(source: LedgerSource, range: Partial<ReadRange> = {}) {
  const signal = range.signal ?? testSignal();
  const received: RawLedger[] = [];
  const failure = (async () => {
    try {
      const from = range.from ?? (await source.defaultStart(signal));
      for await (const item of source.read({ to: null, follow: false, ...range, from, signal }))
        received.push(item);
      return null;
    } catch (error) {
      if (error instanceof OperatorError) return error.message;
      if (error === signal.reason) return 'aborted';
      throw error;
    }
  })();
  return {
    failure,
    received,
    until: (sequence: number) =>
      expect.poll(() => received.at(-1)?.sequence, { timeout: 20_000, interval: 10 }).toBe(sequence),
    /** Waits for the end, and checks what came and how it ended. */
    async gives(expected: RawLedger[], message?: RegExp) {
      if (message) expect(await failure).toMatch(message);
      else expect(await failure).toBeNull();
      expect(contents(received)).toEqual(contents(expected));
    },
  };
}
