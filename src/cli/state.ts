import type { Command, Option } from 'commander';
import type { Installation } from '../gateway/installation.ts';
import { compareWithArchive, type VerifyOptions } from '../gateway/state.ts';
import { command, flag, ledgerNumber, listFlag } from './flags.ts';
import { INSTALLATION_FLAGS, type InstallationOptions, withInstallation } from './installation.ts';

const ARCHIVE_FLAG = listFlag(
  '--archive <location>',
  'a history archive to take state from: a folder or a URL; repeatable, for failover',
);

export const STATE_FLAGS: Option[] = [
  ARCHIVE_FLAG,
  flag('--state <scope>', 'the entries to keep; the database remembers it, and begins with all').choices([
    'all',
    'markets',
    'none',
  ]),
];

async function verify(installation: Installation, options: VerifyOptions): Promise<void> {
  // An interrupted comparison must not pass for a good one.
  process.exitCode = 1;
  const { checkpoint, ledger, count, differences } = await compareWithArchive(installation, options);
  for (const difference of differences) console.log(difference);
  const since = ledger > checkpoint ? ' and the ledgers since' : '';
  const listed = count > differences.length ? `, of which ${differences.length} are listed` : '';
  const outcome =
    count === 0 ? 'no differences' : `${count} ${count === 1 ? 'difference' : 'differences'}${listed}`;
  console.log(`State at ledger ${ledger}, against the checkpoint ${checkpoint}${since}: ${outcome}.`);
  if (count === 0) process.exitCode = 0;
}

export const STATE_COMMANDS: Command[] = [
  command(
    'verify',
    "Compare stored state with a history archive's, and list the differences. Exits 1 if there are any.",
    [
      ...INSTALLATION_FLAGS,
      ARCHIVE_FLAG,
      flag(
        '--checkpoint <ledger>',
        'the checkpoint; by default the newest that state has reached',
        ledgerNumber,
      ),
    ],
  ).action((options: InstallationOptions & VerifyOptions) =>
    withInstallation(options, { unnamed: 'existing' }, (installation) => verify(installation, options)),
  ),
];
