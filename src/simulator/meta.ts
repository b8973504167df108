// LedgerCloseMeta in the layout of each protocol.
import { NATIVE } from '../stellar/asset.ts';
import { sha256 } from '../stellar/network.ts';
import * as xdr from '../stellar/xdr.ts';
import type { AppliedTransaction } from './envelope.ts';
import { hasUnifiedEvents, type Rules } from './ledger/context.ts';
import type { Key } from './ledger/entries.ts';
import { encodeChanges, encodeKey, NO_EXT } from './ledger/entry-xdr.ts';
import { encodeEvent, encodeValue } from './ledger/events.ts';
import { sc } from './ledger/sc.ts';
import type { Transaction } from './transaction.ts';

type Envelopes = xdr.Encoded<xdr.TransactionEnvelope>[];

export interface TransactionSet {
  hash: string;
  set: xdr.TransactionSet | xdr.GeneralizedTransactionSet;
}

export interface LedgerRecord {
  /** The protocol that applied the ledger: in an upgrade's ledger, the old one. */
  protocol: number;
  header: xdr.LedgerHeaderHistoryEntry;
  txSet: TransactionSet;
  transactions: AppliedTransaction[];
  upgrades: xdr.LedgerUpgrade[];
  evicted: Key[];
}

/** A set is in the order of its envelopes' hashes, which is not the order they are applied in. */
function sortedEnvelopes(transactions: AppliedTransaction[]): Envelopes {
  const hashed = transactions.map(({ envelope }) => ({ envelope, hash: sha256(envelope.bytes) }));
  return hashed.toSorted((a, b) => a.hash.compare(b.hash)).map(({ envelope }) => envelope);
}

export function transactionSet(
  protocol: number,
  previousLedgerHash: string,
  transactions: AppliedTransaction[],
  fee: number,
): TransactionSet {
  if (protocol < 20) {
    const txs = sortedEnvelopes(transactions);
    const bytes = Buffer.concat([Buffer.from(previousLedgerHash, 'hex'), ...txs.map((tx) => tx.bytes)]);
    return { hash: sha256(bytes).toString('hex'), set: { previousLedgerHash, txs } };
  }
  const baseFee = BigInt(fee);
  const sequential = (txs: Envelopes): xdr.TransactionPhase => ({
    type: 0,
    value: txs.length > 0 ? [{ type: 'txsetCompTxsMaybeDiscountedFee', value: { baseFee, txs } }] : [],
  });
  const parallel = (txs: Envelopes): xdr.TransactionPhase => ({
    type: 1,
    value: { baseFee, executionStages: txs.length > 0 ? [[txs]] : [] },
  });
  const classic = sortedEnvelopes(transactions.filter(({ transaction }) => !transaction.soroban));
  const soroban = sortedEnvelopes(transactions.filter(({ transaction }) => transaction.soroban));
  const phases = [sequential(classic), protocol < 23 ? sequential(soroban) : parallel(soroban)];
  const set = { type: 1, value: { previousLedgerHash, phases } } as const;
  return { hash: sha256(xdr.encode(xdr.GeneralizedTransactionSet, set)).toString('hex'), set };
}

export function encodeLedger(
  rules: Rules,
  { protocol, header, txSet: { set }, ...ledger }: LedgerRecord,
): Buffer {
  const body = {
    ext: NO_EXT,
    ledgerHeader: header,
    txProcessing: ledger.transactions.map(({ transaction, result }) => ({
      ext: NO_EXT,
      result,
      feeProcessing: encodeChanges(transaction.changes.fee),
      txApplyProcessing: xdr.Encoded.of(xdr.TransactionMeta, transactionMeta(rules, protocol, transaction)),
      postTxApplyFeeProcessing: encodeChanges(transaction.changes.afterAll),
    })),
    upgradesProcessing: ledger.upgrades.map((upgrade) => ({ upgrade, changes: encodeChanges([]) })),
    scpInfo: xdr.Encoded.of(xdr.ScpHistory, []),
    totalByteSizeOfLiveSorobanState: 0n,
    evictedKeys: ledger.evicted.map(encodeKey),
    unused: [],
  };
  if ('txs' in set) return xdr.encode(xdr.LedgerCloseMeta, { type: 0, value: { ...body, txSet: set } });
  return xdr.encode(xdr.LedgerCloseMeta, { type: protocol < 23 ? 1 : 2, value: { ...body, txSet: set } });
}

function transactionMeta(rules: Rules, protocol: number, transaction: Transaction): xdr.TransactionMeta {
  const { changes, successful, soroban, trace } = transaction;
  const operations = (successful ? transaction.operations : []).map((operation) => ({
    ext: NO_EXT,
    changes: encodeChanges(operation.changes!),
    events: operation.events.map(encodeEvent),
  }));
  const base = {
    ext: NO_EXT,
    txChangesBefore: encodeChanges(changes.before),
    operations,
    txChangesAfter: encodeChanges(changes.after),
  };
  const diagnosticEvents = xdr.Encoded.of(
    xdr.DiagnosticEvents,
    trace.diagnostics.map((event) => ({ inSuccessfulContractCall: successful, event: encodeEvent(event) })),
  );
  const ext = resourceFees(transaction);
  const returnValue = trace.returnValue && encodeValue(trace.returnValue);

  if (hasUnifiedEvents(rules, protocol)) {
    const events = rules.classicEvents ? feeEvents(rules, protocol, transaction) : [];
    return {
      type: 4,
      value: { ...base, sorobanMeta: soroban ? { ext, returnValue } : null, events, diagnosticEvents },
    };
  }
  if (protocol < 20) return { type: 2, value: base };
  // V3 cannot leave the return value out, and holds XDR's default value instead.
  const sorobanMeta = {
    ext,
    events: operations[0]?.events ?? [],
    returnValue: returnValue ?? encodeValue(sc.bool(false)),
    diagnosticEvents,
  };
  return { type: 3, value: { ...base, sorobanMeta: soroban ? sorobanMeta : null } };
}

/** What is not refunded is split nominally: a quarter of it is rent, unless the transaction failed. */
function resourceFees({ resourceFee, refunded, successful }: Transaction): xdr.SorobanTransactionMetaExt {
  const rent = successful ? (resourceFee - refunded) / 4n : 0n;
  return {
    type: 1,
    value: {
      ext: NO_EXT,
      totalNonRefundableResourceFeeCharged: resourceFee - refunded - rent,
      totalRefundableResourceFeeCharged: rent,
      rentFeeCharged: rent,
    },
  };
}

function feeEvents(
  { network }: Rules,
  protocol: number,
  { payer, charged, refunded }: Transaction,
): xdr.TransactionEvent[] {
  const refundStage = protocol < 23 ? 'transactionEventStageAfterTx' : 'transactionEventStageAfterAllTxs';
  const fees = [
    ['transactionEventStageBeforeAllTxs', charged],
    [refundStage, -refunded],
  ] as const;
  const event = {
    contract: network.assetContract(NATIVE),
    type: 'contract' as const,
    topics: [sc.symbol('fee'), sc.address(payer)],
  };
  return fees
    .filter(([, fee]) => fee !== 0n)
    .map(([stage, fee]) => ({ stage, event: encodeEvent({ ...event, data: sc.i128(fee) }) }));
}
