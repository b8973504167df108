import type { TracedCall } from '../soroban/call-trace.ts';
import type { Address } from '../stellar/address.ts';
import { toid } from '../stellar/toid.ts';
import * as xdr from '../stellar/xdr.ts';
import { traceOf } from './calls.ts';
import { type EntryChange, lumensGained, pairChanges } from './entry-change.ts';
import type { LedgerContext } from './ledger.ts';
import { DecodedOperation } from './decoded-operation.ts';
import type { Meta, Operation, Transaction, TransactionParts } from './transaction.ts';

const NO_META: Meta = {
  changesBefore: null,
  operations: [],
  changesAfter: null,
  events: [],
  returnValue: null,
  resourceFees: null,
  diagnostics: null,
};

export function unifyMeta(meta: xdr.TransactionMeta): Meta {
  if (meta.type === 0) return { ...NO_META, operations: meta.value };
  if (meta.type === 1)
    return { ...NO_META, changesBefore: meta.value.txChanges, operations: meta.value.operations };
  const soroban = meta.type === 2 ? null : meta.value.sorobanMeta;
  const v3 = meta.type === 3 ? meta.value.sorobanMeta : null;
  return {
    changesBefore: meta.value.txChangesBefore,
    // A Soroban transaction has one operation, to which version 3's events belong.
    operations: v3
      ? meta.value.operations.map(({ changes }) => ({ changes, events: v3.events }))
      : meta.value.operations,
    changesAfter: meta.value.txChangesAfter,
    events: meta.type === 4 ? meta.value.events : NO_META.events,
    returnValue: soroban?.returnValue ?? null,
    resourceFees: soroban?.ext.value ?? null,
    diagnostics: meta.type === 4 ? meta.value.diagnosticEvents : (v3?.diagnosticEvents ?? null),
  };
}

export class DecodedTransaction implements Transaction {
  readonly ledger: LedgerContext;
  readonly parts: TransactionParts;
  readonly id: bigint;
  readonly inner: xdr.TransactionV0Envelope | xdr.TransactionV1Envelope;
  readonly feeBump: xdr.FeeBumpTransactionEnvelope | null;
  readonly successful: boolean;
  #meta: Meta | undefined;
  #trace: TracedCall[] | null | undefined;
  #operations: Operation[] | undefined;
  #feeChanges: EntryChange[] | undefined;
  #changesBefore: EntryChange[] | undefined;
  #changesAfter: EntryChange[] | undefined;
  #refundChanges: EntryChange[] | undefined;

  constructor(ledger: LedgerContext, parts: TransactionParts) {
    this.ledger = ledger;
    this.parts = parts;
    this.id = toid(ledger.sequence, parts.index);
    const envelope = parts.envelope.value;
    this.feeBump = envelope.type === 'envelopeTypeTxFeeBump' ? envelope.value : null;
    this.inner = envelope.type === 'envelopeTypeTxFeeBump' ? envelope.value.tx.innerTx.value : envelope.value;
    // The code follows the 8-byte fee: 0 is txSUCCESS and 1 txFEE_BUMP_INNER_SUCCESS.
    const code = parts.result.view.getInt32(parts.result.start + 8);
    this.successful = code === 0 || code === 1;
  }

  get source(): Address {
    return this.inner.tx.sourceAccount;
  }

  get feePayer(): Address {
    return this.feeBump?.tx.feeSource ?? this.source;
  }

  get maxFee(): bigint {
    return this.feeBump?.tx.fee ?? BigInt(this.inner.tx.fee);
  }

  get sorobanData(): xdr.SorobanTransactionData | null {
    return this.inner.tx.ext.value ?? null;
  }

  get innerResult(): xdr.InnerTransactionResultPair | null {
    const { value } = this.parts.result.value.result;
    return value && !Array.isArray(value) ? value : null;
  }

  /** A fee bump's result has it, unless the bump itself failed. */
  get innerHash(): string | null {
    if (!this.feeBump) return null;
    const inner = this.feeBump.tx.innerTx;
    return (
      this.innerResult?.transactionHash ??
      this.ledger.network.transactionHash(xdr.Encoded.of(xdr.TransactionEnvelope, inner))
    );
  }

  hasHash(hash: string): boolean {
    return hash === this.parts.hash || hash === this.innerHash;
  }

  get operationResults(): xdr.OperationResult[] {
    const { value } = this.innerResult?.result.result ?? this.parts.result.value.result;
    return Array.isArray(value) ? value : [];
  }

  get meta(): Meta {
    if (this.#meta) return this.#meta;
    const meta = unifyMeta(this.parts.meta.value);
    if (this.successful) return (this.#meta = meta);
    // Up to protocol 12, an internal error leaves changes in the meta that were never applied.
    const abandoned = this.ledger.protocol <= 12 && this.parts.result.value.result.type === 'txInternalError';
    return (this.#meta = { ...meta, operations: [], changesAfter: abandoned ? null : meta.changesAfter });
  }

  get trace(): TracedCall[] | null {
    if (this.#trace === undefined) this.#trace = this.sorobanData && traceOf(this);
    return this.#trace;
  }

  get operations(): Operation[] {
    return (this.#operations ??= this.inner.tx.operations.map(
      (raw, index) => new DecodedOperation(this, index, raw),
    ));
  }

  fromOperations<Item>(derive: (operation: Operation) => readonly Item[]): Item[] {
    const items: Item[] = [];
    if (this.successful)
      for (const operation of this.operations) for (const item of derive(operation)) items.push(item);
    return items;
  }

  get feeChanges(): EntryChange[] {
    return (this.#feeChanges ??= pairChanges(this.parts.feeChanges));
  }

  get changesBefore(): EntryChange[] {
    return (this.#changesBefore ??= pairChanges(this.meta.changesBefore));
  }

  get changesAfter(): EntryChange[] {
    return (this.#changesAfter ??= pairChanges(this.meta.changesAfter));
  }

  get refundChanges(): EntryChange[] {
    return (this.#refundChanges ??= pairChanges(this.parts.refundChanges));
  }

  get feeCharged(): bigint {
    const { feeCharged } = this.parts.result.value;
    // Protocol 20 left the refund out of a Soroban fee bump's result.
    const gross = this.ledger.protocol === 20 && this.feeBump && this.sorobanData;
    return gross ? -lumensGained(this.feeChanges) - lumensGained(this.changesAfter) : feeCharged;
  }
}
