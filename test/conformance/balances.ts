import { changeGroups, ledgersOf } from './case-files.ts';
import type { Check } from './check.ts';
import { readTransfers } from './transfers.ts';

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
