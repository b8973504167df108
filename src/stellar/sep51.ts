// SEP-51, the lossless JSON form of XDR, for contract values and events.
// The SDK has it too, but cannot decode protocol 30's muxed contract addresses.
import { JsonInput } from './json-input.ts';
import type { Json } from './scval.ts';
import { type ByteString, snakeCase } from './text.ts';
import * as xdr from './xdr.ts';

const ESCAPES: Record<string, string> = { '\0': '0', '\t': 't', '\n': 'n', '\r': 'r', '\\': '\\' };
const UNESCAPES = new Map(Object.entries(ESCAPES).map(([byte, letter]) => [letter, byte]));

/** An enum's members by JSON name, and the reverse. */
class Names<T extends string> {
  readonly #members = new Map<string, T>();
  readonly #names = new Map<T, string>();

  /** Each enum here counts up from zero, so reading until the first refusal lists it. */
  constructor(codec: xdr.Codec<T>, prefix: string) {
    for (let code = 0; ; code++) {
      let member: T;
      try {
        member = xdr.decode(codec, Uint8Array.of(0, 0, 0, code));
      } catch {
        return;
      }
      const name = snakeCase(member.slice(prefix.length));
      this.#members.set(name, member);
      this.#names.set(member, name);
    }
  }

  of(member: T): string {
    return this.#names.get(member)!;
  }

  member(name: string, input: JsonInput): T {
    return this.#members.get(name) ?? input.unknown('name', name, [...this.#members.keys()]);
  }

  /** A union is its arm's name, or an object with that one key. */
  arm(input: JsonInput): [T, JsonInput] {
    const keys = typeof input.json === 'string' ? [input.json] : input.isObject() ? input.keys() : [];
    if (keys.length !== 1) input.fail('expected SEP-51 JSON: an object with one key, such as {"u64": "5"}');
    const member = this.member(keys[0]!, input);
    if (!input.isObject() && !VOID_ARMS.has(member)) input.fail(`expected {"${keys[0]}": …}`);
    const payload = input.field(keys[0]!);
    if (VOID_ARMS.has(member) && payload.json !== null) payload.fail('expected no value');
    return [member, payload];
  }
}

const VOID_ARMS = new Set(['scvVoid', 'scvLedgerKeyContractInstance', 'contractExecutableStellarAsset']);
const VALUE_TYPES = new Names(xdr.ScValType, 'scv');
const ERROR_TYPES = new Names(xdr.ScErrorType, 'sce');
const ERROR_CODES = new Names(xdr.ScErrorCode, 'scec');
const EXECUTABLES = new Names(xdr.ContractExecutableType, 'contractExecutable');

export function scValToJson(value: xdr.ScVal): Json {
  const name = VALUE_TYPES.of(value.type);
  switch (value.type) {
    case 'scvVoid':
    case 'scvLedgerKeyContractInstance':
      return name;
    case 'scvBool':
    case 'scvU32':
    case 'scvI32':
    case 'scvAddress':
      return { [name]: value.value };
    case 'scvBytes':
      return { bytes: value.value.toString('hex') };
    case 'scvString':
    case 'scvSymbol':
    case 'scvExecutableTag':
      return { [name]: escapeBytes(value.value) };
    case 'scvVec':
      return { vec: value.value?.map(scValToJson) ?? null };
    case 'scvMap':
      return { map: value.value?.map(entryToJson) ?? null };
    case 'scvError': {
      const { type, value: code } = value.value;
      return { error: { [ERROR_TYPES.of(type)]: type === 'sceContract' ? code : ERROR_CODES.of(code) } };
    }
    case 'scvContractInstance': {
      const { executable, storage } = value.value;
      return {
        [name]: { executable: executableToJson(executable), storage: storage?.map(entryToJson) ?? null },
      };
    }
    case 'scvLedgerKeyNonce':
      return { [name]: { nonce: value.value.nonce.toString() } };
    default:
      return { [name]: value.value.toString() };
  }
}

