import { type Command, InvalidArgumentError, type Option } from 'commander';
import ms from 'ms';
import { retainDuring } from '../ingest/retention/retain.ts';
import { OperatorError } from '../runtime/operator-error.ts';
import { readHead } from '../store/head.ts';
import { keptNames, type Policy } from '../store/retention/coverage.ts';
import { addKeptNames, forgetKeptNames, type Retention } from '../store/retention/floor.ts';
import { type KeptName, parseKeptName } from '../subjects/keep.ts';
import { command, flag, listFlag, wholeNumber } from './flags.ts';
import {
  type Installation,
  INSTALLATION_FLAGS,
  type InstallationOptions,
  withInstallation,
} from './installation.ts';
import { partitionsCommand } from './partitions.ts';
import type { SourceOptions } from './sources.ts';

export interface RetentionOptions {
  retain?: Retention;
  keep?: string[];
  only?: boolean;
}

function parseRetention(text: string): Retention {
  const [, count] = /^([\d,_]+)\s*(?:ledgers?)?$/i.exec(text.trim()) ?? [];
  if (count) return { ledgers: wholeNumber(1, 2 ** 30)(count) };
  // A capital M might mean months, and taking it for minutes would drop nearly everything.
  const timed = /^[\d.]+\s*[a-z]+$/i.test(text.trim()) && !/[\d\s]M$/.test(text.trim());
  const seconds = timed ? Math.floor(ms(text.trim() as ms.StringValue) / 1000) : Number.NaN;
  if (seconds >= 1 && Number.isSafeInteger(seconds)) return { seconds };
  throw new InvalidArgumentError('It must be a time such as 30d, 12h or 90min, or a number of ledgers.');
}

export const RETENTION_FLAGS: Option[] = [
  flag(
    '--retain <age>',
    'drop history older than this: a time such as 30d, or a number of ledgers',
    parseRetention,
  ),
  listFlag('--keep <name>', 'a contract, account or asset whose history stays for good; repeatable'),
  flag('--only', 'store no transactions but those of the kept names'),
];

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
  options: RetentionOptions & SourceOptions,
): Promise<void> {
  const given = parseNames(options.keep ?? []);
  if (options.retain && network.name === 'simulated' && !options.source && !options.rpcUrl) {
    throw new OperatorError(
      'The simulated network needs all its ledgers to carry on, so it does not take --retain.',
    );
  }
  const recorded = keptNames(await readHead(database.pool));
  if (options.only && given.length + recorded.length === 0) {
    throw new OperatorError('--only needs a contract, account or asset: name one with --keep.');
  }
  if (given.some((name) => !recorded.includes(name))) await addKeptNames(database, given);
  const unnamed = recorded.filter((name) => !given.includes(name));
  if (unnamed.length > 0)
    log.info(`Still keeping ${unnamed.join(', ')}. To stop, run "sextant forget NAME".`);
}

export async function withRetention(
  { database, signal }: Installation,
  { retain, keep, only = false, from }: RetentionOptions & SourceOptions,
  ingest: (policy: Policy) => Promise<void>,
): Promise<void> {
  const policy = { only, restores: from !== undefined && !retain && !keep && !only };
  const sweeps = retain !== undefined || (await readHead(database.pool)).retainedFrom > 0;
  if (!sweeps) return ingest(policy);
  return retainDuring({ database, retention: retain ?? null, signal }, () => ingest(policy));
}

const forgetCommand = command(
  'forget',
  'Stop keeping the history of names that were given to --keep.',
  INSTALLATION_FLAGS,
)
  .argument('<names...>', 'contracts, accounts and assets')
  .action((texts: string[], options: InstallationOptions) =>
    withInstallation(options, { unnamed: 'existing' }, async ({ database, log }) => {
      const names = parseNames(texts);
      const recorded = keptNames(await readHead(database.pool));
      const unknown = names.find((name) => !recorded.includes(name));
      if (unknown) throw new OperatorError(`${unknown} is not a kept name.`);
      await forgetKeptNames(database, names);
      log.info(`No longer keeping ${names.join(', ')}`);
    }),
  );

export const RETENTION_COMMANDS: Command[] = [forgetCommand, partitionsCommand];
