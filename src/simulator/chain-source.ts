import { pause } from '../runtime/waiting.ts';
import type { LedgerSource } from '../sources/source.ts';
import type { Chain } from './chain.ts';

const POLL_MS = 10;

/** The ledgers that a chain has closed, and then each one that it closes. */
export function chainSource(chain: Chain): LedgerSource {
  const first = chain.genesis.header.value.ledgerSeq + 1;
  return {
    description: 'a simulated chain',
    defaultStart: () => Promise.resolve(first),
    knownTip: () => chain.sequence,
    async *read({ from, to, follow, signal }) {
      for (let sequence = Math.max(from, first); sequence <= (to ?? Infinity); sequence++) {
        while (follow && sequence > chain.sequence) await pause(POLL_MS, signal);
        const ledger = chain.ledgers[sequence - first];
        if (!ledger) return;
        yield { sequence, bytes: Buffer.from(ledger.bytes), origin: ledger.origin };
      }
    },
  };
}
