// Why a call failed, from the host's diagnostic events.
import type { Address } from '../stellar/address.ts';
import { textOf } from '../stellar/text.ts';
import type * as xdr from '../stellar/xdr.ts';

export interface Failure {
  error: xdr.ScError;
  /** The contract that was running when the error arose; null if the host itself was. */
  contract: Address | null;
  message: string | null;
}

/** The host's words, which no contract can put in a report of an error. */
export const HOST_SAYS = {
  panicked: 'failing with contract error',
  returnedError: 'escalating Ok(ScErrorType::Contract) frame-exit to Err',
  callFailed: 'contract call failed',
  tryCallFailed: 'contract try_call failed',
} as const;

export function failureIn(diagnostics: readonly xdr.DiagnosticEvent[]): Failure | null {
  return originOfLast(diagnostics.flatMap(({ event }) => reportIn(event) ?? []));
}

/**
 * An error is reported once where it arose and again by each frame that it passed through. Reports before that run
 * are of errors that a contract caught, and may have the same number.
 */
export function originOfLast(reports: readonly Failure[], earliest = 0): Failure | null {
  let at = reports.length - 1;
  if (at < earliest) return null;
  while (at > earliest && passesOn(reports[at - 1]!, reports[at]!)) at--;
  const [origin, previous] = [reports[at]!, at > earliest ? reports[at - 1] : undefined];
  // Only the host's closing report follows the catch, so the contract that caught the error ended with it.
  return origin.contract === null && previous && isSame(previous.error, origin.error)
    ? { ...origin, contract: previous.contract }
    : origin;
}

function passesOn(earlier: Failure, later: Failure): boolean {
  if (!isSame(earlier.error, later.error)) return false;
  if (earlier.message === HOST_SAYS.tryCallFailed && canBeCaught(earlier.error)) return false;
  const raised = later.message === HOST_SAYS.panicked || later.message === HOST_SAYS.returnedError;
  return !raised || earlier.contract === later.contract;
}

function isSame(a: xdr.ScError, b: xdr.ScError): boolean {
  return a.type === b.type && a.value === b.value;
}

/** `try_call` does not stop the host's own faults, nor a spent budget, nor a key outside the footprint. */
export function canBeCaught({ type, value }: xdr.ScError): boolean {
  const exhausted = value === 'scecExceededLimit' && (type === 'sceBudget' || type === 'sceStorage');
  return !exhausted && value !== 'scecInternalError';
}

export function reportIn({ type, contractId, body }: xdr.ContractEvent): Failure | null {
  const [name, error] = body.value.topics.map(({ value }) => value);
  if (type !== 'diagnostic' || error?.type !== 'scvError') return null;
  if (name?.value !== 'error' && name?.value !== 'host_fn_failed') return null;
  // A message alone, or a vector of a message and the values that it speaks of.
  const data = body.value.data.value;
  const message = data.type === 'scvVec' ? data.value?.[0] : data;
  return {
    error: error.value,
    contract: contractId,
    message: message?.type === 'scvString' ? textOf(message.value) : null,
  };
}
