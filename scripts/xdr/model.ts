// The SDK's XDR schemas, copied into plain data that the overlay can extend and the emitter can walk.
import * as sdk from '@stellar/stellar-sdk/xdr';

export type Type =
  | { kind: 'int32' | 'uint32' | 'int64' | 'uint64' | 'bool' }
  | { kind: 'opaque'; length: number }
  | { kind: 'varOpaque' | 'string'; maxLength: number }
  | { kind: 'array'; element: Type; maxLength: number }
  | { kind: 'fixedArray'; element: Type; length: number }
  | { kind: 'option'; element: Type }
  | { kind: 'named'; name: string };

export interface Arm {
  label: string | number;
  discriminant: number;
  type: Type | null;
}

export type Definition =
  | { kind: 'struct'; fields: [name: string, type: Type][] }
  | { kind: 'enum'; members: [value: number, name: string][] }
  | { kind: 'union'; switchName: string; arms: Arm[] }
  | { kind: 'alias'; type: Type };

export type Model = Map<string, Definition>;

/** What the SDK's schema objects hold; it publishes no types for walking them. */
interface SdkSchema {
  kind: string;
  name: string;
  length: number;
  maxLength: number;
  element: SdkSchema;
  entries: [string, SdkSchema][];
  nameByValue: Map<number, string>;
  switchOn: SdkSchema;
  cases: { name: string; discriminant: number; arm: { kind: string; schema: SdkSchema } }[];
  getSchema(): SdkSchema;
}

const ROOTS = [
  'LedgerCloseMetaBatch',
  'TransactionResultSet',
  'BucketEntry',
  'HotArchiveBucketEntry',
  'HashIdPreimage',
  'ScSpecEntry',
  'ScMetaEntry',
  'ScEnvMetaEntry',
];

export function named(name: string): Type {
  return { kind: 'named', name };
}

export function loadModel(): Model {
  const model: Model = new Map();

  function define(name: string, build: () => Definition): Type {
    if (!model.has(name)) {
      model.set(name, { kind: 'struct', fields: [] });
      model.set(name, build());
    }
    return named(name);
  }

  function convert(schema: SdkSchema): Type {
    const { kind, name, length, maxLength } = schema;
    switch (kind) {
      case 'lazy':
        return convert(schema.getSchema());
      case 'struct':
        return define(name, () => ({
          kind,
          fields: schema.entries.map(([key, type]) => [key, convert(type)]),
        }));
      case 'enum':
        return define(name, () => ({ kind, members: [...schema.nameByValue] }));
      case 'union': {
        const byEnum = convert(schema.switchOn).kind === 'named';
        return define(name, () => ({
          kind,
          switchName: byEnum ? schema.switchOn.name : `${name} version`,
          arms: schema.cases.map(({ name: label, discriminant, arm }) => ({
            label: byEnum ? label : discriminant,
            discriminant,
            type: arm.kind === 'void' ? null : convert(arm.schema),
          })),
        }));
      }
      case 'opaque':
        return name === 'ContractId' || name === 'PoolId'
          ? define(name, () => ({ kind: 'alias', type: { kind, length } }))
          : { kind, length };
      case 'varOpaque':
      case 'string':
        return { kind, maxLength };
      case 'array':
        return { kind, element: convert(schema.element), maxLength };
      case 'fixedArray':
        return { kind, element: convert(schema.element), length };
      case 'option':
        return { kind, element: convert(schema.element) };
      case 'int32':
      case 'uint32':
      case 'int64':
      case 'uint64':
      case 'bool':
        return { kind };
      default:
        throw new Error(`The SDK has a kind of schema that the generator does not know: ${kind}`);
    }
  }

  const exported = sdk as unknown as Record<string, { schema: SdkSchema }>;
  for (const root of ROOTS) convert(exported[root]!.schema);
  return model;
}

export function definitionOf<Kind extends Definition['kind']>(
  model: Model,
  name: string,
  kind: Kind,
): Extract<Definition, { kind: Kind }> {
  const definition = model.get(name);
  if (definition?.kind !== kind) throw new Error(`The SDK no longer has the ${kind} ${name}`);
  return definition as Extract<Definition, { kind: Kind }>;
}
