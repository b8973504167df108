// What an operation did to a token's storage, which settles what the token's events leave open.
import { figureHolder, figureOf, ownedTokenId } from '../soroban/token-entries.ts';
import { balanceHolder } from '../soroban/tokens.ts';
import type { Address } from '../stellar/address.ts';
import type { EntryChange } from './entry-change.ts';

export interface StorageEvidence {
  /** What each holder's stored figure gained. Where any is a `Balance(holder)`, only those count. */
  gains: Map<Address, bigint>;
  /** Whether the gains are those of `Balance(holder)`. */
  usualLayout: boolean;
  /** The NFTs whose owners were written or removed. */
  tokenIds: Set<bigint>;
}

export function storageEvidence(changes: readonly EntryChange[], token: Address): StorageEvidence {
  const [usual, other] = [new Map<Address, bigint>(), new Map<Address, bigint>()];
  const tokenIds = new Set<bigint>();
  for (const change of changes) {
    if (!change.is('contractData') || change.kind === 'restored' || change.latest?.contract !== token)
      continue;
    const key = change.latest.key.value;
    const id = ownedTokenId(key);
    if (id !== null) tokenIds.add(id);
    const holder = figureHolder(key);
    if (holder === null || figureOf(change.latest.val.value) === null) continue;
    const gain = (figureOf(change.after?.val.value) ?? 0n) - (figureOf(change.before?.val.value) ?? 0n);
    (balanceHolder(key) ? usual : other).set(holder, gain);
  }
  return { gains: usual.size > 0 ? usual : other, usualLayout: usual.size > 0, tokenIds };
}
