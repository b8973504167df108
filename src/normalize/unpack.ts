import { createHash } from 'node:crypto';
import type { Network } from '../stellar/network.ts';
import * as xdr from '../stellar/xdr.ts';
import { transactionLevelEvents } from './events.ts';
import type { Ledger, LedgerClosing, LedgerContext, LedgerCounts } from './ledger.ts';
import { type Position, positionOf, Stage } from './position.ts';
import { DecodedTransaction } from './decoded-transaction.ts';
import type { Transaction } from './transaction.ts';

/** A ledger that decodes but contradicts itself. */
export class InvalidLedgerError extends Error {}

const NO_CHANGES = xdr.Encoded.of(xdr.LedgerEntryChanges, []);

/**
 * Decodes a LedgerCloseMeta and hands over its transactions one by one, in apply order, keeping none:
 * a decoded transaction takes many times its bytes.
 */
export function unpackLedger(
  bytes: Buffer,
  network: Network,
  visit: (transaction: Transaction) => void,
): { ledger: Ledger; closing: LedgerClosing } {
  const meta = xdr.decode(xdr.LedgerCloseMeta, bytes).value;
  const { hash, header } = meta.ledgerHeader;
  const { ledgerSeq: sequence, ledgerVersion, scpValue } = header.value;
  const closedAt = Number(scpValue.closeTime);
  const upgraded = meta.upgradesProcessing.some(({ upgrade }) => upgrade.type === 'ledgerUpgradeVersion');
  const context: LedgerContext = { network, sequence, closedAt, protocol: ledgerVersion - Number(upgraded) };

  checkResults(meta.txProcessing, header.value.txSetResultHash);
  const envelopes = new Map(
    envelopesOf(meta.txSet).map((envelope) => [network.transactionHash(envelope), envelope]),
  );
  const counts: LedgerCounts = {
    successfulTransactionCount: 0,
    failedTransactionCount: 0,
    operationCount: 0,
    txSetOperationCount: 0,
  };
  const feeEvents: Position[] = [];
  const refundEvents: Position[] = [];

  meta.txProcessing.forEach(
    (applied: xdr.TransactionResultMeta & Partial<xdr.TransactionResultMetaV1>, i) => {
      const { transactionHash, result } = applied.result;
      const envelope = envelopes.get(transactionHash);
      if (!envelope) throw unmatchedError(transactionHash, network, i === 0);
      const transaction = new DecodedTransaction(context, {
        index: i + 1,
        hash: transactionHash,
        envelope: envelope.detached(),
        result: result.detached(),
        feeChanges: applied.feeProcessing.detached(),
        meta: applied.txApplyProcessing.detached(),
        refundChanges: applied.postTxApplyFeeProcessing?.detached() ?? NO_CHANGES,
        feeEventsBefore: feeEvents.length,
        refundEventsBefore: refundEvents.length,
      });
      transactionLevelEvents(transaction, Stage.FEES).forEach(() =>
        feeEvents.push(positionOf(Stage.FEES, i + 1)),
      );
      transactionLevelEvents(transaction, Stage.REFUNDS).forEach(() =>
        refundEvents.push(positionOf(Stage.REFUNDS, i + 1)),
      );
      counts[transaction.successful ? 'successfulTransactionCount' : 'failedTransactionCount']++;
      counts.txSetOperationCount += transaction.operations.length;
      if (transaction.successful) counts.operationCount += transaction.operations.length;
      visit(transaction);
    },
  );

  return {
    ledger: { sequence, closedAt, hash, header, ...counts },
    closing: {
      sequence,
      closedAt,
      upgrades: meta.upgradesProcessing,
      evictedKeys: 'evictedKeys' in meta ? meta.evictedKeys : [],
      eventPositions: [...feeEvents, ...refundEvents],
    },
  };
}

function envelopesOf(
  set: xdr.TransactionSet | xdr.GeneralizedTransactionSet,
): xdr.Encoded<xdr.TransactionEnvelope>[] {
  if ('txs' in set) return set.txs;
  return set.value.phases.flatMap((phase) =>
    phase.type === 0
      ? phase.value.flatMap((component) => component.value.txs)
      : phase.value.executionStages.flat(2),
  );
}

function checkResults(applied: { result: xdr.TransactionResultPair }[], expectedHash: string): void {
  const results = xdr.encode(xdr.TransactionResultSet, { results: applied.map(({ result }) => result) });
  if (createHash('sha256').update(results).digest('hex') !== expectedHash) {
    throw new InvalidLedgerError(
      'its transaction results do not match the hash in its header, so it is corrupt',
    );
  }
}

/** A transaction's hash covers the network's passphrase, so on the wrong network not even the first matches. */
function unmatchedError(hash: string, network: Network, first: boolean): InvalidLedgerError {
  const cause = first
    ? `it belongs to another network than "${network.passphrase}", or is corrupt`
    : 'it is corrupt';
  return new InvalidLedgerError(`${cause} (no envelope has the hash ${hash})`);
}
