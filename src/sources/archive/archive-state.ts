import { OperatorError } from '../../runtime/operator-error.ts';
import { sha256 } from '../../stellar/network.ts';
import { asObject, parseJsonObject } from '../formats/text.ts';
import { SourceFault } from '../source-fault.ts';

/** A history archive state (HAS). Each list has its bucket hashes newest first: level 0's curr, its snap, and on. */
export interface ArchiveState {
  sequence: number;
  passphrase: string | null;
  live: string[];
  /** Null before protocol 23. */
  hot: string[] | null;
}

const LEVELS = 11;

export function parseArchiveState(bytes: Buffer, origin: string): ArchiveState {
  const invalid = (cause: string): OperatorError =>
    new OperatorError(`${origin} is not a history archive state: ${cause}`);
  const state = parseJsonObject(bytes);
  if (!state) throw new SourceFault(`${origin} is not a JSON object`);
  const { currentLedger, networkPassphrase, currentBuckets, hotArchiveBuckets } = state;
  if (!Number.isSafeInteger(currentLedger)) throw invalid('it has no currentLedger');
  const hashesOf = (levels: unknown): string[] => {
    if (!Array.isArray(levels) || levels.length !== LEVELS)
      throw invalid(`a bucket list must have ${LEVELS} levels`);
    return levels
      .flatMap((level) => [asObject(level)?.curr, asObject(level)?.snap])
      .map((hash) => {
        if (typeof hash !== 'string' || !/^[\da-f]{64}$/.test(hash))
          throw invalid('a bucket hash is malformed');
        return hash;
      });
  };
  const hasHot = Array.isArray(hotArchiveBuckets) && hotArchiveBuckets.length > 0;
  return {
    sequence: currentLedger as number,
    passphrase: typeof networkPassphrase === 'string' && networkPassphrase ? networkPassphrase : null,
    live: hashesOf(currentBuckets),
    hot: hasHot ? hashesOf(hotArchiveBuckets) : null,
  };
}

/** What a header's `bucketListHash` is: the live list's hash, joined with the hot archive's where there is one. */
export function bucketListHash(live: string[], hot: string[] | null): string {
  return (hot ? sha256(Buffer.concat([listHash(live), listHash(hot)])) : listHash(live)).toString('hex');
}

function listHash(hashes: string[]): Buffer {
  const levels = Array.from({ length: LEVELS }, (_, level) =>
    sha256(Buffer.from(hashes.slice(2 * level, 2 * level + 2).join(''), 'hex')),
  );
  return sha256(Buffer.concat(levels));
}
