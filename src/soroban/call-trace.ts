// The tree of calls, from the host's diagnostic events. The host reports a call as it begins and as it returns. One
// that fails gets no closing event: it is over when a contract further out is heard from.
import type { Address } from '../stellar/address.ts';
import type { ByteString } from '../stellar/text.ts';
import * as xdr from '../stellar/xdr.ts';
import { type Failure, originOfLast, reportIn } from './failure.ts';

export interface TracedCall {
  /** How many calls it lies within. */
  depth: number;
  contract: Address;
  functionName: ByteString;
  /** Void for no argument, the argument itself for one, and a vector for more. */
  data: xdr.Encoded<xdr.ScVal>;
  /** Null if it did not return. */
  result: xdr.Encoded<xdr.ScVal> | null;
  failure: Failure | null;
}

interface Frame {
  call: TracedCall;
  reportsBefore: number;
}

/** In the order in which they began. Null if the events contradict each other, as when some were left out. */
export function traceCalls(diagnostics: xdr.Encoded<xdr.DiagnosticEvents>): TracedCall[] | null {
  const calls: TracedCall[] = [];
  const open: Frame[] = [];
  const reports: Failure[] = [];

  /** Ends, as failures, the calls within a contract's. False if that contract is not running. */
  function unwindTo(contract: Address | null, report: Failure | null = null): boolean {
    const staying = open.findLastIndex(({ call }) => call.contract === contract) + 1;
    if (staying === 0 && contract !== null) return false;
    // A call that could not begin, as of a missing contract, is reported only by its caller.
    for (const { call, reportsBefore } of open.splice(staying))
      call.failure = originOfLast(reports, reportsBefore) ?? report;
    return true;
  }

  const reader = diagnostics.reader();
  for (let left = reader.uint32(); left > 0; left--) {
    const { event } = xdr.DiagnosticEvent.read(reader);
    if (event.type !== 'diagnostic') continue;
    const { topics, data } = event.body.value;
    const name = topics[0]?.value.value;
    // Core's measurements come last, and are most of the events.
    if (name === 'core_metrics') break;
    if (name === 'fn_call') {
      const [id, symbol] = [topics[1]?.value, topics[2]?.value];
      if (id?.type !== 'scvBytes' || id.value.length !== 32 || symbol?.type !== 'scvSymbol') return null;
      if (!unwindTo(event.contractId)) return null;
      // The id ends its topic. The codec remembers recent addresses, which saves computing a strkey.
      const { source, end, view } = topics[1]!;
      const [contract, functionName] = [
        xdr.ContractId.read(new xdr.Reader(source, end - 32, end, view)),
        symbol.value,
      ];
      const call = { depth: open.length, contract, functionName, data, result: null, failure: null };
      calls.push(call);
      open.push({ call, reportsBefore: reports.length });
    } else if (name === 'fn_return') {
      if (event.contractId === null || !unwindTo(event.contractId)) return null;
      open.pop()!.call.result = data;
    } else {
      const report = reportIn(event);
      if (!report) continue;
      unwindTo(report.contract, report);
      reports.push(report);
    }
  }
  unwindTo(null);
  return calls;
}
