import { parentPort, workerData } from 'node:worker_threads';
import type { RawLedger } from '../sources/source.ts';
import { Network } from '../stellar/network.ts';
import type { StateScope } from '../store/head.ts';
import { ownedBuffers } from '../store/history-rows.ts';
import type { KeptName } from '../subjects/keep.ts';
import type { RecordTable } from '../subjects/subject.ts';
import { buildBatch, type Built } from './build-batch.ts';

export interface WorkerSettings {
  passphrase: string;
  stateScope: StateScope;
  /** The names whose transactions are stored; all are if there is no list. */
  only?: KeptName[] | null;
  trimsClosings?: boolean;
  tables: RecordTable[];
}

export interface Job {
  ledgers: RawLedger[];
  /** The buffer in which their bytes lie. It is used again, so nothing that is built may be a view of it. */
  transferBuffer: ArrayBuffer;
}

export interface Finished {
  built: Built;
  transferBuffer: ArrayBuffer;
}

const { passphrase, ...settings } = workerData as WorkerSettings;
const options = { ...settings, network: new Network(passphrase) };

parentPort!.on('message', ({ ledgers, transferBuffer }: Job) => {
  // Buffers cross threads as plain byte arrays.
  for (const ledger of ledgers) {
    ledger.bytes = Buffer.from(ledger.bytes.buffer, ledger.bytes.byteOffset, ledger.bytes.length);
  }
  const built = buildBatch(ledgers, options);
  const owned = built.batch ? ownedBuffers(built.batch.history) : [];
  parentPort!.postMessage({ built, transferBuffer } satisfies Finished, [transferBuffer, ...owned]);
});
