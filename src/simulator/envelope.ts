// The envelope and result of an applied transaction. They are written afterwards, so that a Soroban
// footprint and its authorisations are those that the script turned out to need.
import type { Address } from '../stellar/address.ts';
import type { Network } from '../stellar/network.ts';
import { strkeyBytes } from '../stellar/strkey.ts';
import * as xdr from '../stellar/xdr.ts';
import { encodeKey, NO_EXT } from './ledger/entry-xdr.ts';
import type { Transaction } from './transaction.ts';

export interface AppliedTransaction {
  transaction: Transaction;
  envelope: xdr.Encoded<xdr.TransactionEnvelope>;
  innerHash: string | null;
  feeCharged: bigint;
  result: xdr.TransactionResultPair;
}

export function encodeApplied(
  transaction: Transaction,
  network: Network,
  protocol: number,
): AppliedTransaction {
  const { request, code, charged, refunded } = transaction;
  const signed = { tx: transactionOf(transaction), signatures: signaturesOf(transaction.source) };
  const inner = { type: 'envelopeTypeTx', value: signed } as const;
  const results = transaction.operations.map(({ result }) => result);
  const outcome =
    code === 'txSuccess' || code === 'txFailed' ? { type: code, value: results } : { type: code };

  let envelope = xdr.Encoded.of(xdr.TransactionEnvelope, request.envelopeV0 ? asV0(signed) : inner);
  let result: xdr.TransactionResultResult = outcome;
  let innerHash: string | null = null;
  if (request.feeBump) {
    innerHash = network.transactionHash(envelope);
    const tx = {
      feeSource: request.feeBump.source,
      fee: transaction.bids.outer,
      innerTx: inner,
      ext: NO_EXT,
    };
    const value = { tx, signatures: signaturesOf(transaction.payer) };
    envelope = xdr.Encoded.of(xdr.TransactionEnvelope, { type: 'envelopeTypeTxFeeBump', value });
    const feeCharged = protocol >= 25 ? 0n : transaction.innerCharged - refunded;
    result = {
      type: transaction.successful ? 'txFeeBumpInnerSuccess' : 'txFeeBumpInnerFailed',
      value: { transactionHash: innerHash, result: { feeCharged, result: outcome, ext: NO_EXT } },
    };
  }
  // Protocol 20 left the refund out of a fee bump's result.
  const reported = request.feeBump && protocol === 20 ? charged : charged - refunded;
  return {
    transaction,
    envelope,
    innerHash,
    feeCharged: charged - refunded,
    result: {
      transactionHash: network.transactionHash(envelope),
      result: xdr.Encoded.of(xdr.TransactionResult, { feeCharged: reported, result, ext: NO_EXT }),
    },
  };
}

/** The hint is right; the signature is a placeholder. */
export function signatureOf(signer: Address): xdr.DecoratedSignature {
  const key = strkeyBytes(signer);
  return { hint: key.subarray(28), signature: Buffer.concat([key, key]) };
}

function signaturesOf(signer: Address): xdr.Encoded<xdr.Signatures> {
  return xdr.Encoded.of(xdr.Signatures, [signatureOf(signer)]);
}

function transactionOf(transaction: Transaction): xdr.Transaction {
  const { request, trace } = transaction;
  return {
    sourceAccount: request.source,
    fee: Number(transaction.bids.inner),
    seqNum: transaction.seqNum,
    cond: preconditionsOf(request.preconditions),
    memo: transaction.memo,
    operations: request.operations.map(({ sourceAccount, body }) => {
      if (body.type !== 'invokeHostFunction') return { sourceAccount, body };
      const auth = xdr.Encoded.of(xdr.AuthorizationEntries, trace.auth);
      return { sourceAccount, body: { type: body.type, value: { ...body.value, auth } } };
    }),
    ext: transaction.soroban ? { type: 1, value: sorobanDataOf(transaction) } : NO_EXT,
  };
}

function asV0({ tx, signatures }: xdr.TransactionV1Envelope): xdr.TransactionEnvelope {
  const timeBounds = tx.cond.type === 'precondTime' ? tx.cond.value : null;
  return { type: 'envelopeTypeTxV0', value: { tx: { ...tx, timeBounds, ext: NO_EXT }, signatures } };
}

function preconditionsOf({
  timeBounds = null,
  ...others
}: Partial<xdr.PreconditionsV2> = {}): xdr.Preconditions {
  if (Object.keys(others).length === 0)
    return timeBounds ? { type: 'precondTime', value: timeBounds } : { type: 'precondNone' };
  const none = { ledgerBounds: null, minSeqNum: null, minSeqAge: 0n, minSeqLedgerGap: 0, extraSigners: [] };
  return { type: 'precondV2', value: { ...none, ...others, timeBounds } };
}

/** Resources are nominal: they grow with the footprint. */
function sorobanDataOf({ trace, resourceFee }: Transaction): xdr.SorobanTransactionData {
  const uses = [...trace.footprint.values()];
  const written = uses.filter((use) => use.written);
  const archivedSorobanEntries = written.flatMap((use, index) => (use.restored ? [index] : []));
  const footprint = xdr.Encoded.of(xdr.LedgerFootprint, {
    readOnly: uses.filter((use) => !use.written).map(({ key }) => encodeKey(key)),
    readWrite: written.map(({ key }) => encodeKey(key)),
  });
  return {
    ext: archivedSorobanEntries.length > 0 ? { type: 1, value: { archivedSorobanEntries } } : NO_EXT,
    resources: {
      footprint,
      instructions: 250_000 * uses.length,
      diskReadBytes: 200 * uses.length,
      writeBytes: 200 * written.length,
    },
    resourceFee,
  };
}
