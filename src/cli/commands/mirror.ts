import { type NetworkOptions, requiredNetwork } from '../../gateway/network.ts';
import { lakeLayoutOf, openLedgerSource, type SourceOptions } from '../../gateway/sources.ts';
import { createChainCheck } from '../../ingest/ledger-faults.ts';
import { processEnvironment } from '../environment.ts';
import { command, flag, wholeNumber } from '../flags.ts';
import { LOG_FLAGS, type LogOptions } from '../log.ts';
import { NETWORK_FLAGS } from '../network.ts';
import { FOLLOW_FLAG, SOURCE_FLAGS } from '../sources.ts';

interface MirrorOptions extends NetworkOptions, LogOptions, SourceOptions {
  out: string;
  follow?: boolean;
  sourceLedgersPerBatch?: number;
  sourceBatchesPerPartition?: number;
}

const LAYOUT_FLAGS = ['ledgers-per-batch', 'batches-per-partition'];

export const mirrorCommand = command('mirror', 'Copy ledgers from any source into a SEP-54 lake.', [
  flag('--out <target>', 'a folder, or s3://bucket/prefix').makeOptionMandatory(),
  ...LAYOUT_FLAGS.map((name) =>
    flag(`--${name} <count>`, 'the layout of the lake that is written', wholeNumber(1)),
  ),
  ...NETWORK_FLAGS,
  ...SOURCE_FLAGS.filter((option) => !LAYOUT_FLAGS.includes(option.name())),
  ...LAYOUT_FLAGS.map((name) =>
    flag(`--source-${name} <count>`, 'the layout of a source lake that has no manifest', wholeNumber(1)),
  ),
  FOLLOW_FLAG,
  ...LOG_FLAGS,
]).action(async (options: MirrorOptions) => {
  const { out, from = null, to = null, follow = false } = options;
  const layout = lakeLayoutOf(options);
  const reading = {
    ...options,
    ledgersPerBatch: options.sourceLedgersPerBatch,
    batchesPerPartition: options.sourceBatchesPerPartition,
  };
  const network = requiredNetwork(options);
  const environment = processEnvironment(options);
  const { log, signal, cloud } = environment;
  const progress = environment.startProgress('Mirroring', 'ledgers');
  try {
    const { mirrorLedgers } = await import('../../sources/mirror.ts');
    const source = await openLedgerSource(reading, { ...environment, network, follow });
    let first: number | undefined;
    const written = await mirrorLedgers({
      ...cloud,
      source,
      out,
      passphrase: network.passphrase,
      layout,
      from,
      to,
      follow,
      check: createChainCheck(null),
      onProgress(sequence) {
        first ??= sequence;
        const last = to ?? source.knownTip();
        progress.update(
          sequence - first + 1,
          last && Math.max(last, sequence) - first + 1,
          `at ledger ${sequence}`,
        );
      },
      maxLedgerBytes: options.maxLedgerBytes,
      timeoutMs: options.sourceTimeout && 1000 * options.sourceTimeout,
      log,
      signal,
    });
    log.info(`Mirrored ${written.ledgers} new ledgers from ledger ${written.from}`);
  } catch (error) {
    if (!signal.aborted) throw error;
  } finally {
    progress.finish();
  }
});
