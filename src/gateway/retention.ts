import { retainDuring } from '../ingest/retention/retain.ts';
import { OperatorError } from '../runtime/operator-error.ts';
import { readHead } from '../store/head.ts';
import { keptNames, type Policy } from '../store/retention/coverage.ts';
import { deriveForKeptNames } from '../store/retention/derived-data.ts';
import { addKeptNames, forgetKeptNames, type Retention } from '../store/retention/floor.ts';
import { type KeptName, parseKeptName } from '../subjects/keep.ts';
import type { Installation } from './installation.ts';
import type { SourceOptions } from './sources.ts';
import type { StateOptions } from './state.ts';

export interface RetentionOptions {
  retain?: Retention;
  keep?: string[];
  only?: boolean;
  derive?: 'all' | 'kept';
  /** In seconds. */
  retainMinuteCandles?: number;
}

function parseNames(lists: readonly string[]): KeptName[] {
  return lists
    .flatMap((list) => list.split(/[\s,]+/).filter(Boolean))
    .map((text) => {
      const name = parseKeptName(text);
      if (name) return name;
      const shown = /^S[A-Z2-7]{50,}/i.test(text) ? 'A secret key' : JSON.stringify(text.slice(0, 80));
      throw new OperatorError(`${shown} is not an address (G…, C…) or an asset (native, CODE:ISSUER).`);
    });
}

/** Refuses flags that cannot work, and records new names. It comes before any long work. */
export async function prepareRetention(
  { database, network, log }: Installation,
  options: RetentionOptions & SourceOptions & StateOptions,
): Promise<void> {
  const given = parseNames(options.keep ?? []);
  if (options.retain && network.name === 'simulated' && !options.source && !options.rpcUrl) {
    throw new OperatorError(
      'The simulated network needs all its ledgers to carry on, so it does not take --retain.',
    );
  }
  const head = await readHead(database.pool);
  const recorded = keptNames(head);
  const derivesKept = options.derive === 'kept' || head.derivedFor !== null;
  if ((options.only || options.derive === 'kept') && given.length + recorded.length === 0) {
    const flag = options.only ? '--only' : '--derive kept';
    throw new OperatorError(`${flag} needs a contract, account or asset: name one with --keep.`);
  }
  if (derivesKept && options.derive === 'all')
    throw new OperatorError(
      '--derive all needs a new database: this one has only the kept names in its sums.',
    );
  // Tokens' balances are read only with all state, and would be wrong without their sums.
  if (derivesKept && (options.state ?? head.stateScope) === 'all')
    throw new OperatorError('--derive kept needs --state none or --state markets.');
  if (given.some((name) => !recorded.includes(name))) await addKeptNames(database, given);
  if (options.derive === 'kept') await deriveForKeptNames(database);
  const late = given.filter((name) => head.derivedFor?.includes(name) === false);
  if (late.length > 0)
    log.warn(`${late.join(', ')} came after --derive kept, and will have history but no candles.`);
  const unnamed = recorded.filter((name) => !given.includes(name));
  if (unnamed.length > 0)
    log.info(`Still keeping ${unnamed.join(', ')}. To stop, run "sextant forget NAME".`);
}

export function withRetention(
  { database, signal }: Installation,
  { retain, keep, only = false, from, retainMinuteCandles }: RetentionOptions & SourceOptions,
  ingest: (policy: Policy) => Promise<void>,
): Promise<void> {
  const policy = { only, restores: from !== undefined && !retain && !keep && !only };
  return retainDuring(
    { database, retention: retain ?? null, minuteCandles: retainMinuteCandles, signal },
    () => ingest(policy),
  );
}

export async function forgetNames({ database, log }: Installation, texts: string[]): Promise<void> {
  const names = parseNames(texts);
  const recorded = keptNames(await readHead(database.pool));
  const unknown = names.find((name) => !recorded.includes(name));
  if (unknown) throw new OperatorError(`${unknown} is not a kept name.`);
  await forgetKeptNames(database, names);
  log.info(`No longer keeping ${names.join(', ')}`);
}
