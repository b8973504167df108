// What a contract's code says about itself. The module is only walked section by section, never run.
// The SDK's `Spec.fromWasm` gives no metadata, and throws for code that anyone may upload, such as code with no spec.
import { textOf } from '../stellar/text.ts';
import * as xdr from '../stellar/xdr.ts';
import { readEntries } from './entry-stream.ts';
import { type Spec, specFromEntries } from './spec.ts';

export interface WasmDescription {
  /** SEP-46 pairs in order. A key may repeat. */
  metadata: { key: string; value: string }[];
  /** The SEPs that the code claims to follow (SEP-47), ascending. Nothing checks the claim. */
  seps: number[];
  /** The protocol that the code was built for. */
  protocol: number | null;
  /** Null when there is no spec section that can be read. */
  spec: Spec | null;
  /** What could not be read. `section` is null when the module's own framing is at fault. */
  problems: { section: string | null; message: string }[];
}

interface CustomSection {
  name: string;
  payload: Buffer;
}

const HEADER = Buffer.from('\0asm\x01\0\0\0', 'latin1');
const CUSTOM_SECTION = 0;
const NAME = /^[A-Za-z_:][ -~]*$/;
/** soroban-sdk 23.0.0 to 23.4.0 and 25.0.0-rc.1 emit an event's vector by field name, though its spec says otherwise. */
const SORTING_SDK = /^(23\.[0-3]\.\d+|23\.4\.0|25\.0\.0-rc\.1)(?!\d)/;

class FramingError extends Error {}

/** Never throws: a malformed entry is left out, and its section is named in `problems`. */
export function describeWasm(wasm: Buffer): WasmDescription {
  const problems: WasmDescription['problems'] = [];
  const sections: CustomSection[] = [];
  try {
    for (const section of customSections(wasm)) sections.push(section);
  } catch (error) {
    if (!(error instanceof FramingError)) throw error;
    problems.push({ section: null, message: error.message });
  }

  /** The readable entries of the sections of this name. Null if there is no such section, or nothing in it but faults. */
  function entriesOf<T>(section: string, codec: xdr.Codec<T>, looksReal: (entry: T) => boolean): T[] | null {
    const payloads = sections.filter(({ name }) => name === section).map(({ payload }) => payload);
    const { entries, problem } = readEntries(codec, Buffer.concat(payloads), looksReal);
    if (problem !== null) problems.push({ section, message: problem });
    return payloads.length === 0 || (problem !== null && entries.length === 0) ? null : entries;
  }

  const pairs = entriesOf('contractmetav0', xdr.ScMetaEntry, ({ value }) => NAME.test(value.key)) ?? [];
  const metadata = pairs.map(({ value }) => ({ key: textOf(value.key), value: textOf(value.val) }));
  const [environment] = entriesOf('contractenvmetav0', xdr.ScEnvMetaEntry, () => false) ?? [];
  const entries = entriesOf('contractspecv0', xdr.ScSpecEntry, ({ value }) => NAME.test(value.name));
  const sortsEventData = metadata.some(({ key, value }) => key === 'rssdkver' && SORTING_SDK.test(value));
  return {
    metadata,
    seps: claimedSeps(metadata),
    protocol: environment?.value.protocol ?? null,
    spec: entries && specFromEntries(entries, { sortsEventData }),
    problems,
  };
}

function claimedSeps(metadata: WasmDescription['metadata']): number[] {
  const claims = metadata.filter(({ key }) => key === 'sep').flatMap(({ value }) => value.split(','));
  const numbers = claims.filter((claim) => /^\d{1,9}$/.test(claim.trim())).map(Number);
  return [...new Set(numbers)].sort((a, b) => a - b);
}

function* customSections(wasm: Buffer): Generator<CustomSection> {
  if (!wasm.subarray(0, HEADER.length).equals(HEADER)) throw new FramingError('this is not a Wasm module');
  for (let position = HEADER.length; position < wasm.length;) {
    const body = sizedRange(wasm, position + 1, wasm.length);
    if (wasm[position] === CUSTOM_SECTION) {
      const name = sizedRange(wasm, body.start, body.end);
      yield { name: wasm.toString('utf8', name.start, name.end), payload: wasm.subarray(name.end, body.end) };
    }
    position = body.end;
  }
}

/** The bytes that follow a LEB128 size, which takes at most five bytes itself. */
function sizedRange(wasm: Buffer, at: number, limit: number): { start: number; end: number } {
  let size = 0;
  for (let digit = 0; digit < 5 && at + digit < limit; digit++) {
    const byte = wasm[at + digit]!;
    size += (byte & 0x7f) * 2 ** (7 * digit);
    const start = at + digit + 1;
    if (byte >= 0x80) continue;
    if (start + size > limit) break;
    return { start, end: start + size };
  }
  throw new FramingError(`the size at byte ${at} is malformed or reaches past the end`);
}
