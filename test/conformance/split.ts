// Runs a case again with its older partitions on a second PostgreSQL server.
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { runSextant } from '../support/sextant.ts';
import type { Case } from './check.ts';

export const SPLIT_PARTITION_LEDGERS = 8;

/** A lake, which is a folder, that is long enough for two partitions. */
export function isSplittable({ folder, source, from, to }: Case) {
  if (!source || from === undefined || to - from < SPLIT_PARTITION_LEDGERS) return false;
  return statSync(join(folder, source), { throwIfNoEntry: false })?.isDirectory() ?? false;
}

/** Moves every finished partition, and returns what went wrong. */
export async function splitOverServers(database: string[], otherUrl: string) {
  const moved = await runSextant(['partitions', 'move', ...database, '--target-url', otherUrl]);
  if (moved.code !== 0) return [moved.stderr.trim()];
  const { stdout } = await runSextant(['partitions', 'list', ...database]);
  const isSplit = stdout.includes(' local ') && stdout.includes(new URL(otherUrl).host);
  return isSplit ? [] : [`did not end up on two servers:\n${stdout}`];
}
