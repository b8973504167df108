import { availableParallelism } from 'node:os';
import { type ReindexOptions, runReindex } from '../../gateway/reindex.ts';
import { command, flag, ledgerNumber, wholeNumber } from '../flags.ts';
import { INSTALLATION_FLAGS, type InstallationOptions, withInstallation } from '../installation.ts';
import { TABLES_FLAG } from '../tables.ts';

export const reindexCommand = command(
  'reindex',
  'Rebuild rows, postings and sums from the stored transactions. It needs no source, and resumes if interrupted.',
  [
    ...INSTALLATION_FLAGS,
    flag('--from <ledger>', 'the first ledger', ledgerNumber),
    flag('--to <ledger>', 'the last ledger', ledgerNumber),
    flag('--pending', 'rebuild only the ledgers that `status` lists as pending'),
    TABLES_FLAG,
    flag(
      '--threads <count>',
      'the threads that rebuild ledgers, each with a connection',
      wholeNumber(1, 64),
    ).default(Math.min(availableParallelism(), 4)),
  ],
).action((options: InstallationOptions & ReindexOptions) =>
  withInstallation(options, { unnamed: 'existing' }, (installation) => runReindex(installation, options)),
);
