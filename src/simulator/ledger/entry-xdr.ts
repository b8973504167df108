import { sha256 } from '../../stellar/network.ts';
import * as xdr from '../../stellar/xdr.ts';
import type { Entry, Key } from './entries.ts';
import type { Change } from './state.ts';

/** The empty arm of any XDR extension. */
export const NO_EXT = { type: 0 } as const;

const encodedEntries = new WeakMap<Entry, xdr.Encoded<xdr.LedgerEntry>>();

export function encodeKey(key: Key): xdr.Encoded<xdr.LedgerKey> {
  const value = key.type === 'ttl' ? { keyHash: keyHash(key.of) } : key;
  return xdr.Encoded.of(xdr.LedgerKey, { type: key.type, value } as xdr.LedgerKey);
}

export function encodeEntry(entry: Entry): xdr.Encoded<xdr.LedgerEntry> {
  let encoded = encodedEntries.get(entry);
  if (!encoded) {
    encoded = xdr.Encoded.of(xdr.LedgerEntry, {
      lastModifiedLedgerSeq: entry.lastModified!,
      data: entryData(entry),
      ext: entry.sponsor ? { type: 1, value: { sponsoringId: entry.sponsor, ext: NO_EXT } } : NO_EXT,
    });
    encodedEntries.set(entry, encoded);
  }
  return encoded;
}

export function encodeChanges(changes: Change[]): xdr.Encoded<xdr.LedgerEntryChanges> {
  const records: xdr.LedgerEntryChange[] = [];
  for (const { before, after, restored } of changes) {
    if (restored) records.push({ type: 'ledgerEntryRestored', value: encodeEntry(restored) });
    else if (before) records.push({ type: 'ledgerEntryState', value: encodeEntry(before) });

    const previous = restored ?? before;
    if (!after) records.push({ type: 'ledgerEntryRemoved', value: encodeKey(previous!) });
    else if (!previous) records.push({ type: 'ledgerEntryCreated', value: encodeEntry(after) });
    else if (!restored || !encodeEntry(restored).bytes.equals(encodeEntry(after).bytes))
      records.push({ type: 'ledgerEntryUpdated', value: encodeEntry(after) });
  }
  return xdr.Encoded.of(xdr.LedgerEntryChanges, records);
}

function keyHash(key: Key): string {
  return sha256(encodeKey(key).bytes).toString('hex');
}

function entryData(entry: Entry): xdr.LedgerEntryData {
  switch (entry.type) {
    case 'account':
      return { type: 'account', value: { ...entry, signers: [...entry.signers], ext: accountExt(entry) } };
    case 'trustline':
      return { type: 'trustline', value: { ...entry, ext: trustlineExt(entry) } };
    case 'offer':
    case 'data':
      return { type: entry.type, value: { ...entry, ext: NO_EXT } } as xdr.LedgerEntryData;
    case 'claimableBalance': {
      const { flags } = entry;
      const ext = flags ? { type: 1 as const, value: { ext: NO_EXT, flags } } : NO_EXT;
      return { type: 'claimableBalance', value: { ...entry, ext } };
    }
    case 'liquidityPool':
      return {
        type: 'liquidityPool',
        value: { ...entry, body: { type: 'liquidityPoolConstantProduct', value: entry } },
      };
    case 'contractData':
      return {
        type: 'contractData',
        value: { ...entry, val: xdr.Encoded.of(xdr.ScVal, entry.val), ext: NO_EXT },
      };
    case 'contractCode':
      return { type: 'contractCode', value: { ...entry, ext: NO_EXT } };
    case 'ttl':
      return { type: 'ttl', value: { keyHash: keyHash(entry.of), liveUntilLedgerSeq: entry.liveUntil } };
  }
}

/** Each extension is present only when it, or one nested in it, holds a value. */
function accountExt(account: Entry<'account'>): xdr.AccountEntryExt {
  const { seqLedger, seqTime, numSponsored, numSponsoring, buying, selling } = account;
  const signerSponsoringIDs = account.signers.map((signer) => signer.sponsor);
  const v3 = seqLedger ? { type: 3 as const, value: { ext: NO_EXT, seqLedger, seqTime } } : NO_EXT;
  const v2 =
    v3.type || numSponsored || numSponsoring
      ? { type: 2 as const, value: { numSponsored, numSponsoring, signerSponsoringIDs, ext: v3 } }
      : NO_EXT;
  return v2.type || buying || selling ? { type: 1, value: { liabilities: account, ext: v2 } } : NO_EXT;
}

function trustlineExt(line: Entry<'trustline'>): xdr.TrustLineEntryExt {
  const v2 = line.poolUseCount
    ? { type: 2 as const, value: { liquidityPoolUseCount: line.poolUseCount, ext: NO_EXT } }
    : NO_EXT;
  return v2.type || line.buying || line.selling ? { type: 1, value: { liabilities: line, ext: v2 } } : NO_EXT;
}
