import { type Command, InvalidArgumentError, type Option } from 'commander';
import ms from 'ms';
import { forgetNames } from '../gateway/retention.ts';
import type { Retention } from '../store/retention/floor.ts';
import { command, flag, listFlag, wholeNumber } from './flags.ts';
import { INSTALLATION_FLAGS, type InstallationOptions, withInstallation } from './installation.ts';
import { partitionsCommand } from './partitions.ts';

function parseRetention(text: string): Retention {
  const [, count] = /^([\d,_]+)\s*(?:ledgers?)?$/i.exec(text.trim()) ?? [];
  if (count) return { ledgers: wholeNumber(1, 2 ** 30)(count) };
  // A capital M might mean months, and taking it for minutes would drop nearly everything.
  const timed = /^[\d.]+\s*[a-z]+$/i.test(text.trim()) && !/[\d\s]M$/.test(text.trim());
  const seconds = timed ? Math.floor(ms(text.trim() as ms.StringValue) / 1000) : Number.NaN;
  if (seconds >= 1 && Number.isSafeInteger(seconds)) return { seconds };
  throw new InvalidArgumentError('It must be a time such as 30d, 12h or 90min, or a number of ledgers.');
}

/** A ticker's 24 hours begin with minute candles. */
function parseCandleAge(text: string): number {
  const age = parseRetention(text);
  if ('seconds' in age && age.seconds >= 86_400) return age.seconds;
  throw new InvalidArgumentError('It must be a time of a day or more, such as 7d.');
}

export const RETENTION_FLAGS: Option[] = [
  flag(
    '--retain <age>',
    'drop history older than this: a time such as 30d, or a number of ledgers',
    parseRetention,
  ),
  listFlag('--keep <name>', 'a contract, account or asset whose history stays for good; repeatable'),
  flag('--only', 'store no transactions but those of the kept names'),
  flag('--derive <names>', 'whose candles, token sums and contract instances a new database keeps').choices([
    'all',
    'kept',
  ]),
  flag(
    '--retain-minute-candles <age>',
    'drop candles of under an hour that are older than this, such as 7d',
    parseCandleAge,
  ),
];

const forgetCommand = command(
  'forget',
  'Stop keeping the history of names that were given to --keep.',
  INSTALLATION_FLAGS,
)
  .argument('<names...>', 'contracts, accounts and assets')
  .action((texts: string[], options: InstallationOptions) =>
    withInstallation(options, { unnamed: 'existing' }, (installation) => forgetNames(installation, texts)),
  );

export const RETENTION_COMMANDS: Command[] = [forgetCommand, partitionsCommand];
