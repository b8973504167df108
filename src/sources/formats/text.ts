import type { ByteStream } from './byte-stream.ts';
import { FormatError, tooLarge } from './format-error.ts';

/** UTF-8 or UTF-16, told by a byte-order mark or by where the zero bytes of ASCII fall. */
function encodingOf([first, second]: Buffer): string {
  if ((first === 0xfe && second === 0xff) || first === 0) return 'utf-16be';
  return (first === 0xff && second === 0xfe) || second === 0 ? 'utf-16le' : 'utf-8';
}

export function decodeTextFile(bytes: Buffer): string {
  return new TextDecoder(encodingOf(bytes)).decode(bytes);
}

/** Null for anything but a JSON object. */
export function parseJsonObject(bytes: Buffer): Record<string, unknown> | null {
  try {
    return asObject(JSON.parse(decodeTextFile(bytes)));
  } catch {
    return null;
  }
}

export function asObject(value: unknown): Record<string, unknown> | null {
  return typeof value === 'object' && !Array.isArray(value)
    ? (value as Record<string, unknown> | null)
    : null;
}

export async function* decodeText(input: ByteStream): AsyncGenerator<string> {
  const decoder = new TextDecoder(encodingOf(await input.peek(2)));
  for await (const chunk of input.rest()) yield decoder.decode(chunk, { stream: true });
}

// Quotes are what `jq` leaves round a string, and 0x1a is how DOS tools end a file.
// oxlint-disable-next-line no-control-regex
const FILLER = /[\s"\x1a]+/g;
// oxlint-disable-next-line no-control-regex
const NOT_BASE64 = /[^\w+/=\s"\x1a-]/;

/** Base64 values one after another, as one run of bytes: XDR itself says where each ledger ends. */
export async function* decodeBase64(text: AsyncIterable<string>): AsyncGenerator<Buffer> {
  let carried = '';
  let line = 1;
  for await (const chunk of text) {
    const stray = NOT_BASE64.exec(chunk);
    const good = stray ? chunk.slice(0, stray.index) : chunk;
    for (let at = good.indexOf('\n'); at !== -1; at = good.indexOf('\n', at + 1)) line++;
    const values = (carried + good.replace(FILLER, '')).split(/=+/);
    const open = values.pop() ?? '';
    const whole = open.length - (open.length % 4);
    carried = open.slice(whole);
    for (const value of [...values, open.slice(0, whole)]) yield Buffer.from(value, 'base64');
    if (stray)
      throw new FormatError('invalid', `line ${line} is not base64: it holds ${JSON.stringify(stray[0])}`);
  }
  yield Buffer.from(carried, 'base64');
}

const LEDGER_KEY = 'metadataXdr';

/**
 * The value of every `metadataXdr` key in JSON text, decoded. Scanning rather than parsing takes a reply,
 * a result, an item, or any number of them, and holds one ledger at a time.
 */
export async function* scanJson(text: AsyncIterable<string>, maxBytes: number): AsyncGenerator<Buffer> {
  let depth = 0;
  let found = false;
  let open: string | null = null;
  let escaped = false;
  let key = '';
  let wanted = false;
  for await (const chunk of text) {
    const tokens = /["\\{}[\]:,]/g;
    let start = 0;
    if (escaped && chunk.length > 0) [tokens.lastIndex, escaped] = [1, false];
    for (let match = tokens.exec(chunk); match; match = tokens.exec(chunk)) {
      const token = match[0];
      if (open === null) {
        if (token === '"') [open, start] = ['', tokens.lastIndex];
        else wanted = token === ':' && key === LEDGER_KEY;
        if (token === '{' || token === '[') depth++;
        if (token === '}' || token === ']') depth--;
      } else if (token === '\\') {
        escaped = ++tokens.lastIndex > chunk.length;
      } else if (token === '"') {
        const value: string = open + chunk.slice(start, match.index);
        if (wanted) yield decodeJsonValue(value, maxBytes);
        found ||= wanted;
        [open, key, wanted] = [null, value, false];
      }
    }
    if (open !== null) open += chunk.slice(start);
    if (open !== null && open.length > maxTextLength(maxBytes)) throw tooLarge('a JSON string', maxBytes);
  }
  if (open !== null || depth > 0) throw new FormatError('truncated', 'the JSON is truncated');
  if (!found) {
    throw new FormatError(
      'foreign',
      `the JSON holds no "${LEDGER_KEY}", as a getLedgers reply in base64 would`,
    );
  }
}

/** The longest base64 text worth holding for a ledger. V8's strings end just short of 2^29 characters. */
export function maxTextLength(maxBytes: number): number {
  return Math.min(Math.ceil(maxBytes * 1.5), 2 ** 29 - 2 ** 23);
}

function decodeJsonValue(escapedText: string, maxBytes: number): Buffer {
  const text = escapedText.replace(/\\(?:u([\da-f]{4})|[nr]|(\/))/gi, (_, code?: string, slash?: string) =>
    code ? String.fromCharCode(parseInt(code, 16)) : (slash ?? ''),
  );
  if (NOT_BASE64.test(text)) throw new FormatError('invalid', `a "${LEDGER_KEY}" value is not base64`);
  const bytes = Buffer.from(text, 'base64');
  if (bytes.length > maxBytes) throw tooLarge(`a "${LEDGER_KEY}" value`, maxBytes);
  return bytes;
}
