import { Argument, type Command, InvalidArgumentError, Option } from 'commander';
import type { Export, ExportRequest } from '../../exports/export.ts';
import { requiredNetwork } from '../../gateway/network.ts';
import { openLedgerSource, openRpc, type SourceOptions } from '../../gateway/sources.ts';
import { messageOf, OperatorError } from '../../runtime/operator-error.ts';
import { RequestError } from '../../runtime/request-error.ts';
import { NODE_KINDS, type NodeKind } from '../../schema/nodes/kinds.ts';
import { parseLocation } from '../../sources/objects/open-store.ts';
import { configFile } from '../config-file.ts';
import { processEnvironment } from '../environment.ts';
import { command, flag, listFlag } from '../flags.ts';
import { INSTALLATION_FLAGS, type InstallationOptions, withInstallation } from '../installation.ts';
import { CONFIG_FLAG } from '../serving-flags.ts';
import { SOURCE_FLAGS } from '../sources.ts';

interface ExportOptions extends InstallationOptions, SourceOptions {
  filter?: Record<string, unknown>;
  select?: string;
  format: 'ndjson' | 'csv';
  config?: string;
  after?: string;
  follow?: boolean;
  partial?: boolean;
  describeJson?: boolean;
}

/** Flags that stand for a field of the filter. */
const SHORTCUTS: Record<string, Option> = {
  fromTime: flag('--from-time <time>', 'in ledgers that closed at or after this time or date'),
  toTime: flag('--to-time <time>', 'in ledgers that closed before this time or date'),
  addresses: listFlag('--address <address>', 'an address that took part; repeatable'),
  assets: listFlag('--asset <asset>', 'native or CODE:ISSUER; repeatable'),
  contracts: listFlag(
    '--contract <address>',
    'the contract of an event, a call or a storage entry; repeatable',
  ),
  tokens: listFlag('--token <address>', "the contract of a transfer's token; repeatable"),
  types: listFlag('--type <type>', 'a type, such as payment; repeatable'),
  outcome: flag('--outcome <outcome>', 'successful (the default), failed or any'),
};

function jsonObject(text: string): Record<string, unknown> {
  // A long integer keeps its digits, as a string.
  const exact = (_: string, value: unknown, { source = '' }: { source?: string } = {}): unknown =>
    typeof value === 'number' && !Number.isSafeInteger(value) ? source : value;
  let parsed: unknown;
  try {
    parsed = JSON.parse(text.trim(), exact);
  } catch (error) {
    throw new InvalidArgumentError(`It is not JSON: ${messageOf(error)}`);
  }
  if (typeof parsed === 'object' && parsed !== null && !Array.isArray(parsed)) return { ...parsed };
  throw new InvalidArgumentError('It must be a JSON object, such as {"addresses": ["G…"]}.');
}

function formatName(text: string): string {
  const name = text.trim().toLowerCase();
  if (name === 'ndjson' || name === 'csv') return name;
  throw new InvalidArgumentError('It must be ndjson or csv.');
}

function nodeKind(text: string): NodeKind {
  const kind = NODE_KINDS.find((name) => name.toLowerCase() === text.toLowerCase().replace(/[-_]/g, ''));
  if (!kind) throw new InvalidArgumentError(`It must be one of ${NODE_KINDS.join(', ')}.`);
  return kind;
}

