// A case's ledgers, read from its files and not through the index.
import { join } from 'node:path';
import { pino } from 'pino';
import { openArchive } from '../../src/sources/archive/history-archive.ts';
import { openSource } from '../../src/sources/open-source.ts';
import * as xdr from '../../src/stellar/xdr.ts';
import type { Run } from './check.ts';

export async function* rawLedgersOf({ case: { folder, source, passphrase, from, to } }: Run) {
  if (!source) return;
  const signal = new AbortController().signal;
  const opened = await openSource({
    locations: [join(folder, source)],
    passphrase,
    log: pino({ level: 'silent' }),
    signal,
  });
  for await (const { bytes } of opened.read({ from: from ?? 0, to, follow: false, signal })) yield bytes;
}

export async function* ledgersOf(run: Run) {
  for await (const bytes of rawLedgersOf(run)) yield xdr.decode(xdr.LedgerCloseMeta, bytes).value;
}

/** Every group of entry changes that a ledger's transactions made, in no particular order. */
export function changeGroups({ txProcessing }: xdr.LedgerCloseMeta['value']) {
  return txProcessing.flatMap((applied: xdr.TransactionResultMeta & Partial<xdr.TransactionResultMetaV1>) => {
    const meta = applied.txApplyProcessing.value;
    const operations = meta.type === 0 ? meta.value : meta.value.operations;
    const own =
      meta.type === 0
        ? []
        : meta.type === 1
          ? [meta.value.txChanges]
          : [meta.value.txChangesBefore, meta.value.txChangesAfter];
    const groups = [
      applied.feeProcessing,
      ...own,
      ...operations.map(({ changes }) => changes),
      applied.postTxApplyFeeProcessing,
    ];
    return groups.flatMap((group) => (group ? [group.value] : []));
  });
}

/** Every entry that the case's files hold, read from them and not through the index. */
export async function* entriesOf(run: Run): AsyncGenerator<xdr.LedgerEntry> {
  for await (const ledger of ledgersOf(run)) {
    for (const change of changeGroups(ledger).flat())
      if (change.type !== 'ledgerEntryRemoved') yield change.value.value;
  }
  const { folder, archive, passphrase, to } = run.case;
  if (!archive) return;
  const signal = new AbortController().signal;
  const opened = await openArchive({
    location: join(folder, archive),
    passphrase,
    log: pino({ level: 'silent' }),
  });
  for (const bucket of (await opened.checkpoint(to, signal)).buckets) {
    const codec: xdr.Codec<xdr.BucketEntry | xdr.HotArchiveBucketEntry> =
      bucket.list === 'hot' ? xdr.HotArchiveBucketEntry : xdr.BucketEntry;
    for await (const { records } of opened.readBucket(bucket, signal)) {
      for (const record of records) {
        const { value } = xdr.decode(codec, record);
        const entry = value instanceof xdr.Encoded ? value.value : value;
        if ('data' in entry) yield entry;
      }
    }
  }
}

/** What each fee bump's payer lost, by hash, up to the ledger that brought protocol 21. */
export async function netFeesOfEarlyBumps(run: Run) {
  const fees = new Map<string, string>();
  for await (const { ledgerHeader, txProcessing } of ledgersOf(run)) {
    if (ledgerHeader.header.value.ledgerVersion > 21) break;
    for (const { result, feeProcessing, txApplyProcessing } of txProcessing) {
      const meta = txApplyProcessing.value;
      if (!result.result.value.result.type.startsWith('txFeeBump') || meta.type === 0 || meta.type === 1)
        continue;
      let lost = 0n;
      for (const change of [...feeProcessing.value, ...meta.value.txChangesAfter.value]) {
        if (change.type === 'ledgerEntryRemoved') continue;
        const { type, value } = change.value.value.data;
        if (type === 'account') lost += change.type === 'ledgerEntryState' ? value.balance : -value.balance;
      }
      fees.set(result.transactionHash, String(lost));
    }
  }
  return fees;
}
