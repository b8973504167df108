// Prints, for each definition, its TypeScript type and functions that read, skip and write it.
import type { Definition, Model, Type } from './model.ts';
import { isEncoded, SCALARS } from './shapes.ts';

const PRIMITIVE_BYTES = { int32: 4, uint32: 4, int64: 8, uint64: 8 };
const HASH_BYTES = 32;

/** The size of a type whose every bit pattern is valid, which can be skipped unseen. */
function uncheckedSize(model: Model, type: Type): number | null {
  if (type.kind in PRIMITIVE_BYTES) return PRIMITIVE_BYTES[type.kind as keyof typeof PRIMITIVE_BYTES];
  if (type.kind === 'opaque') return type.length % 4 === 0 ? type.length : null;
  if (type.kind !== 'named') return null;
  const definition = model.get(type.name)!;
  if (definition.kind === 'alias') return uncheckedSize(model, definition.type);
  if (definition.kind !== 'struct') return null;
  const sizes = definition.fields.map(([, field]) => uncheckedSize(model, field));
  return sizes.every((size) => size !== null) ? sizes.reduce((sum, size) => sum + size, 0) : null;
}

function partsOf(definition: Definition): Type[] {
  if (definition.kind === 'struct') return definition.fields.map(([, type]) => type);
  if (definition.kind === 'union') return definition.arms.flatMap((arm) => arm.type ?? []);
  return definition.kind === 'alias' ? [definition.type] : [];
}

function containsItself(model: Model, name: string): boolean {
  const seen = new Set<string>();
  const reaches = (type: Type): boolean => {
    if ('element' in type) return reaches(type.element);
    if (type.kind !== 'named' || seen.has(type.name)) return false;
    seen.add(type.name);
    return type.name === name || partsOf(model.get(type.name)!).some(reaches);
  };
  return partsOf(model.get(name)!).some(reaches);
}

/** Code for the types that occur inside the definition `owner`. */
class Fragments {
  readonly model: Model;
  readonly owner: string;

  constructor(model: Model, owner: string) {
    this.model = model;
    this.owner = owner;
  }

  type(type: Type): string {
    switch (type.kind) {
      case 'int32':
      case 'uint32':
        return 'number';
      case 'int64':
      case 'uint64':
        return 'bigint';
      case 'bool':
        return 'boolean';
      case 'opaque':
        return type.length === HASH_BYTES ? 'Hash' : 'Buffer';
      case 'varOpaque':
        return 'Buffer';
      case 'string':
        return 'ByteString';
      case 'array':
      case 'fixedArray':
        return `Array<${this.type(type.element)}>`;
      case 'option':
        return `${this.type(type.element)} | null`;
      case 'named':
        return isEncoded(type.name, this.owner) ? `Encoded<${type.name}>` : type.name;
    }
  }

  read(type: Type): string {
    switch (type.kind) {
      case 'opaque':
        return type.length === HASH_BYTES ? 'r.hash()' : `r.opaque(${type.length})`;
      case 'varOpaque':
        return `r.opaque(r.length(${type.maxLength}, 1))`;
      case 'string':
        return `r.string(${type.maxLength})`;
      case 'array':
      case 'fixedArray':
        return `list(r, ${this.count(type)}, ${this.elementReader(type.element)})`;
      case 'option':
        return `r.bool() ? ${this.read(type.element)} : null`;
      case 'named':
        return isEncoded(type.name, this.owner) ? `Encoded.next(${type.name}, r)` : `read${type.name}(r)`;
      default:
        return `r.${type.kind}()`;
    }
  }

  elementReader(element: Type): string {
    const plain = element.kind === 'named' && !isEncoded(element.name, this.owner);
    return plain ? `read${element.name}` : `(r) => ${this.read(element)}`;
  }

  count(type: Extract<Type, { kind: 'array' | 'fixedArray' }>): string {
    return type.kind === 'array' ? `r.length(${type.maxLength}, 4)` : `${type.length}`;
  }

  skip(type: Type): string {
    const size = uncheckedSize(this.model, type);
    if (size !== null) return `r.take(${size});`;
    switch (type.kind) {
      case 'opaque':
        return `r.takePadded(${type.length});`;
      case 'varOpaque':
      case 'string':
        return `r.takePadded(r.length(${type.maxLength}, 1));`;
      case 'array':
      case 'fixedArray':
        return `for (let n = ${this.count(type)}; n > 0; n--) { ${this.skip(type.element)} }`;
      case 'option':
        return `if (r.bool()) { ${this.skip(type.element)} }`;
      case 'named':
        return `skip${type.name}(r);`;
      default:
        return `r.${type.kind}();`;
    }
  }

  write(type: Type, value: string, depth = 0): string {
    switch (type.kind) {
      case 'int32':
      case 'uint32':
        return `w.exact32(${value}, ${type.kind === 'int32'});`;
      case 'int64':
      case 'uint64':
        return `w.exactWide(${value}, 64, ${type.kind === 'int64'});`;
      case 'bool':
        return `w.int32(${value} ? 1 : 0);`;
      case 'opaque':
        return type.length === HASH_BYTES ? `w.hash(${value});` : `w.opaque(${value}, ${type.length});`;
      case 'varOpaque':
      case 'string':
        return `w.${type.kind}(${value}, ${type.maxLength});`;
      case 'array':
      case 'fixedArray': {
        const count =
          type.kind === 'array'
            ? `w.count(${value}.length, ${type.maxLength}); `
            : `if (${value}.length !== ${type.length}) invalid('${this.owner}'); `;
        return `${count}for (const e${depth} of ${value}) { ${this.write(type.element, `e${depth}`, depth + 1)} }`;
      }
      case 'option':
        return `if (${value} === null) w.int32(0); else { w.int32(1); ${this.write(type.element, value, depth)} }`;
      case 'named':
        return isEncoded(type.name, this.owner)
          ? `w.raw(${value}.bytes);`
          : `write${type.name}(w, ${value});`;
    }
  }
}

