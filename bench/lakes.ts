import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pino } from 'pino';
import { createChainCheck } from '../src/ingest/ledger-faults.ts';
import { createSimulatedSource, SIMULATED_PASSPHRASE } from '../src/simulator/source.ts';
import { mirrorLedgers } from '../src/sources/mirror.ts';
import { openSource } from '../src/sources/open-source.ts';

export interface Lake {
  folder: string;
  passphrase: string;
  first: number;
  last: number;
}

const quiet = { log: pino({ level: 'silent' }), signal: new AbortController().signal };

/** A SEP-54 lake in a folder, with a manifest. */
export async function describeLake(folder: string): Promise<Lake> {
  const passphrase = JSON.parse(readFileSync(join(folder, '.config.json'), 'utf8')).networkPassphrase;
  const source = await openSource({ ...quiet, locations: [folder], passphrase });
  return { folder, passphrase, first: await source.defaultStart(quiet.signal), last: source.knownTip()! };
}

export async function simulateLake(
  folder: string,
  ledgers: number,
  transactionsPerLedger: number,
): Promise<Lake> {
  const source = createSimulatedSource({ transactionsPerLedger });
  const range = { from: 2, to: ledgers + 1, follow: false };
  await mirrorLedgers({
    ...quiet,
    ...range,
    source,
    out: folder,
    passphrase: SIMULATED_PASSPHRASE,
    check: createChainCheck(2),
  });
  return describeLake(folder);
}
