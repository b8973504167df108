import * as xdr from './xdr.ts';

/** Reads the header at the start of a LedgerCloseMeta, and nothing after it. */
export function peekHeader(ledgerCloseMeta: Buffer): xdr.LedgerHeaderHistoryEntry {
  const reader = new xdr.Reader(ledgerCloseMeta);
  const version = reader.int32();
  if (version < 0 || version > 2) reader.unknown('LedgerCloseMeta version');
  if (version > 0) xdr.LedgerCloseMetaExt.skip(reader);
  return xdr.LedgerHeaderHistoryEntry.read(reader);
}
