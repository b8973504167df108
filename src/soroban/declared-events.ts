// Events that an operator declares, for contracts whose code does not.
import type { Address } from '../stellar/address.ts';
import type { JsonInput } from '../stellar/json-input.ts';
import * as xdr from '../stellar/xdr.ts';
import {
  emptySpec,
  remembered,
  type Spec,
  type SpecEvent,
  type SpecEventField,
  specFromEntries,
} from './spec.ts';
import { parseType } from './type-names.ts';

/** One shape of an event. Types are written as in Rust, such as `i128` or `Vec<Address>`. */
export interface EventDeclaration {
  name: string;
  /** The symbols or strings that its topics begin with. */
  prefix: string[];
  /** The topics after those, in order. */
  topics?: Record<string, string>;
  data?: Record<string, string>;
  /** How the data holds its fields: unless given, `single` for one at most, and else `map`. */
  format?: 'single' | 'vec' | 'map';
}

/** Events for some contracts, and for every contract that runs some Wasm. */
export interface SpecDeclaration {
  contracts?: string[];
  wasmHashes?: string[];
  events?: EventDeclaration[];
  /** Spec entries (SEP-48), each as SEP-51 JSON or base64 XDR. Their events and types are used. */
  entries?: unknown[];
}

export interface DeclaredSpec {
  contracts: Address[];
  wasmHashes: string[];
  spec: Spec;
}

const FORMATS = ['single', 'vec', 'map'] as const;

function listIn(input: JsonInput, key: string): JsonInput[] {
  return input.field(key).json === null ? [] : input.field(key).items();
}

/** Throws a `ValueError` that names the place. */
export async function readDeclaration(input: JsonInput): Promise<DeclaredSpec> {
  input.only(['contracts', 'wasmHashes', 'events', 'entries']);
  const contracts = listIn(input, 'contracts').map((item) =>
    item.address()[0] === 'C'
      ? item.address()
      : item.fail("expected a contract's address, which begins with C"),
  );
  const wasmHashes = listIn(input, 'wasmHashes').map((item) => item.bytes(32).toString('hex'));
  if (contracts.length + wasmHashes.length === 0) input.fail('give `contracts` or `wasmHashes`');
  const spec = specFromEntries(await Promise.all(listIn(input, 'entries').map(readEntry)));
  spec.events.push(...listIn(input, 'events').map(readEvent));
  if (spec.events.length === 0) input.fail('it declares no event');
  return { contracts, wasmHashes, spec };
}

async function readEntry(input: JsonInput): Promise<xdr.ScSpecEntry> {
  // The SDK reads any XDR type from JSON. It is slow to load, so only a config that needs it does.
  const sdk = input.isObject() ? await import('@stellar/stellar-sdk/xdr') : null;
  const text = sdk ? '' : input.string();
  try {
    const bytes = sdk?.ScSpecEntry.fromJson(
      input.json as Parameters<typeof sdk.ScSpecEntry.fromJson>[0],
    ).toXdr();
    return xdr.decode(xdr.ScSpecEntry, bytes ?? Buffer.from(text, 'base64'));
  } catch (error) {
    return input.fail(`this is no spec entry: ${(error as Error).message}`);
  }
}

function readEvent(input: JsonInput): SpecEvent {
  input.only(['name', 'prefix', 'topics', 'data', 'format']);
  const name = input.field('name').string() || input.field('name').fail('expected a name');
  const [topics, data] = [
    readFields(input.field('topics'), 'topic'),
    readFields(input.field('data'), 'data'),
  ];
  const repeated = topics.find((topic) => data.some((field) => field.name === topic.name));
  if (repeated) input.fail(`"${repeated.name}" is both a topic and data`);
  const format = input.field('format');
  const given = format.json === null ? (data.length > 1 ? 'map' : 'single') : format.string();
  const dataFormat =
    FORMATS.find((known) => known === given) ?? format.unknown('format', given, [...FORMATS]);
  if (dataFormat === 'single' && data.length > 1) format.fail('`single` holds one field at most');
  const prefixTopics = input
    .field('prefix')
    .items()
    .map((item) => item.string());
  return { name, doc: '', prefixTopics, fields: [...topics, ...data], dataFormat };
}

function readFields(input: JsonInput, location: SpecEventField['location']): SpecEventField[] {
  return (input.json === null ? [] : input.keys()).map((name) => {
    // JavaScript puts keys that are numbers first, whatever their order.
    if (!/^[A-Za-z_]\w*$/.test(name))
      input.fail("a field's name has letters, digits and underscores, and no digit first");
    return { name, doc: '', location, type: parseType(input.field(name)) };
  });
}

const NO_TYPES = emptySpec();

const withTypesOf = remembered((declared: Spec) =>
  remembered((own: Spec): Spec => ({
    functions: [],
    structs: [...declared.structs, ...own.structs],
    unions: [...declared.unions, ...own.unions],
    enums: [...declared.enums, ...own.enums],
    errors: [...declared.errors, ...own.errors],
    events: declared.events,
    origin: 'config',
  })),
);

/** What is declared for a contract, and then for its code. Each can use the types of that code's own spec. */
export function declaredFor(
  declarations: readonly DeclaredSpec[],
  contract: Address,
  wasmHash: string | null,
  own: Spec | null,
): Spec[] {
  return [
    ...declarations.filter(({ contracts }) => contracts.includes(contract)),
    ...declarations.filter(({ wasmHashes }) => wasmHash !== null && wasmHashes.includes(wasmHash)),
  ].map(({ spec }) => withTypesOf(spec)(own ?? NO_TYPES));
}
