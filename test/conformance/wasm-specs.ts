import { isDeepStrictEqual } from 'node:util';
import { contract } from '@stellar/stellar-sdk';
import type { Named, Spec, SpecField } from '../../src/soroban/spec.ts';
import { describeWasm } from '../../src/soroban/wasm.ts';
import { messageOf } from '../../src/runtime/operator-error.ts';

/** The SDK's entries are read through their SEP-51 JSON, which shares no code with Sextant's reader. */
type SdkJson = ReturnType<typeof JSON.parse>;

const KINDS = {
  functions: 'function_v0',
  structs: 'udt_struct_v0',
  unions: 'udt_union_v0',
  enums: 'udt_enum_v0',
  errors: 'udt_error_enum_v0',
  events: 'event_v0',
} as const;

/** The differences between Sextant's and the SDK's reading of a module's spec. Empty when they agree. */
export function compareSpecWithSdk(wasm: Buffer): string[] {
  const { spec, problems } = describeWasm(wasm);
  const differences = problems.map(({ section, message }) => `${section ?? 'module'}: ${message}`);
  let entries: SdkJson[];
  try {
    entries = contract.Spec.fromWasm(wasm).entries.map((entry) => entry.toJson());
  } catch (error) {
    // The SDK refuses both a missing spec and an empty one.
    const empty = spec === null || Object.values(spec).every((members) => members.length === 0);
    return empty
      ? differences
      : [...differences, `only Sextant reads a spec; the SDK says: ${messageOf(error)}`];
  }
  if (spec === null) return [...differences, 'only the SDK reads a spec'];

  const ours = outline(spec);
  for (const [kind, arm] of Object.entries(KINDS) as [keyof Spec, string][]) {
    const theirs = entries.filter((entry) => arm in entry).map((entry) => sdkOutline(kind, entry[arm]));
    for (let i = 0; i < Math.max(ours[kind].length, theirs.length); i++) {
      if (isDeepStrictEqual(ours[kind][i], theirs[i])) continue;
      differences.push(
        `${kind}[${i}]: ${JSON.stringify(ours[kind][i])}, but the SDK has ${JSON.stringify(theirs[i])}`,
      );
    }
  }
  return differences;
}

/** The spec with each type replaced by its name. */
export function outline(spec: Spec): Record<keyof Spec, unknown[]> {
  const field = (member: SpecField) => ({ ...member, type: member.type.name });
  return {
    ...spec,
    functions: spec.functions.map((f) => ({
      ...f,
      inputs: f.inputs.map(field),
      output: f.output?.name ?? null,
    })),
    structs: spec.structs.map((struct) => ({ ...struct, fields: struct.fields.map(field) })),
    unions: spec.unions.map((union) => ({
      ...union,
      cases: union.cases.map((member) => ({ ...member, types: member.types.map(({ name }) => name) })),
    })),
    events: spec.events.map(({ sortedData: _, ...event }) => ({ ...event, fields: event.fields.map(field) })),
  };
}

function sdkOutline(kind: keyof Spec, entry: SdkJson): unknown {
  const named = (member: SdkJson): Named => ({ name: text(member.name), doc: text(member.doc) });
  const field = (member: SdkJson) => ({ ...named(member), type: typeName(member.type) });
  switch (kind) {
    case 'functions':
      return {
        ...named(entry),
        inputs: entry.inputs.map(field),
        output: entry.outputs.map(typeName)[0] ?? null,
      };
    case 'structs':
      return { ...named(entry), fields: entry.fields.map(field) };
    case 'unions': {
      const cases = entry.cases.map((member: SdkJson) => ({
        ...named(member.void_v0 ?? member.tuple_v0),
        types: member.tuple_v0?.type.map(typeName) ?? [],
      }));
      return { ...named(entry), cases };
    }
    case 'events':
      return {
        ...named(entry),
        prefixTopics: entry.prefix_topics.map(text),
        fields: entry.params.map((param: SdkJson) => ({
          ...field(param),
          location: param.location.replace('_list', ''),
        })),
        dataFormat: entry.data_format.replace('_value', ''),
      };
    default:
      return {
        ...named(entry),
        cases: entry.cases.map((member: SdkJson) => ({ ...named(member), value: member.value })),
      };
  }
}

function typeName(type: SdkJson): string {
  if (type === 'void') return '()';
  if (typeof type === 'string') {
    if (/^(bool|[ui](32|64|128))$/.test(type)) return type;
    return type.replace(/(?:^|_)(.)/g, (_, letter: string) => letter.toUpperCase());
  }
  if (type.option) return `Option<${typeName(type.option.value_type)}>`;
  if (type.result) return `Result<${typeName(type.result.ok_type)}, ${typeName(type.result.error_type)}>`;
  if (type.vec) return `Vec<${typeName(type.vec.element_type)}>`;
  if (type.map) return `Map<${typeName(type.map.key_type)}, ${typeName(type.map.value_type)}>`;
  if (type.bytes_n) return `BytesN<${type.bytes_n.n}>`;
  if (type.udt) return text(type.udt.name);
  const elements = type.tuple.value_types.map(typeName);
  return `(${elements.join(', ')}${elements.length === 1 ? ',' : ''})`;
}

function text(escaped: string): string {
  const letters: Record<string, string> = { '0': '\0', t: '\t', n: '\n', r: '\r', '\\': '\\' };
  const bytes = escaped.replace(
    /\\(x..|.)/g,
    (_, code: string) => letters[code] ?? String.fromCharCode(parseInt(code.slice(1), 16)),
  );
  return Buffer.from(bytes, 'latin1').toString();
}
