// A custom section's entries follow one another with no framing, so after a bad one the next has to be looked for.
import * as xdr from '../stellar/xdr.ts';

/** Anyone can upload a section made to be slow, so the search for entries stops once it has read this many bytes. */
const MOST_SEARCHED_BYTES = 2 * 2 ** 20;
/** What a failed attempt counts for besides its bytes, since it throws. */
const BYTES_PER_ATTEMPT = 256;

interface Found<T> {
  value: T;
  end: number;
}

/** `looksReal` tells an entry from bytes that happen to read as one. `problem` is the first fault. */
export function readEntries<T>(
  codec: xdr.Codec<T>,
  payload: Buffer,
  looksReal: (entry: T) => boolean,
): { entries: T[]; problem: string | null } {
  let searched = 0;

  function readAt(start: number): Found<T> | xdr.XdrError {
    const reader = new xdr.Reader(payload, start);
    try {
      return { value: codec.read(reader), end: reader.position };
    } catch (error) {
      if (!(error instanceof xdr.XdrError)) throw error;
      searched += BYTES_PER_ATTEMPT;
      return error;
    } finally {
      searched += reader.position - start;
    }
  }

  function endOfRealAt(start: number): number | null {
    const found = readAt(start);
    return found instanceof Error || !looksReal(found.value) ? null : found.end;
  }

  /** An entry counts if another or the end follows it. So does one before a second bad entry, unless a surer one overlaps it. */
  function nextStart(from: number): number | null {
    let unsure: { start: number; end: number } | null = null;
    for (
      let start = from;
      start < (unsure?.end ?? payload.length) && searched < MOST_SEARCHED_BYTES;
      start += 4
    ) {
      const end = endOfRealAt(start);
      if (end === null) continue;
      const overlaps = unsure === null || end > unsure.end;
      if (overlaps && (end === payload.length || endOfRealAt(end) !== null)) return start;
      unsure ??= { start, end };
    }
    return unsure?.start ?? null;
  }

  const entries: T[] = [];
  let problem: string | null = null;
  for (let start: number | null = 0; start !== null && start < payload.length;) {
    const found = readAt(start);
    if (found instanceof Error) {
      problem ??= found.message;
      start = nextStart(start + 4);
    } else {
      entries.push(found.value);
      start = found.end;
    }
  }
  return { entries, problem };
}
