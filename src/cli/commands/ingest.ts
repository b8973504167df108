import { type IngestionOptions, runIngestion } from '../../gateway/ingestion.ts';
import { type IngestMonitoringOptions, withMonitoring } from '../../gateway/monitoring.ts';
import { type TableOptions, withReindexing } from '../../gateway/reindex.ts';
import { wipeIfReset } from '../../gateway/rejoin.ts';
import { prepareRetention } from '../../gateway/retention.ts';
import { command } from '../flags.ts';
import { INGESTION_FLAGS } from '../ingestion.ts';
import { INSTALLATION_FLAGS, type InstallationOptions, withInstallation } from '../installation.ts';
import { INGEST_MONITORING_FLAGS } from '../monitoring.ts';
import { FOLLOW_FLAG } from '../sources.ts';
import { TABLE_FLAGS } from '../tables.ts';

type Options = InstallationOptions &
  IngestionOptions &
  TableOptions &
  IngestMonitoringOptions & { follow?: boolean };

export const ingestCommand = command(
  'ingest',
  'Index ledgers without serving; exit at the end of a finite source or range.',
  [...INSTALLATION_FLAGS, ...INGESTION_FLAGS, ...TABLE_FLAGS, FOLLOW_FLAG, ...INGEST_MONITORING_FLAGS],
).action((options: Options) =>
  withInstallation(
    options,
    { unnamed: options.source || options.archive ? 'refuse' : 'simulated' },
    async (installation) => {
      await wipeIfReset(installation, options, options.follow ?? false);
      await prepareRetention(installation, options);
      await withMonitoring(installation, options, (hooks) =>
        withReindexing(installation, options, () =>
          runIngestion(installation, options, options.follow ?? false, hooks),
        ),
      );
    },
  ),
);
