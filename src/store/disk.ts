import { statfsSync } from 'node:fs';

/** PostgreSQL's SQLSTATE `disk_full`. */
export const DISK_FULL = '53100';

/** PostgreSQL stops altogether when it cannot write its log, so bulk writes stop while this much is left. */
const RESERVE = { bytes: 2 ** 30, shareOfSmallDisk: 0.2 };

export function diskFullMessage(cause: string): string {
  return `The database's disk is full (${cause}). Nothing is lost, and the work goes on when there is room: free some, or keep less with --retain, --tables or --state.`;
}

export function formatBytes(bytes: number): string {
  return bytes >= 1e9 ? `${(bytes / 1e9).toFixed(1)} GB` : `${Math.ceil(bytes / 1e6)} MB`;
}

/** The bytes that are free on a folder's disk, and how many of them are to stay so. */
export function diskSpace(folder: string): { free: number; reserve: number } {
  const { bavail, blocks, bsize } = statfsSync(folder);
  return {
    free: bavail * bsize,
    reserve: Math.min(RESERVE.bytes, RESERVE.shareOfSmallDisk * blocks * bsize),
  };
}

/** Fails as PostgreSQL would on a full disk, but while it can still answer queries. */
export function checkRoom(folder: string): void {
  const { free, reserve } = diskSpace(folder);
  if (free < reserve)
    throw Object.assign(new Error(`less than ${formatBytes(reserve)} is free`), { code: DISK_FULL });
}
