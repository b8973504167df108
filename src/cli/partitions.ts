import { Command } from 'commander';
import type { Installation } from '../gateway/installation.ts';
import { OperatorError } from '../runtime/operator-error.ts';
import type { Database } from '../store/database.ts';
import { HISTORY_TABLES, listPartitions, type Partition, partitionName } from '../store/partitions.ts';
import { addressOf, describeServer, parseServerUrl } from '../store/servers/foreign-server.ts';
import { movePartitions } from '../store/servers/move.ts';
import { command, flag, ledgerNumber } from './flags.ts';
import { INSTALLATION_FLAGS, type InstallationOptions, withInstallation } from './installation.ts';

interface MoveOptions extends InstallationOptions {
  targetUrl?: string;
  before?: number;
}

async function sizeOf(database: Database, partition: Partition): Promise<string> {
  const [total] = await database.rows<{ size: string }>(
    'SELECT pg_size_pretty(sum(pg_total_relation_size(to_regclass(name)))) AS size FROM unnest($1::text[]) AS name',
    [HISTORY_TABLES.map((table) => partitionName(table, partition))],
  );
  return total!.size ?? '-';
}

async function list({ database }: Installation): Promise<void> {
  const lines = [['FROM', 'TO', 'SERVER', 'SIZE', 'THINNED']];
  for (const partition of await listPartitions(database.pool)) {
    const { first, last, server, thinned } = partition;
    const place = server
      ? [describeServer(await addressOf(database.pool, server)), '-']
      : ['local', await sizeOf(database, partition)];
    lines.push([String(first), String(last), ...place, thinned ? 'yes' : 'no']);
  }
  const widths = lines[0]!.map((_, i) => Math.max(...lines.map((cells) => cells[i]!.length)));
  for (const cells of lines)
    console.log(
      cells
        .map((cell, i) => cell.padEnd(widths[i]!))
        .join('  ')
        .trimEnd(),
    );
}

async function move(
  { database, log, signal }: Installation,
  { targetUrl, before = Infinity }: MoveOptions,
): Promise<void> {
  if (!targetUrl) throw new OperatorError('Name the other server with --target-url.');
  const target = parseServerUrl(targetUrl);
  let count = 0;
  const onMoved = ({ first, last }: Partition): void => {
    count++;
    log.info(`Moved ledgers ${first} to ${last}`);
  };
  await movePartitions({ database, target, before, signal, onMoved });
  log.info(`Moved ${count} partitions to ${describeServer(target)}`);
}

export const partitionsCommand = new Command('partitions')
  .description('List the partitions of history, or move them to other servers.')
  .addCommand(
    command('list', 'Show where each partition is.', INSTALLATION_FLAGS).action(
      (options: InstallationOptions) => withInstallation(options, { unnamed: 'existing' }, list),
    ),
  )
  .addCommand(
    command('move', 'Move finished partitions to another PostgreSQL server, where they stay queryable.', [
      ...INSTALLATION_FLAGS,
      flag('--target-url <url>', 'the database to move them to, as this server and Sextant both reach it'),
      flag('--before <ledger>', 'move only partitions that end before this ledger', ledgerNumber),
    ]).action((options: MoveOptions) =>
      withInstallation(options, { unnamed: 'existing' }, (installation) => move(installation, options)),
    ),
  );
