import { openSource } from '../../src/sources/open-source.ts';
import { join } from 'node:path';
import { pino } from 'pino';
import * as xdr from '../../src/stellar/xdr.ts';
import type { Check, Run } from './check.ts';
import { readTransfers } from './transfers.ts';

/** The case's ledgers, read from its files and not through the index. */
export async function* ledgersOf({ case: { folder, source, passphrase, from, to } }: Run) {
  if (!source) return;
  const signal = new AbortController().signal;
  const opened = await openSource({
    locations: [join(folder, source)],
    passphrase,
    log: pino({ level: 'silent' }),
    signal,
  });
  for await (const { bytes } of opened.read({ from: from ?? 0, to, follow: false, signal })) {
    yield xdr.decode(xdr.LedgerCloseMeta, bytes).value;
  }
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

/** In each ledger, an account's or a trustline's change in balance is the sum of its transfers. */
export const balancesCheck: Check = {
  covers: [],
  async run(run) {
    const unexplained = new Map<string, bigint>();
    const add = (key: string, units: bigint) => unexplained.set(key, (unexplained.get(key) ?? 0n) + units);
    for await (const ledger of ledgersOf(run)) {
      const sequence = ledger.ledgerHeader.header.value.ledgerSeq;
      for (const change of changeGroups(ledger).flat()) {
        if (change.type === 'ledgerEntryRemoved') continue;
        const { type, value } = change.value.value.data;
        const asset =
          type === 'account'
            ? 'native'
            : type === 'trustline' && value.asset.includes(':')
              ? value.asset
              : null;
        if (asset === null || !('balance' in value)) continue;
        add(
          `${sequence} ${value.accountId} ${asset}`,
          change.type === 'ledgerEntryState' ? -value.balance : value.balance,
        );
      }
    }
    for (const { ledgerSequence, from, to, asset, units } of run.case.source
      ? await readTransfers(run)
      : []) {
      if (!asset) continue;
      if (from?.startsWith('G')) add(`${ledgerSequence} ${from} ${asset.id}`, BigInt(units));
      if (to?.startsWith('G')) add(`${ledgerSequence} ${to} ${asset.id}`, -BigInt(units));
    }
    for (const [key, units] of unexplained)
      run.record('balance changes', key, units === 0n ? [] : [`${units} stroops have no transfer`]);
  },
};
