import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { Chain, op, sc, Traffic, writeArchive } from '../../src/simulator/index.ts';
import { DEMO } from '../../src/simulator/demo/ids.ts';
import { sha256 } from '../../src/stellar/network.ts';
import * as xdr from '../../src/stellar/xdr.ts';
import { keyOf, sortedBytes } from './replay.ts';

type Levels = { curr: string; snap: string }[];

const joined = (...hashes: string[]) => sha256(Buffer.from(hashes.join(''), 'hex')).toString('hex');
const listHash = (levels: Levels) => joined(...levels.map(({ curr, snap }) => joined(curr, snap)));

function records<T>(codec: xdr.Codec<T>, bytes: Buffer): T[] {
  const values: T[] = [];
  for (let at = 0; at < bytes.length;) {
    const end = at + 4 + (bytes.readUInt32BE(at) & 0x7fffffff);
    values.push(xdr.decode(codec, bytes.subarray(at + 4, end)));
    at = end;
  }
  return values;
}

test.each([22, 28])('a protocol %i checkpoint holds the state that its header commits to', (protocol) => {
  const folder = mkdtempSync(join(tmpdir(), 'sextant-archive-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const chain = new Chain({ protocol });
  const traffic = new Traffic(chain, { transactionsPerLedger: 3 });
  while (chain.sequence < 55) traffic.close();
  chain.run(
    DEMO.accounts.alice,
    op.invoke({
      contract: DEMO.contracts.token,
      function: 'note',
      run: (env) => env.put(sc.u32(1), sc.void, 'persistent', 0),
    }),
  );
  chain.close({ evict: true });
  expect(writeArchive(chain, folder)).toBe(63);

  const has = JSON.parse(readFileSync(join(folder, 'history/00/00/00/history-0000003f.json'), 'utf8')) as {
    currentBuckets: Levels;
    hotArchiveBuckets?: Levels;
  };
  const unzip = (path: string) => gunzipSync(readFileSync(join(folder, path)));
  const buckets = (levels: Levels = []) =>
    levels
      .flatMap(({ curr, snap }) => [curr, snap])
      .filter((hash) => /[^0]/.test(hash))
      .map((hash) => {
        const bytes = unzip(
          `bucket/${hash.slice(0, 2)}/${hash.slice(2, 4)}/${hash.slice(4, 6)}/bucket-${hash}.xdr.gz`,
        );
        expect(sha256(bytes).toString('hex')).toBe(hash);
        return bytes;
      });

  const headers = records(xdr.LedgerHeaderHistoryEntry, unzip('ledger/00/00/00/ledger-0000003f.xdr.gz'));
  expect(headers).toHaveLength(63);
  const live = listHash(has.currentBuckets);
  expect(headers.at(-1)!.header.value.bucketListHash).toBe(
    protocol < 23 ? live : joined(live, listHash(has.hotArchiveBuckets!)),
  );

  const entries = buckets(has.currentBuckets).flatMap((bytes) => records(xdr.BucketEntry, bytes));
  const newest = new Map<string, xdr.Encoded<xdr.LedgerEntry> | null>();
  for (const { type, value } of entries.toReversed()) {
    if (type === 'deadentry') newest.set(value.toString(), null);
    else if (type !== 'metaentry') newest.set(keyOf(value), value);
  }
  expect(sortedBytes(newest.values().filter((entry) => entry !== null))).toEqual(
    sortedBytes(chain.entries()),
  );
  expect(new Set(entries.map(({ type }) => type))).toEqual(
    new Set(['metaentry', 'initentry', 'liveentry', 'deadentry']),
  );

  const hot = buckets(has.hotArchiveBuckets).flatMap((bytes) => records(xdr.HotArchiveBucketEntry, bytes));
  expect(hot.filter(({ type }) => type === 'hotArchiveArchived')).toHaveLength(protocol < 23 ? 0 : 1);
});
