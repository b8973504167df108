export interface LakeLayout {
  ledgersPerBatch: number;
  batchesPerPartition: number;
}

/** `zst` is SEP-54's suffix and `zstd` its forerunner. `gz` is ledgerexporter's, whose names have no hex prefix. */
export type Suffix = 'zst' | 'zstd' | 'gz';

/** Ledger 1 has no meta. */
export const FIRST_LEDGER = 2;
export const LAST_LEDGER = 0xffff_ffff;

export function batchStart(layout: LakeLayout, sequence: number): number {
  return sequence - (sequence % layout.ledgersPerBatch);
}

/** The folder of a ledger's batch: `''`, or a name that ends in `/`. */
export function partitionOf(layout: LakeLayout, sequence: number, suffix: Suffix): string {
  if (layout.batchesPerPartition === 1) return '';
  const size = layout.ledgersPerBatch * layout.batchesPerPartition;
  const start = sequence - (sequence % size);
  return `${rangeName(start, start + size - 1, suffix)}/`;
}

export function batchKey(
  layout: LakeLayout,
  sequence: number,
  suffix: Suffix,
  namedStart: number = batchStart(layout, sequence),
): string {
  const end = batchStart(layout, sequence) + layout.ledgersPerBatch - 1;
  return `${partitionOf(layout, sequence, suffix)}${rangeName(namedStart, end, suffix)}.xdr.${suffix}`;
}

function rangeName(start: number, end: number, suffix: Suffix): string {
  const range = start === end ? `${start}` : `${start}-${end}`;
  if (suffix === 'gz') return range;
  // The prefix makes the newest sort first.
  return `${(LAST_LEDGER - start).toString(16).toUpperCase().padStart(8, '0')}--${range}`;
}

/** A partition or a batch, as its name tells. */
export interface LakeEntry {
  name: string;
  start: number;
  end: number;
  /** Null for a partition. */
  suffix: Suffix | null;
}

export function parseEntry(name: string): LakeEntry | null {
  const match =
    /^[\dA-F]{8}--(\d+)(?:-(\d+))?(?:\/|\.xdr\.(zstd?))$/.exec(name) ??
    /^(\d+)-(\d+)\/$/.exec(name) ??
    /^(\d+)(?:-(\d+))?\.xdr\.(gz)$/.exec(name);
  if (!match) return null;
  const [start, end] = [Number(match[1]), Number(match[2] ?? match[1])];
  return end < start ? null : { name, start, end, suffix: (match[3] as Suffix | undefined) ?? null };
}

/** The layout that gives these names, if there is one. */
export function inferLayout(partition: LakeEntry | null, batch: LakeEntry): LakeLayout | null {
  const fromGenesis = batch.start === FIRST_LEDGER && batch.end > batch.start && batch.end !== 3;
  const ledgersPerBatch = batch.end + 1 - (fromGenesis ? 0 : batch.start);
  const batchesPerPartition = partition ? (partition.end - partition.start + 1) / ledgersPerBatch : 1;
  const aligned = Number.isInteger(batchesPerPartition) && (batch.end + 1) % ledgersPerBatch === 0;
  return aligned ? { ledgersPerBatch, batchesPerPartition } : null;
}

export function sameLayout(a: LakeLayout, b: LakeLayout): boolean {
  return a.ledgersPerBatch === b.ledgersPerBatch && a.batchesPerPartition === b.batchesPerPartition;
}

export function describeLayout(layout: LakeLayout): string {
  return `${layout.ledgersPerBatch} ledgers per batch and ${layout.batchesPerPartition} batches per partition`;
}