interface Bodies {
  type: string;
  read: string;
  skip: string;
  write: string;
}

function bodiesOf(name: string, definition: Definition, code: Fragments): Bodies {
  const each = <T>(items: T[], print: (item: T) => string, separator = ' '): string =>
    items.map(print).join(separator);
  switch (definition.kind) {
    case 'alias':
      return {
        type: code.type(definition.type),
        read: `return ${code.read(definition.type)};`,
        skip: code.skip(definition.type),
        write: code.write(definition.type, 'v'),
      };
    case 'struct': {
      const { fields } = definition;
      return {
        type: `{ ${each(fields, ([key, type]) => `${key}: ${code.type(type)};`)} }`,
        read: `return { ${each(fields, ([key, type]) => `${key}: ${code.read(type)},`)} };`,
        skip: each(fields, ([, type]) => code.skip(type)),
        write: each(fields, ([key, type]) => code.write(type, `v.${key}`)),
      };
    }
    case 'enum': {
      const { members } = definition;
      return {
        type: each(members, ([, label]) => `'${label}'`, ' | '),
        read: `switch (r.int32()) { ${each(members, ([n, label]) => `case ${n}: return '${label}';`)} default: return r.unknown('${name}'); }`,
        skip: `read${name}(r);`,
        write: `switch (v) { ${each(members, ([n, label]) => `case '${label}': return w.int32(${n});`)} default: invalid('${name}'); }`,
      };
    }
    case 'union': {
      const arms = definition.arms.map((arm) => ({ ...arm, tag: JSON.stringify(arm.label) }));
      const unknown = `r.unknown('${definition.switchName}')`;
      return {
        type: each(
          arms,
          ({ tag, type }) => `{ type: ${tag}; value${type ? `: ${code.type(type)}` : '?: undefined'} }`,
          ' | ',
        ),
        // Void arms get `value` too: one shape for all unions keeps property access fast.
        read: `switch (r.int32()) { ${each(arms, ({ discriminant, tag, type }) => `case ${discriminant}: return { type: ${tag}, value: ${type ? code.read(type) : 'undefined'} };`)} default: return ${unknown}; }`,
        skip: `switch (r.int32()) { ${each(arms, ({ discriminant, type }) => `case ${discriminant}: ${type ? code.skip(type) : ''} break;`)} default: ${unknown}; }`,
        write: `switch (v.type) { ${each(arms, ({ discriminant, tag, type }) => `case ${tag}: w.int32(${discriminant}); ${type ? code.write(type, 'v.value') : ''} break;`)} default: invalid('${name}'); }`,
      };
    }
  }
}

function emitDefinition(model: Model, name: string, definition: Definition): string {
  let { type, read, skip, write } = bodiesOf(name, definition, new Fragments(model, name));
  const scalar = SCALARS[name];
  if (scalar) {
    type = scalar;
    read = `return scalars.${name}.read(r);`;
    write = `scalars.${name}.write(w, v);`;
  } else if (containsItself(model, name) && name !== 'ScMapEntry' && name !== 'ScContractInstance') {
    // The two exceptions recur only through ScVal, which counts the depth for them.
    read = `r.descend(); try { ${read} } finally { r.depth--; }`;
    skip = `r.descend(); ${skip} r.depth--;`;
  }
  return `export type ${name} = ${type};
function read${name}(r: Reader): ${name} { ${read} }
function skip${name}(r: Reader): void { ${skip} }
function write${name}(w: Writer, v: ${name}): void { ${write} }
export const ${name}: Codec<${name}> = { read: read${name}, skip: skip${name}, write: write${name} };
`;
}

const PRELUDE = `// Generated by scripts/xdr/generate.ts from the XDR schemas of @stellar/stellar-sdk. Do not edit.
import type { ByteString } from '../text.ts';
import { type Codec, Encoded } from '../xdr/codec.ts';
import { type Reader, XdrError } from '../xdr/reader.ts';
import * as scalars from '../xdr/scalars.ts';
import type { Writer } from '../xdr/writer.ts';

/** 32 bytes in lower-case hex. */
export type Hash = string;

function list<T>(r: Reader, length: number, read: (r: Reader) => T): T[] {
  // Long lists grow as they are read: nested ones could each claim all of the remaining bytes.
  const items = new Array<T>(length <= 256 ? length : 0);
  for (let i = 0; i < length; i++) items[i] = read(r);
  return items;
}

function invalid(type: string): never {
  throw new XdrError(\`not a valid \${type}\`);
}
`;

export function emit(model: Model): string {
  return [PRELUDE, ...[...model].map(([name, definition]) => emitDefinition(model, name, definition))].join(
    '\n',
  );
}
