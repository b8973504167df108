import type { Installation } from '../../gateway/installation.ts';
import {
  ledgersBehind,
  type Progress,
  readProgress,
  whyNotReady,
  whyWaiting,
} from '../../server/monitoring/progress.ts';
import type { ProcessorStatus } from '../../resolvers/processors.ts';
import type { WebhookBacklog } from '../../resolvers/webhooks.ts';
import { isFilling, MODEL_TABLES, pendingLedgers, tableCoverage } from '../../store/derived.ts';
import { type Head, oldestLedger } from '../../store/head.ts';
import { describeRanges, type Ranges } from '../../store/ranges.ts';
import { pendingStateUpgrades } from '../../store/state/upgrade.ts';
import { command, flag } from '../flags.ts';
import { INSTALLATION_FLAGS, type InstallationOptions, withInstallation } from '../installation.ts';
import { printable } from '../log.ts';

export const statusCommand = command('status', 'Show what the database holds, and how far behind it is.', [
  ...INSTALLATION_FLAGS,
  flag('--json', 'print JSON'),
]).action((options: InstallationOptions & { json?: boolean }) =>
  withInstallation(options, { unnamed: 'existing' }, async (installation) => {
    const report = await readReport(installation);
    console.log(options.json ? JSON.stringify(asJson(report), null, 2) : asText(report));
  }),
);

interface Report extends Progress {
  network: string;
  databaseBytes: number;
  webhooks: WebhookBacklog;
  processors: ProcessorStatus[];
  /** The state tables whose readable columns are yet to be filled. */
  pendingState: string[];
}

async function readReport({ database, network }: Installation): Promise<Report> {
  const { webhookBacklog } = await import('../../resolvers/webhooks.ts');
  const { processorStatuses } = await import('../../resolvers/processors.ts');
  const [progress, webhooks, [size]] = await Promise.all([
    readProgress(database),
    webhookBacklog(database),
    database.rows<{ bytes: bigint }>('SELECT pg_database_size(current_database()) AS bytes'),
  ]);
  const processors = await processorStatuses(database, progress.head);
  const pendingState = await pendingStateUpgrades(database.pool);
  return {
    ...progress,
    processors,
    pendingState,
    network: network.name,
    databaseBytes: Number(size!.bytes),
    webhooks,
  };
}

function rangesAsJson(ranges: Ranges): object[] {
  return ranges.map(({ first, last }) => ({ from: first, to: last }));
}

function gapsOf({ ranges }: Head): Ranges {
  return ranges.slice(1).map(({ first }, i) => ({ first: ranges[i]!.last + 1, last: first - 1 }));
}

function asJson(report: Report): object {
  const { head, network, latestLedger, ageSeconds, databaseBytes, webhooks } = report;
  return {
    network,
    passphrase: head.passphrase,
    ready: whyNotReady(report) === null,
    oldestLedger: oldestLedger(head),
    latestLedger,
    ranges: rangesAsJson(head.ranges),
    gaps: rangesAsJson(gapsOf(head)),
    tables: MODEL_TABLES.map((name) => ({
      name,
      filling: isFilling(head, name),
      ranges: rangesAsJson(tableCoverage(head, name).ranges),
      keptRanges: rangesAsJson(tableCoverage(head, name).keptRanges),
    })),
    pendingReindex: rangesAsJson(pendingLedgers(head)),
    pendingStateTables: report.pendingState,
    lagLedgers: ledgersBehind(head),
    lagSeconds: ageSeconds,
    ingestionError: head.ingestionError,
    ingestionWait: head.ingestionWait,
    state: { scope: head.stateScope, coverage: head.stateCoverage, ledger: head.stateLedger || null },
    webhooks,
    processors: report.processors.map(({ name, state, ledger, error }) => ({ name, state, ledger, error })),
    databaseBytes,
  };
}

function duration(seconds: number): string {
  if (seconds < 120) return `${seconds} s`;
  if (seconds < 7200) return `${Math.floor(seconds / 60)} minutes`;
  return seconds < 172_800 ? `${Math.floor(seconds / 3600)} hours` : `${Math.floor(seconds / 86_400)} days`;
}

/** Tables that cover the same ledgers are named together. */
function describeTables(head: Head): string {
  const groups = Map.groupBy(MODEL_TABLES, (name) => {
    const { ranges, keptRanges } = tableCoverage(head, name);
    const kept = keptRanges.length > 0 ? ` (and the kept names in ${describeRanges(keptRanges)})` : '';
    return describeRanges(ranges) + kept + (isFilling(head, name) ? '' : ' (left unfilled)');
  });
  return Array.from(groups, ([ranges, names]) => `${names.join(', ')}: ${ranges}`).join('; ');
}

function describePending({ head, pendingState }: Report): string {
  const ledgers = pendingLedgers(head);
  const parts = [...(ledgers.length > 0 ? [`ledgers ${describeRanges(ledgers)}`] : []), ...pendingState];
  return parts.length === 0 ? 'nothing pending' : `pending for ${parts.join('; ')}`;
}

function asText(report: Report): string {
  const { head, network, latestLedger, ageSeconds, databaseBytes, webhooks } = report;
  const lines = {
    Network: `${network} ("${head.passphrase}")`,
    Ledgers: describeRanges(head.ranges),
    ...(head.ranges.length > 1 && { Gaps: describeRanges(gapsOf(head)) }),
    Latest: ageSeconds === null ? 'none' : `${latestLedger}, closed ${duration(ageSeconds)} ago`,
    Progress: whyNotReady(report) ?? whyWaiting(head) ?? 'Caught up with the source at the last commit.',
    State:
      head.stateScope === 'none'
        ? 'not kept'
        : `${head.stateCoverage.toLowerCase()} (${head.stateScope}), at ledger ${head.stateLedger}`,
    Tables: describeTables(head),
    Reindex: describePending(report),
    Webhooks: `${webhooks.active} active, ${webhooks.paused} paused, ${webhooks.pending} deliveries waiting`,
    Processors: report.processors.map(({ name, state }) => `${name} (${state})`).join(', ') || 'none',
    Size: `${(databaseBytes / 1e6).toFixed(1)} MB`,
  };
  return Object.entries(lines)
    .map(([name, value]) => `${name.padEnd(11)} ${printable(value)}`)
    .join('\n');
}
