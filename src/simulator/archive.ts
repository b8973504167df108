import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { peekHeader } from '../stellar/ledger-header.ts';
import * as xdr from '../stellar/xdr.ts';
import type { Chain } from './chain.ts';
import { type Bucket, framed, ZERO_HASH } from './ledger/bucket-list.ts';

const CHECKPOINT_LEDGERS = 64;

function pathOf(category: string, hex: string, extension: string): string {
  return join(category, hex.slice(0, 2), hex.slice(2, 4), hex.slice(4, 6), `${category}-${hex}.${extension}`);
}

/**
 * Closes ledgers up to the next checkpoint, unless the chain is at one, and publishes its state and headers
 * to a history archive. It returns the checkpoint. One folder takes any number of checkpoints.
 */
export function writeArchive(chain: Chain, folder: string): number {
  if (!chain.buckets) throw new Error('A chain that keeps no history cannot write an archive');
  const checkpoint = chain.sequence - (chain.sequence % CHECKPOINT_LEDGERS) + CHECKPOINT_LEDGERS - 1;
  chain.closeUntil(checkpoint);

  const write = (path: string, contents: Buffer | string): void => {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), contents);
  };
  const publish = ({ hash, bytes }: Bucket): string => {
    if (hash !== ZERO_HASH) write(pathOf('bucket', hash, 'xdr.gz'), gzipSync(bytes));
    return hash;
  };
  const publishAll = (levels: { curr: Bucket; snap: Bucket }[]): object[] =>
    levels.map(({ curr, snap }) => ({ curr: publish(curr), next: { state: 0 }, snap: publish(snap) }));

  const name = checkpoint.toString(16).padStart(8, '0');
  const recent = chain.ledgers.slice(-CHECKPOINT_LEDGERS).map(({ bytes }) => peekHeader(bytes));
  const headers = [chain.genesis, ...recent].filter(
    ({ header }) => header.value.ledgerSeq > checkpoint - CHECKPOINT_LEDGERS,
  );
  const records = headers.map((header) => xdr.encode(xdr.LedgerHeaderHistoryEntry, header));
  write(pathOf('ledger', name, 'xdr.gz'), gzipSync(framed(records)));

  const hasHotArchive = chain.state.header.ledgerVersion >= 23;
  const state = JSON.stringify({
    version: hasHotArchive ? 2 : 1,
    server: 'sextant simulator',
    currentLedger: checkpoint,
    networkPassphrase: chain.network.passphrase,
    currentBuckets: publishAll(chain.buckets.live.levels),
    hotArchiveBuckets: hasHotArchive ? publishAll(chain.buckets.hotArchive.levels) : undefined,
  });
  write(pathOf('history', name, 'json'), state);
  write('.well-known/stellar-history.json', state);
  return checkpoint;
}
