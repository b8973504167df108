import { OperatorError } from '../../runtime/operator-error.ts';
import type { Checkpoint } from '../../sources/archive/history-archive.ts';
import type { Database } from '../../store/database.ts';
import { diskSpace, formatBytes } from '../../store/disk.ts';
import type { StateScope } from '../../store/head.ts';

/** Rough figures for a byte of compressed buckets: docs/state.md says where they come from. */
const STORED_BYTES = 13;
const BYTES_A_SECOND = 4e6;
const FOR_LESS = 'For less, use --state markets (offers and pools) or --state none.';

/** Says what a load is likely to take, and refuses one that would not fit even at half that size. */
export function announceLoad({ buckets }: Checkpoint, scope: StateScope, { log, folder }: Database): void {
  const sizes = buckets
    .filter(({ list }) => scope === 'all' || list === 'live')
    .map((each) => each.compressedBytes);
  if (sizes.includes(null)) return log.info(`The archive does not tell its size. ${FOR_LESS}`);
  const download = sizes.reduce<number>((sum, size) => sum + size!, 0);
  const minutes = Math.ceil(download / BYTES_A_SECOND / 60);
  const reading = `The archive has ${formatBytes(download)} to read, in roughly ${minutes} min`;
  if (scope !== 'all') return log.info(`${reading}. Only its offers and pools are stored.`);

  const needed = STORED_BYTES * download;
  const likely = `${reading}, and state will take roughly ${formatBytes(needed)}`;
  if (!folder) return log.info(`${likely}: see that the database has room. ${FOR_LESS}`);
  const { free, reserve } = diskSpace(folder);
  const message = `${likely}. The disk of ${folder} has ${formatBytes(free)} free. ${FOR_LESS}`;
  if (free - reserve < needed / 2) throw new OperatorError(`State would not fit. ${message}`);
  log[free - reserve < needed ? 'warn' : 'info'](message);
}
