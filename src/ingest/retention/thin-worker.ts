import { parentPort, workerData } from 'node:worker_threads';
import { Network } from '../../stellar/network.ts';
import * as xdr from '../../stellar/xdr.ts';
import { unpackClosing, unpackTransaction } from '../../store/formats.ts';
import { type HistoryRows, HistoryRowsBuilder } from '../../store/history-rows.ts';
import { type KeptName, KeptNames } from '../../subjects/keep.ts';
import type { LedgerCounts } from '../../normalize/ledger.ts';

export interface ThinSettings {
  passphrase: string;
  names: KeptName[];
  /** Ledgers that stay even if nothing in them does. */
  boundaries: number[];
}

/** A ledger's rows, as they are stored. */
export interface StoredLedger extends LedgerCounts {
  sequence: number;
  closedAt: bigint;
  hash: string;
  header: Uint8Array;
  closing: Uint8Array;
  transactions: { id: bigint; body: Uint8Array }[];
}

const { passphrase, names, boundaries } = workerData as ThinSettings;
const network = new Network(passphrase);
const kept = new KeptNames(names, network);

/** Buffers cross threads as plain byte arrays. */
function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

function thin(ledgers: StoredLedger[]): HistoryRows {
  const history = new HistoryRowsBuilder();
  for (const stored of ledgers) {
    const closedAt = Number(stored.closedAt);
    const closing = unpackClosing(stored.sequence, closedAt, asBuffer(stored.closing));
    let stays = boundaries.includes(stored.sequence) || kept.inClosing(closing);
    for (const { id, body } of stored.transactions) {
      const transaction = unpackTransaction(id, asBuffer(body), network);
      if (!kept.inTransaction(transaction)) continue;
      history.addTransaction(transaction);
      stays = true;
    }
    const header = xdr.Encoded.from(xdr.LedgerHeader, asBuffer(stored.header));
    if (stays) history.endLedger({ ...stored, closedAt, header }, closing);
  }
  return history.finish();
}

parentPort!.on('message', (ledgers: StoredLedger[]) => parentPort!.postMessage(thin(ledgers)));