/** Rust's XDR library, and so Mercury, spells the key `type` as `type_`. */
export function contractEventToJson(event: xdr.ContractEvent, typeKey: 'type' | 'type_' = 'type'): Json {
  const { topics, data } = event.body.value;
  return {
    ext: 'v0',
    contract_id: event.contractId,
    [typeKey]: event.type,
    body: { v0: { topics: topics.map((topic) => scValToJson(topic.value)), data: scValToJson(data.value) } },
  };
}

function entryToJson({ key, val }: xdr.ScMapEntry): Json {
  return { key: scValToJson(key), val: scValToJson(val) };
}

function executableToJson({ type, value }: xdr.ContractExecutable): Json {
  if (type === 'contractExecutableStellarAsset') return EXECUTABLES.of(type);
  if (type === 'contractExecutableWasm') return { wasm: value };
  return { external_ref: { executable_owner: value.executableOwner, tag: escapeBytes(value.tag) } };
}

function escapeBytes(value: ByteString): string {
  return value.replace(
    /[^ -[\]-~]/g,
    (byte) => `\\${ESCAPES[byte] ?? `x${byte.charCodeAt(0).toString(16).padStart(2, '0')}`}`,
  );
}

/**
 * The inverse of `scValToJson`. It also takes a safe integer as a number, and text outside ASCII as UTF-8.
 * Throws a `ValueError`.
 */
export function scValFromJson(json: unknown): xdr.ScVal {
  return readSep51(new JsonInput(json, 'value'));
}

export function readSep51(input: JsonInput): xdr.ScVal {
  const [type, payload] = VALUE_TYPES.arm(input);
  switch (type) {
    case 'scvVoid':
    case 'scvLedgerKeyContractInstance':
      return { type, value: undefined };
    case 'scvBool':
      return { type, value: payload.boolean() };
    case 'scvAddress':
      return { type, value: payload.address() };
    case 'scvBytes':
      return { type, value: payload.bytes() };
    case 'scvString':
    case 'scvSymbol':
    case 'scvExecutableTag': {
      const value = unescapeBytes(payload);
      if (type === 'scvSymbol' && value.length > 32) payload.fail('a symbol has at most 32 characters');
      return { type, value };
    }
    case 'scvVec':
      return {
        type,
        value: payload.json === null ? null : payload.items().map((item) => readSep51(item.nested())),
      };
    case 'scvMap':
      return { type, value: readEntries(payload) };
    case 'scvError':
      return { type, value: readError(payload) };
    case 'scvContractInstance': {
      const executable = readExecutable(payload.only(['executable', 'storage']).field('executable'));
      return { type, value: { executable, storage: readEntries(payload.field('storage')) } };
    }
    case 'scvLedgerKeyNonce':
      return { type, value: { nonce: payload.only(['nonce']).field('nonce').integer('scvI64') } };
    default:
      return payload.integerValue(type);
  }
}

function readEntries(input: JsonInput): xdr.ScMapEntry[] | null {
  if (input.json === null) return null;
  return input.items().map((item) => {
    const entry = item.only(['key', 'val']).nested();
    return { key: readSep51(entry.field('key')), val: readSep51(entry.field('val')) };
  });
}

function readError(input: JsonInput): xdr.ScError {
  const [type, code] = ERROR_TYPES.arm(input);
  if (type === 'sceContract') return { type, value: Number(code.integer('scvU32')) };
  return { type, value: ERROR_CODES.member(code.string(), code) } as xdr.ScError;
}

function readExecutable(input: JsonInput): xdr.ContractExecutable {
  const [type, payload] = EXECUTABLES.arm(input);
  if (type === 'contractExecutableStellarAsset') return { type, value: undefined };
  if (type === 'contractExecutableWasm') return { type, value: payload.bytes(32).toString('hex') };
  const executableOwner = payload.only(['executable_owner', 'tag']).field('executable_owner').address();
  return { type, value: { executableOwner, tag: unescapeBytes(payload.field('tag')) } };
}

function unescapeBytes(input: JsonInput): ByteString {
  return input.utf8().replace(/\\(x[0-9a-f]{2}|.?)/gis, (_, escape: string) => {
    if (escape.length === 3) return String.fromCharCode(parseInt(escape.slice(1), 16));
    return UNESCAPES.get(escape) ?? input.fail('a backslash must begin \\0, \\t, \\n, \\r, \\\\ or \\xNN');
  });
}