export const exportCommand = command(
  'export',
  'Print history as NDJSON or CSV, from the database or straight from a --source.',
  [
    flag('--filter <json>', "the filter of GraphQL's list of that name", jsonObject),
    ...Object.values(SHORTCUTS),
    flag('--after <cursor>', 'begin with what follows this id or cursor'),
    flag('--follow', 'go on printing as ledgers arrive'),
    flag('--partial', 'print what there is of the range, and do not fail for the rest').conflicts('follow'),
    flag(
      '--select <fields>',
      'a GraphQL selection in place of the default, such as "id transaction { memo }"',
    ),
    new Option('--format <format>', 'ndjson, or csv for a spreadsheet')
      .argParser(formatName)
      .default('ndjson'),
    new Option('--describe-json', "print the lines' JSON Schema instead"),
    CONFIG_FLAG,
    ...INSTALLATION_FLAGS,
    ...SOURCE_FLAGS,
  ],
)
  .addArgument(new Argument('<kind>', NODE_KINDS.join(', ')).argParser(nodeKind))
  .action(async (kind: NodeKind, options: ExportOptions, parsed: Command) => {
    // The reader has had enough, as `head` does.
    const closed = new AbortController();
    process.stdout.on('error', (error) => closed.abort(error));
    try {
      const { Export } = await import('../../exports/export.ts');
      const job = new Export(requestOf(kind, options, parsed));
      if (options.describeJson) process.stdout.write(`${job.describe()}\n`);
      else {
        await (usesSource(options, parsed) ? exportSource : exportDatabase)(job, options, closed.signal);
        // A script must not take part of a range for the whole of it.
        if (!job.complete && !options.follow)
          throw new OperatorError('The export was stopped before its end.');
      }
    } catch (error) {
      if (!closed.signal.aborted)
        throw error instanceof RequestError ? new OperatorError(error.message) : error;
    }
    await new Promise((resolve) => process.stdout.write('', () => setImmediate(resolve)));
    const cause = closed.signal.reason as NodeJS.ErrnoException | undefined;
    if (cause && cause.code !== 'EPIPE' && cause.code !== 'ECONNRESET')
      throw new OperatorError(`Cannot write the export: ${cause.message}`);
  });

function requestOf(kind: NodeKind, options: ExportOptions, parsed: Command): ExportRequest {
  const shortcuts = [
    { flag: '--from', field: 'fromLedger', value: options.from },
    { flag: '--to', field: 'toLedger', value: options.to },
    ...Object.entries(SHORTCUTS).map(([field, option]) => ({
      flag: option.long!,
      field,
      value: parsed.getOptionValue(option.attributeName()) as unknown,
    })),
  ].filter(({ value }) => value !== undefined);
  return {
    kind,
    filter: options.filter ?? {},
    shortcuts,
    selection: options.select ?? null,
    format: options.format,
  };
}

/** A source in the environment is likely there for `start`, so it yields to a database on the command line. */
function usesSource({ source }: ExportOptions, parsed: Command): boolean {
  const typed = (name: string): boolean => parsed.getOptionValueSource(name) === 'cli';
  return source !== undefined && (typed('source') || !(typed('databaseUrl') || typed('dataDir')));
}

async function exportDatabase(job: Export, options: ExportOptions, closed: AbortSignal): Promise<void> {
  const { after = null, follow = false, partial } = options;
  const file = configFile(options.config);
  const { declaredSpecsOf, loadConfigFile } = await import('../../gateway/config.ts');
  const declaredSpecs = await declaredSpecsOf(file ? [await loadConfigFile(file)] : []);
  return withInstallation(options, { unnamed: 'existing' }, ({ database, network, log, signal }) =>
    job.fromDatabase(database, options.rpcUrl ? openRpc(options, network, log) : null, {
      after,
      follow,
      partial,
      out: process.stdout,
      log,
      declaredSpecs,
      signal: AbortSignal.any([signal, closed]),
    }),
  );
}

async function exportSource(job: Export, options: ExportOptions, closed: AbortSignal): Promise<void> {
  const { after = null, follow = false, partial } = options;
  const network = requiredNetwork(options);
  if (!follow && !job.hasEnd && options.source!.some((location) => parseLocation(location).kind !== 'path'))
    throw new OperatorError('A remote source has no end. Pass --to, or --follow.');
  const environment = processEnvironment(options);
  const { log } = environment;
  const signal = AbortSignal.any([environment.signal, closed]);
  try {
    const source = await openLedgerSource(options, { ...environment, network, follow, signal });
    await job.fromSource(source, network.passphrase, {
      after,
      follow,
      partial,
      out: process.stdout,
      log,
      signal,
    });
  } catch (error) {
    if (!signal.aborted) throw error;
  }
}
