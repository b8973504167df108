import { OperatorError } from '../runtime/operator-error.ts';
import type { RawLedger } from '../sources/source.ts';
import { peekHeader } from '../stellar/ledger-header.ts';
import { sha256 } from '../stellar/network.ts';
import * as xdr from '../stellar/xdr.ts';
import { InvalidLedgerError } from '../normalize/unpack.ts';

/** The newest protocol whose XDR this release knows. */
const LATEST_PROTOCOL = 30;

function ledgerFault({ sequence, origin }: RawLedger, problem: string): OperatorError {
  return new OperatorError(`Ledger ${sequence} from ${origin} cannot be indexed: ${problem}.`);
}

/** Words an error of decoding for the operator. Any other error is a fault of ours, and is returned as it is. */
export function explainFault(raw: RawLedger, error: unknown): unknown {
  if (error instanceof InvalidLedgerError) return ledgerFault(raw, error.message);
  if (!(error instanceof xdr.XdrError)) return error;
  if (!(error instanceof xdr.UnknownArmError))
    return ledgerFault(raw, `it is truncated or corrupt: ${error.message}`);
  const protocol = protocolOf(raw);
  const advice =
    protocol !== null && protocol <= LATEST_PROTOCOL
      ? 'It is probably corrupt; if another copy fails too, upgrade Sextant'
      : 'To go on, upgrade Sextant';
  return ledgerFault(
    raw,
    `it is of protocol ${protocol ?? 'unknown'} and holds an ${error.message}. ${advice}`,
  );
}

function protocolOf({ bytes }: RawLedger): number | null {
  try {
    return peekHeader(bytes).header.value.ledgerVersion;
  } catch {
    return null;
  }
}

/** Checks that ledgers follow one another without a gap, each header matching its hash and linking to the last. */
export function createChainCheck(first: number | null): (raw: RawLedger) => void {
  let expected = first;
  let previousHash: string | null = null;
  return (raw) => {
    const { hash, header } = peekHeader(raw.bytes);
    if (sha256(header.bytes).toString('hex') !== hash) {
      throw ledgerFault(raw, 'its header does not match its hash, so it is corrupt');
    }
    if (expected !== null && raw.sequence !== expected) {
      throw ledgerFault(
        raw,
        `the source lacks ledger ${expected}. To leave a gap on purpose, pass --from ${raw.sequence}`,
      );
    }
    if (previousHash !== null && header.value.previousLedgerHash !== previousHash) {
      throw ledgerFault(raw, `its hash link to ledger ${raw.sequence - 1} is broken`);
    }
    expected = raw.sequence + 1;
    previousHash = hash;
  };
}
