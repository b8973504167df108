import { peekHeader } from '../../stellar/ledger-header.ts';
import * as xdr from '../../stellar/xdr.ts';
import type { RawLedger } from '../source.ts';
import { FormatError } from './format-error.ts';

/** A ledger with what its header says of it. Nothing here has been checked against a hash. */
export interface IdentifiedLedger extends RawLedger {
  hash: string;
}

const HASH_BYTES = 32;
/** A version or protocol above these is reported as damaged data, not as a newer protocol. */
const MAX_PLAUSIBLE_VERSION = 15;
const MAX_PLAUSIBLE_PROTOCOL = 999;

/** `expected` names the ledger in errors when its header cannot. */
export function identify(bytes: Buffer, origin: string, expected: number | null): IdentifiedLedger {
  try {
    const { hash, header } = peekHeader(bytes);
    const sequence = header.value.ledgerSeq;
    if (sequence === 0) throw new xdr.XdrError('its sequence is 0');
    return { sequence, hash, bytes, origin };
  } catch (error) {
    throw explain(error, bytes, expected);
  }
}

export class UpgradeNeededError extends FormatError {}

export function endsEarly(error: unknown): boolean {
  return error instanceof xdr.XdrError && error.message.includes('ends too early');
}

/** The error for a failure to read the LedgerCloseMeta at the start of `bytes`. */
export function explain(error: unknown, bytes: Buffer, expected: number | null): unknown {
  if (!(error instanceof xdr.XdrError)) return error;
  const name = nameLedger(bytes, expected);
  const protocol = protocolOf(bytes);
  if (error instanceof xdr.UnknownArmError && protocol !== null) {
    return new UpgradeNeededError(
      'invalid',
      `${name} (protocol ${protocol}) holds an ${error.message}: upgrade Sextant, unless the data is corrupt`,
    );
  }
  return new FormatError('invalid', `${name} is corrupt: ${error.message}`);
}

export function nameLedger(bytes: Buffer, expected: number | null): string {
  try {
    return `ledger ${peekHeader(bytes).header.value.ledgerSeq}`;
  } catch {
    return expected === null ? 'the first ledger' : `ledger ${expected}`;
  }
}

/** The protocol comes first in a header, so it can be read when the rest cannot. */
function protocolOf(bytes: Buffer): number | 'unknown' | null {
  const reader = new xdr.Reader(bytes);
  try {
    const version = reader.uint32();
    if (version > MAX_PLAUSIBLE_VERSION) return null;
    if (version > 0) xdr.LedgerCloseMetaExt.skip(reader);
    reader.take(HASH_BYTES);
    const protocol = reader.uint32();
    if (protocol <= MAX_PLAUSIBLE_PROTOCOL) return protocol;
    return version > 2 ? 'unknown' : null;
  } catch (error) {
    return error instanceof xdr.UnknownArmError ? 'unknown' : null;
  }
}
