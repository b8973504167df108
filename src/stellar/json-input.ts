import { type Address, parseAddress } from './address.ts';
import { type ByteString, toByteString } from './text.ts';
import type * as xdr from './xdr.ts';

/** A user's JSON does not describe the value asked for. The message says where and why, and is safe to show. */
export class ValueError extends Error {}

/** As deep as the XDR reader goes. */
const MAX_DEPTH = 1200;
const LONGEST_PATH = 200;
/** 2^256 has 78 digits. */
const DECIMAL = /^-?\d{1,78}$/;

const INTEGERS = {
  scvU32: [32, false],
  scvI32: [32, true],
  scvU64: [64, false],
  scvI64: [64, true],
  scvTimepoint: [64, false],
  scvDuration: [64, false],
  scvU128: [128, false],
  scvI128: [128, true],
  scvU256: [256, false],
  scvI256: [256, true],
} as const;

type IntegerType = keyof typeof INTEGERS;

export function isSymbol(text: string): boolean {
  return /^\w{0,32}$/.test(text);
}

/** Quotes a name for an error message, unless it is long or odd enough to be a pasted secret. */
function quoteName(name: string): string {
  return isSymbol(name) ? `"${name}"` : '(not a valid name)';
}

/** A piece of a user's JSON that knows its place in the whole. Its errors never repeat a value. */
export class JsonInput {
  readonly json: unknown;
  readonly #path: string;
  readonly #depth: number;

  constructor(json: unknown, path: string, depth = 1) {
    this.json = json ?? null;
    this.#path = path;
    this.#depth = depth;
  }

  fail(problem: string): never {
    const path = this.#path.length > LONGEST_PATH ? `${this.#path.slice(0, LONGEST_PATH)}…` : this.#path;
    throw new ValueError(`${path}: ${problem}`);
  }

  /** The same JSON, about to be read as a value inside another. */
  nested(): JsonInput {
    if (this.#depth >= MAX_DEPTH) this.fail(`values are nested more than ${MAX_DEPTH} deep`);
    return new JsonInput(this.json, this.#path, this.#depth + 1);
  }

  part(json: unknown, step: string): JsonInput {
    return new JsonInput(json, this.#path + step, this.#depth);
  }

  isObject(): boolean {
    return typeof this.json === 'object' && this.json !== null && !Array.isArray(this.json);
  }

  keys(): string[] {
    return this.isObject() ? Object.keys(this.json as object) : this.fail('expected an object');
  }

  has(key: string): boolean {
    return this.isObject() && Object.hasOwn(this.json as object, key);
  }

  /** An absent field reads as null. */
  field(key: string): JsonInput {
    const json = this.has(key) ? (this.json as Record<string, unknown>)[key] : null;
    return this.part(json, isSymbol(key) ? `.${key}` : '[…]');
  }

  /** Checks that this is an object with no other keys than these. */
  only(known: string[]): this {
    const unknown = this.keys().find((key) => !known.includes(key));
    if (unknown !== undefined) this.unknown('field', unknown, known);
    return this;
  }

  unknown(what: string, name: string, known: string[]): never {
    const listed = known.slice(0, 30).join(', ') + (known.length > 30 ? ', …' : '');
    this.fail(
      `unknown ${what} ${quoteName(name)}; ${known.length ? `choose from ${listed}` : 'there are none'}`,
    );
  }

  items(count?: number): JsonInput[] {
    if (!Array.isArray(this.json)) this.fail('expected a list');
    if (count !== undefined && this.json.length !== count) {
      this.fail(`expected a list of ${count}, not of ${this.json.length}`);
    }
    return this.json.map((item, index) => this.part(item, `[${index}]`));
  }

  boolean(): boolean {
    return typeof this.json === 'boolean' ? this.json : this.fail('expected true or false');
  }

  string(): string {
    return typeof this.json === 'string' ? this.json : this.fail('expected a string');
  }

  utf8(): ByteString {
    const text = this.string();
    return text.isWellFormed() ? toByteString(text) : this.fail('the text holds half of a surrogate pair');
  }

  bytes(length?: number): Buffer {
    const hex = typeof this.json === 'string' ? this.json.trim().replace(/^0x/, '') : null;
    if (hex === null || hex.length % 2 !== 0 || /[^0-9a-f]/i.test(hex)) this.fail('expected bytes in hex');
    if (length !== undefined && hex.length !== 2 * length) {
      this.fail(`expected ${length} bytes, not ${hex.length / 2}`);
    }
    return Buffer.from(hex, 'hex');
  }

  /** Strkeys only: 64 hex digits would be a pool to `parseAddress`, but here are more likely a contract. */
  asAddress(): Address | null {
    const text = typeof this.json === 'string' ? this.json.trim().toUpperCase() : '';
    return parseAddress(text) === text ? text : null;
  }

  address(): Address {
    return this.asAddress() ?? this.fail('expected an address, such as G… or C…, with a correct checksum');
  }

  integer(type: IntegerType): bigint {
    const { json } = this;
    if (Number.isInteger(json) && !Number.isSafeInteger(json)) {
      this.fail('a JSON number this large has lost digits; write it as a string');
    }
    const text = typeof json === 'string' ? json.trim() : typeof json === 'number' ? String(json) : '';
    if (!DECIMAL.test(text)) this.fail('expected a whole number of at most 78 digits');
    const value = BigInt(text);
    const [bits, signed] = INTEGERS[type];
    const end = 1n << BigInt(signed ? bits - 1 : bits);
    const least = signed ? -end : 0n;
    if (value < least || value >= end) this.fail(`expected a number from ${least} to ${end - 1n}`);
    return value;
  }

  integerValue(type: IntegerType): xdr.ScVal {
    const value = this.integer(type);
    return type === 'scvU32' || type === 'scvI32' ? { type, value: Number(value) } : { type, value };
  }
}
