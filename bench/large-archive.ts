// Writes a history archive of any size, in constant memory. Its entries are well formed, not a coherent ledger.
import { createHash } from 'node:crypto';
import { createWriteStream, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGzip, gzipSync } from 'node:zlib';
import { account, Chain, op, writeArchive } from '../src/simulator/index.ts';
import { framed, ZERO_HASH } from '../src/simulator/ledger/bucket-list.ts';
import { bucketListHash } from '../src/sources/archive/archive-state.ts';
import { keyOfEntry } from '../src/normalize/entry-change.ts';
import { peekHeader } from '../src/stellar/ledger-header.ts';
import { sha256 } from '../src/stellar/network.ts';
import { strkeyBytes } from '../src/stellar/strkey.ts';
import * as xdr from '../src/stellar/xdr.ts';

export const LARGE_PASSPHRASE = 'Generated state';
const ASSETS = 10_000;
/** An account, two trustlines, an offer and a claimable balance. */
const ENTRIES_PER_OWNER = 5;

type Status = 'initentry' | 'liveentry' | 'deadentry';

/** One owner's entries are made by the simulator; the others' are copies with other ids. */
function modelOwner() {
  const [owner, issuer] = [account('owner'), account('issuer')];
  const chain = new Chain({ passphrase: LARGE_PASSPHRASE, protocol: 22 });
  chain.fund([owner, issuer]);
  for (const code of ['USD', 'EUR']) chain.issue(`${code}:${issuer}`, [owner]);
  const { balanceIds } = chain.run(
    owner,
    op.manageSellOffer({ selling: `USD:${issuer}`, buying: 'native', amount: '1', price: 2 }),
    op.createClaimableBalance(`EUR:${issuer}`, '1', [owner]),
  );
  const [ownerKey, issuerKey, balanceKey] = [
    strkeyBytes(owner),
    strkeyBytes(issuer),
    strkeyBytes(balanceIds[0]!).subarray(1),
  ];
  const entries = chain.entries().filter(({ bytes }) => bytes.includes(ownerKey));

  /** Returns a function from an owner's number to its framed record. */
  function copier(entry: xdr.Encoded<xdr.LedgerEntry>, status: Status) {
    const record =
      status === 'deadentry' ? { type: status, value: keyOfEntry(entry) } : { type: status, value: entry };
    const model = framed([xdr.encode(xdr.BucketEntry, record)]);
    const [ownerAt, issuerAt, balanceAt] = [ownerKey, issuerKey, balanceKey].map((key) =>
      model.indexOf(key),
    ) as [number, number, number];
    const isOffer = entry.value.data.type === 'offer';
    return (n: number) => {
      const copy = Buffer.from(model);
      // Ids ascend, as they do in core's buckets; offers' ids are scattered, as theirs are.
      for (const at of [ownerAt, balanceAt]) if (at >= 0) copy.writeUInt32BE(n, at);
      if (issuerAt >= 0) copy.writeUInt32BE((n * 7919) % ASSETS, issuerAt);
      if (isOffer) copy.writeUInt32BE(Math.imul(n + 1, 2654435761) >>> 0, ownerAt + 36);
      return copy;
    };
  }
  return { chain, entries, copier };
}

/** Returns the checkpoint, whose state has `count` entries. A tenth are written twice, and more are deleted. */
export async function writeLargeArchive(folder: string, count: number) {
  const { chain, entries, copier } = modelOwner();
  const owners = Math.round(count / ENTRIES_PER_OWNER);
  const [older, doomed] = [Math.round(0.9 * owners), Math.round(0.02 * owners)];

  async function writeBucket(runs: [status: Status, from: number, to: number][]) {
    const digest = createHash('sha256');
    function* chunks() {
      for (const entry of entries) {
        for (const [status, from, to] of runs) {
          const copy = copier(entry, status);
          for (let n = from; n < to; n += 1000) {
            const chunk = Buffer.concat(
              Array.from({ length: Math.min(1000, to - n) }, (_, i) => copy(n + i)),
            );
            digest.update(chunk);
            yield chunk;
          }
        }
      }
    }
    const unnamed = join(folder, 'bucket.partial');
    await pipeline(chunks, createGzip({ level: 1 }), createWriteStream(unnamed));
    const hash = digest.digest('hex');
    const path = join(folder, 'bucket', ...hash.slice(0, 6).match(/../g)!, `bucket-${hash}.xdr.gz`);
    mkdirSync(dirname(path), { recursive: true });
    renameSync(unnamed, path);
    return hash;
  }

  const checkpoint = writeArchive(chain, folder);
  const live = Array.from({ length: 22 }, () => ZERO_HASH);
  live[20] = await writeBucket([['initentry', 0, doomed + older]]);
  live[18] = await writeBucket([
    ['deadentry', 0, doomed],
    ['liveentry', doomed, doomed + Math.round(0.1 * owners)],
    ['initentry', doomed + older, doomed + owners],
  ]);

  const simulated = peekHeader(chain.ledgers.at(-1)!.bytes);
  const header = xdr.Encoded.of(xdr.LedgerHeader, {
    ...simulated.header.value,
    bucketListHash: bucketListHash(live, null),
  });
  const record = xdr.encode(xdr.LedgerHeaderHistoryEntry, {
    ...simulated,
    header,
    hash: sha256(header.bytes).toString('hex'),
  });
  writeFileSync(join(folder, 'ledger/00/00/00/ledger-0000003f.xdr.gz'), gzipSync(framed([record])));
  const currentBuckets = Array.from({ length: 11 }, (_, level) => ({
    curr: live[2 * level],
    snap: ZERO_HASH,
    next: { state: 0 },
  }));
  for (const name of ['history/00/00/00/history-0000003f.json', '.well-known/stellar-history.json']) {
    const state = JSON.parse(readFileSync(join(folder, name), 'utf8'));
    writeFileSync(join(folder, name), JSON.stringify({ ...state, currentBuckets }));
  }
  return checkpoint;
}
