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

/**
 * The error that ended the call is reported once where it arose and again by each frame that it passed through.
 * Reports before that run are of errors that a contract caught.
 */
export function failureIn(diagnostics: readonly xdr.DiagnosticEvent[]): Failure | null {
  const reports = diagnostics.flatMap(({ event }) => reportIn(event) ?? []);
  const last = reports.at(-1);
  if (!last) return null;
  const caught = reports.findLastIndex(
    ({ error }) => error.type !== last.error.type || error.value !== last.error.value,
  );
  return reports[caught + 1]!;
}

function reportIn({ type, contractId, body }: xdr.ContractEvent): Failure | null {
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
