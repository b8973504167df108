import { executableIn, hashOfKey } from '../../soroban/executables.ts';
import * as xdr from '../../stellar/xdr.ts';
import type { Queryable } from '../database.ts';
import type { Projection } from '../projection.ts';

export interface RevealedEntry {
  lastModified: number;
  data: xdr.LedgerEntryData & { type: 'contractData' | 'contractCode' };
}

// In key order, so that two writers cannot deadlock.
const KEEP = `
  INSERT INTO revealed_entries SELECT * FROM unnest($1::int[], $2::bytea[], $3::bytea[]) ORDER BY 2
  ON CONFLICT (key_hash) DO UPDATE SET last_modified = excluded.last_modified, data = excluded.data
  WHERE excluded.last_modified > revealed_entries.last_modified`;

/** No key may occur twice. Of two versions of an entry, the later stays. */
export async function keepRevealed(client: Queryable, entries: readonly RevealedEntry[]): Promise<void> {
  if (entries.length === 0) return;
  await client.query(KEEP, [
    entries.map(({ lastModified }) => lastModified),
    entries.map(({ data }) => Buffer.from(hashOfKey(data), 'hex')),
    entries.map(({ data }) => xdr.encode(xdr.LedgerEntryData, data)),
  ]);
}

/** Any code may become a kept contract's, and an instance that is here already must not go stale. */
async function wantedOf(
  client: Queryable,
  entries: RevealedEntry[],
  names: string[],
): Promise<RevealedEntry[]> {
  if (entries.length === 0) return entries;
  const hashes = entries.map(({ data }) => hashOfKey(data));
  const { rows } = await client.query<{ hash: string }>(
    `SELECT encode(key_hash, 'hex') AS hash FROM revealed_entries WHERE key_hash = ANY($1)`,
    [hashes.map((hash) => Buffer.from(hash, 'hex'))],
  );
  const held = new Set(rows.map(({ hash }) => hash));
  return entries.filter(
    ({ data }, i) =>
      data.type === 'contractCode' || names.includes(data.value.contract) || held.has(hashes[i]!),
  );
}

/** Decoding needs code and instances even from ledgers that do not move the state. The rows are LedgerEntry XDR. */
export const revealedEntries: Projection<Uint8Array[]> = {
  collect() {
    const latest = new Map<string, xdr.Encoded<xdr.LedgerEntry>>();
    return {
      addTransaction(transaction) {
        if (transaction.sorobanData === null) return;
        for (const { changes } of transaction.operations) {
          for (const change of changes) {
            const { entryAfter } = change;
            if (!entryAfter) continue;
            if (change.is('contractCode') || (change.is('contractData') && executableIn(change.after!)))
              latest.set(change.key.toString('latin1'), entryAfter.detached());
          }
        }
      },
      // Copies, since the next batch overwrites the ledgers.
      finish: () => Array.from(latest.values(), ({ bytes }) => new Uint8Array(bytes)),
    };
  },
  async write(client, rows, { advancesState, head }) {
    if (advancesState && head.stateScope === 'all') return;
    const entries = rows.map((bytes) => {
      const { lastModifiedLedgerSeq, data } = xdr.decode(xdr.LedgerEntry, bytes);
      return { lastModified: lastModifiedLedgerSeq, data } as RevealedEntry;
    });
    await keepRevealed(client, head.derivedFor ? await wantedOf(client, entries, head.derivedFor) : entries);
  },
};
