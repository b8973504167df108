// Every call of a contract: a transaction's own, and those that contracts and the host make within it.
import { type TracedCall, traceCalls } from '../soroban/call-trace.ts';
import { type Failure, failureIn } from '../soroban/failure.ts';
import type { Address } from '../stellar/address.ts';
import type { ByteString } from '../stellar/text.ts';
import type * as xdr from '../stellar/xdr.ts';
import { invocationOf } from './invocations.ts';
import type { Call, Operation, Transaction } from './transaction.ts';

/** The calls that the envelope does not name. Null if that is unknown. */
export function traceOf({
  parts: { storedTrace },
  meta,
  operations,
  successful,
}: Transaction): TracedCall[] | null {
  if (storedTrace !== undefined) return storedTrace?.value ?? null;
  const { diagnostics } = meta;
  if (!diagnostics || diagnostics.reader().uint32() === 0) return null;
  const calls = traceCalls(diagnostics);
  if (!calls || !operations[0] || !invocationOf(operations[0])) return calls;
  // A call can fail before it begins, but cannot succeed without returning.
  return successful && !calls[0]?.result ? null : calls.slice(1);
}

export function callsOf(transaction: Transaction): Call[] {
  return transaction.sorobanData === null
    ? []
    : transaction.operations.flatMap((operation) => operation.calls);
}

export function callTree(operation: Operation): Call[] {
  const { transaction } = operation;
  const calls: Call[] = [];
  const around: Call[] = [];
  function add(contract: Address, functionName: ByteString, traced: TracedCall | null): void {
    const depth = traced?.depth ?? 0;
    const parent = around[depth - 1] ?? null;
    const successful = (parent ?? transaction).successful && traced?.result !== null;
    const index = calls.length;
    calls.push(
      (around[depth] = {
        operation,
        index,
        depth,
        parent,
        contract,
        functionName,
        traced,
        successful,
      }),
    );
  }
  const own = invocationOf(operation)?.call;
  if (own) add(own.contractAddress, own.functionName, null);
  for (const traced of transaction.trace ?? []) add(traced.contract, traced.functionName, traced);
  return calls;
}

/** The call of an operation that invokes a contract. */
export function ownCall(operation: Operation): Call {
  return operation.calls[0]!;
}

export function resultOf({ traced, operation: { transaction } }: Call): xdr.Encoded<xdr.ScVal> | null {
  if (traced) return traced.result;
  return transaction.successful ? transaction.meta.returnValue : null;
}

export function failureOf({ traced, operation: { transaction } }: Call): Failure | null {
  if (traced) return traced.failure;
  return transaction.successful ? null : failureIn(transaction.meta.diagnostics?.value ?? []);
}

/** The calls that it made, and theirs in turn. Null if the transaction has no trace. */
export function callsWithin({ operation, index, depth }: Call): Call[] | null {
  if (!operation.transaction.trace) return null;
  const { calls } = operation;
  let end = index + 1;
  while (end < calls.length && calls[end]!.depth > depth) end++;
  return calls.slice(index + 1, end);
}
