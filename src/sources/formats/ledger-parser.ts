import * as xdr from '../../stellar/xdr.ts';
import { ByteStream, type Chunks } from './byte-stream.ts';
import { compressionOf, decompress } from './decompress.ts';
import { FormatError, tooLarge } from './format-error.ts';
import { endsEarly, explain, type IdentifiedLedger, identify, nameLedger } from './identify.ts';
import { framedLength, readRecords } from './records.ts';
import { decodeBase64, decodeText, scanJson } from './text.ts';

export interface ParseOptions {
  origin: string;
  maxLedgerBytes: number;
  /** The input is a lake's file, where a batch of one ledger runs to the end and need not be walked. */
  oneBatch?: boolean;
  /** Told the length of each record once it has been used, if the input is a plain framed stream. */
  onRecord?: (length: number) => void;
}

const BATCH_HEADER_BYTES = 12;
const SNIFF_BYTES = 16;
/** Allows gzip of base64 of zstd, and stops at a compressed file that contains itself. */
const MAX_LAYERS = 4;

/** The ledgers in bytes of any supported form, as they come. Bad input throws a `FormatError`. */
export async function* parseLedgers(chunks: Chunks, options: ParseOptions): AsyncGenerator<IdentifiedLedger> {
  try {
    yield* new LedgerParser(options).parse(chunks, 0);
  } catch (error) {
    throw error instanceof FormatError ? error.at(options.origin) : error;
  }
}

class LedgerParser {
  readonly #options: ParseOptions;
  /** The ledger that should come next, to name one whose header cannot be read. */
  #expected: number | null = null;

  constructor(options: ParseOptions) {
    this.#options = options;
  }

  async *parse(chunks: Chunks, layer: number): AsyncGenerator<IdentifiedLedger> {
    const input = new ByteStream(chunks);
    try {
      const head = await input.peek(SNIFF_BYTES);
      if (head.length === 0) throw new FormatError('truncated', 'it is empty');
      if (layer > MAX_LAYERS) throw foreign();
      if (compressionOf(head)) yield* this.parse(decompress(input), layer + 1);
      else if (isText(head)) yield* this.#text(input, layer);
      else if (head.length < SNIFF_BYTES) throw new FormatError('truncated', 'it is truncated');
      else if (isFramed(head)) yield* this.#framed(input, layer);
      else if (isBatch(head) || isMeta(head)) yield* this.#unframed(input);
      else throw foreign();
    } finally {
      input.close();
    }
  }

  async *#text(input: ByteStream, layer: number): AsyncGenerator<IdentifiedLedger> {
    const text = decodeText(input);
    let opening = '';
    while (opening === '') {
      const next = await text.next();
      if (next.done) throw new FormatError('truncated', 'it is empty');
      opening = next.value.trimStart() && next.value;
    }
    const whole = (async function* (): AsyncGenerator<string> {
      yield opening;
      yield* text;
    })();
    if (/^\s*[[{]/.test(opening)) {
      for await (const bytes of scanJson(whole, this.#options.maxLedgerBytes)) yield this.#identify(bytes);
    } else if (/^[\s"]*(?:[\w+/=-]{16}|[\w+/=\s-]*$)/.test(opening)) {
      yield* this.parse(decodeBase64(whole), layer + 1);
    } else throw foreign();
  }

  async *#framed(input: ByteStream, layer: number): AsyncGenerator<IdentifiedLedger> {
    try {
      for await (const records of readRecords(input, this.#options.maxLedgerBytes)) {
        for (const record of records) {
          yield this.#identify(record);
          if (layer === 0) this.#options.onRecord?.(framedLength(record));
        }
      }
    } catch (error) {
      if (!(error instanceof FormatError) || this.#expected === null) throw error;
      throw new FormatError(error.fault, `after ledger ${this.#expected - 1}, ${error.message}`);
    }
  }

  async *#unframed(input: ByteStream): AsyncGenerator<IdentifiedLedger> {
    while (!(await input.atEnd())) {
      if (isBatch(await input.peek(SNIFF_BYTES))) yield* this.#batch(input);
      else yield await this.#walk(input);
    }
  }

  async *#batch(input: ByteStream): AsyncGenerator<IdentifiedLedger> {
    const header = input.take(BATCH_HEADER_BYTES);
    const start = header.readUInt32BE(0);
    const count = header.readUInt32BE(8);
    for (let sequence = start; sequence < start + count; sequence++) {
      this.#expected = sequence;
      const ledger = await (count === 1 && this.#options.oneBatch ? this.#rest(input) : this.#walk(input));
      if (ledger.sequence !== sequence) {
        throw new FormatError('invalid', `the batch holds ledger ${ledger.sequence} in place of ${sequence}`);
      }
      yield ledger;
    }
  }

  async #rest(input: ByteStream): Promise<IdentifiedLedger> {
    const { maxLedgerBytes } = this.#options;
    const bytes = await input.peek(maxLedgerBytes + 1);
    if (bytes.length > maxLedgerBytes) throw tooLarge(`ledger ${this.#expected}`, maxLedgerBytes);
    return this.#identify(input.take(bytes.length));
  }

  /** With no framing, only a walk over a ledger finds its end. The look-ahead doubles until the walk fits. */
  async #walk(input: ByteStream): Promise<IdentifiedLedger> {
    const { maxLedgerBytes } = this.#options;
    for (let bytes = await input.peek(1); ;) {
      const reader = new xdr.Reader(bytes, 0, Math.min(bytes.length, maxLedgerBytes));
      try {
        xdr.LedgerCloseMeta.skip(reader);
        return this.#identify(input.take(reader.position));
      } catch (error) {
        if (!endsEarly(error)) throw explain(error, bytes, this.#expected);
      }
      const name = nameLedger(bytes, this.#expected);
      if (bytes.length >= maxLedgerBytes) throw tooLarge(name, maxLedgerBytes);
      const more = await input.peekMore(bytes.length, Math.min(bytes.length * 2, maxLedgerBytes));
      if (more.length === bytes.length) throw new FormatError('truncated', `${name} is truncated`);
      bytes = more;
    }
  }

  #identify(bytes: Buffer): IdentifiedLedger {
    const ledger = identify(bytes, this.#options.origin, this.#expected);
    this.#expected = ledger.sequence + 1;
    return ledger;
  }
}

function foreign(): FormatError {
  return new FormatError(
    'foreign',
    'it holds no ledgers: expected LedgerCloseMeta as XDR (single, batch or framed), base64 or getLedgers JSON',
  );
}

/** Every XDR form has three zero bytes in a row near its start; text never does. */
function isText(head: Buffer): boolean {
  const start = head.subarray(0, SNIFF_BYTES);
  return (
    !start.includes('\0\0\0') &&
    /^(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff|\0?[\t\n\r -~])/.test(start.toString('latin1'))
  );
}

function isMeta(head: Buffer): boolean {
  return head.readUInt32BE(0) < 0x100;
}

function isFramed(head: Buffer): boolean {
  return head.readUInt8(0) >= 0x80 && isMeta(head.subarray(4));
}

/** A bare ledger cannot pass: it opens with version 0, or with a version and an extension that leave no range. */
function isBatch(head: Buffer): boolean {
  if (head.length < SNIFF_BYTES) return false;
  const [start, end, count] = [head.readUInt32BE(0), head.readUInt32BE(4), head.readUInt32BE(8)];
  return start >= 1 && count >= 1 && count <= end - start + 1 && isMeta(head.subarray(BATCH_HEADER_BYTES));
}
