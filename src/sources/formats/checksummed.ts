import { ByteStream, type Chunks } from './byte-stream.ts';
import { compressionOf, decompress } from './decompress.ts';
import { FormatError } from './format-error.ts';
import type { IdentifiedLedger } from './identify.ts';
import { parseLedgers, type ParseOptions } from './ledger-parser.ts';

const MAX_HELD_BYTES = 64 * 2 ** 20;

/**
 * `parseLedgers` for input that can be read twice. No hash covers a ledger's meta, so the compression's
 * checksum is its only guard, and that comes last. Ledgers are held back until it has passed; when they
 * are too many to hold, the input is read a second time to verify the checksum first.
 */
export async function* parseChecksummed(
  open: () => Chunks,
  options: ParseOptions,
): AsyncGenerator<IdentifiedLedger> {
  const input = new ByteStream(open());
  const held: IdentifiedLedger[] = [];
  let heldBytes = 0;
  try {
    let trusted = compressionOf(await input.peek(4)) === null;
    try {
      for await (const ledger of parseLedgers(input.rest(), options)) {
        held.push(ledger);
        heldBytes += ledger.bytes.length;
        if (!trusted && held.length > 1 && heldBytes > MAX_HELD_BYTES) {
          await verify(open(), options.origin);
          trusted = true;
        }
        if (trusted) yield* held.splice(0);
      }
    } catch (error) {
      if (!(error instanceof FormatError) || error.fault === 'unreliable' || held.length === 0) throw error;
      await verify(open(), options.origin);
      yield* held;
      throw error;
    }
    yield* held;
  } finally {
    input.close();
  }
}

/** Truncation passes: what comes before the cut is sound. */
async function verify(chunks: Chunks, origin: string): Promise<void> {
  const input = new ByteStream(chunks);
  try {
    const output = decompress(input);
    while (!(await output.next()).done);
  } catch (error) {
    if (!(error instanceof FormatError)) throw error;
    if (error.fault === 'unreliable') throw error.at(origin);
  } finally {
    input.close();
  }
}
