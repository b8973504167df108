import { parentPort, workerData } from 'node:worker_threads';
import type { RawLedger } from '../sources/source.ts';
import { Network } from '../stellar/network.ts';
import type { StateScope } from '../store/head.ts';
import type { KeptName } from '../subjects/keep.ts';
import { buildBatch, type Built } from './build-batch.ts';

export interface WorkerSettings {
  passphrase: string;
  stateScope: StateScope;
  /** The names whose transactions are stored; all are if there is no list. */
  only?: KeptName[] | null;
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
  const rows = built.batch ? [built.batch.history.transactions, built.batch.history.postings] : [];
  // Short buffers share Node's pool, which cannot be handed over.
  const owned = rows
    .filter(({ length }) => length > Buffer.poolSize)
    .map(({ buffer }) => buffer as ArrayBuffer);
  parentPort!.postMessage({ built, transferBuffer } satisfies Finished, [transferBuffer, ...owned]);
});
