import type * as xdr from '../stellar/xdr.ts';
import type { Operation, Transaction } from './transaction.ts';

/** A transaction's own call. calls.ts has those that contracts make to each other. */
export interface Invocation {
  operation: Operation;
  call: xdr.InvokeContractArgs;
}

export function invocationOf(operation: Operation): Invocation | null {
  const { body } = operation;
  if (body.type !== 'invokeHostFunction') return null;
  const { type, value } = body.value.hostFunction;
  return type === 'hostFunctionTypeInvokeContract' ? { operation, call: value } : null;
}

export function invocationsOf(transaction: Transaction): Invocation[] {
  if (transaction.sorobanData === null) return [];
  return transaction.operations.map(invocationOf).filter((invocation) => invocation !== null);
}

export function authorizationsOf({ body }: Operation): xdr.SorobanAuthorizationEntry[] {
  return body.type === 'invokeHostFunction' ? body.value.auth.value : [];
}

/** Null where the operation's source authorises by signing the transaction. */
export function signatureOf({
  credentials,
}: xdr.SorobanAuthorizationEntry): xdr.SorobanAddressCredentials | null {
  return credentials.type === 'sorobanCredentialsAddressWithDelegates'
    ? credentials.value.addressCredentials
    : (credentials.value ?? null);
}
