import { OperatorError } from '../../runtime/operator-error.ts';
import { peekHeader } from '../../stellar/ledger-header.ts';
import type { IdentifiedLedger } from '../formats/identify.ts';
import { RecentHashes } from '../recent-hashes.ts';
import type { LedgerTime } from '../settings.ts';

export class NetworkResetError extends OperatorError {
  constructor(evidence: string) {
    super(
      `${evidence}, as test networks are now and then: index it into an empty database, ` +
        'or start again with --wipe-after-reset to empty this one',
    );
  }
}

export function timeOf({ sequence, bytes }: IdentifiedLedger): LedgerTime {
  return { sequence, closeTime: Number(peekHeader(bytes).header.value.scpValue.closeTime) };
}

/** Tells a server that has gone back on our chain from one on a chain that began again. */
export class ResetCheck {
  readonly #hashes = new RecentHashes();
  newest: LedgerTime | null;

  constructor(stored: LedgerTime | null) {
    this.newest = stored;
  }

  remember(ledgers: IdentifiedLedger[]): void {
    for (const { sequence, hash } of ledgers) this.#hashes.add(sequence, hash);
    this.newest = timeOf(ledgers.at(-1)!);
  }

  /** On one chain, no earlier ledger closes later. */
  check(tip: IdentifiedLedger): void {
    const { newest } = this;
    if (!newest || tip.sequence > newest.sequence) return;
    if (this.#hashes.contradicts(tip.sequence, tip.hash) || timeOf(tip).closeTime > newest.closeTime) {
      throw new NetworkResetError(
        `${tip.origin} went back from ledger ${newest.sequence} to another ledger ${tip.sequence}. The network was reset`,
      );
    }
  }
}
