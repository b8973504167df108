// The JSON Schema of a line, made from the GraphQL types that its selection passes through.
import {
  type FieldNode,
  getNullableType,
  type GraphQLCompositeType,
  type GraphQLNamedType,
  type GraphQLObjectType,
  type GraphQLOutputType,
  type GraphQLSchema,
  isAbstractType,
  isCompositeType,
  isEnumType,
  isListType,
  isNonNullType,
} from 'graphql';
import { collectSubfields } from 'graphql/execution/collectFields.js';
import { listOf } from '../schema/nodes/filters.ts';
import type { Shape } from '../schema/nodes/shape.ts';
import { lineHeader } from './lines.ts';

type JsonSchema = Record<string, unknown>;
type Selected = Pick<FieldNode, 'selectionSet'>;

/** Any other scalar is a string. */
const SCALARS: Record<string, JsonSchema> = {
  Int: { type: 'integer' },
  Float: { type: 'number' },
  Boolean: { type: 'boolean' },
  JSON: {},
  Hash: { type: 'string', pattern: '^[0-9a-f]{64}$' },
  Amount: { type: 'string', pattern: '^-?\\d+\\.\\d{7}$' },
  Decimal: { type: 'string', pattern: '^-?\\d+(\\.\\d+)?$' },
  BigInt: { type: 'string', pattern: '^-?\\d+$' },
  DateTime: { type: 'string', format: 'date-time' },
  Base64: { type: 'string', contentEncoding: 'base64' },
};

export function describeLines({ schema, kind, selectionSet }: Shape): JsonSchema {
  const header = Object.entries(lineHeader(kind)).map(([name, value]) => [name, { const: value }]);
  const node = schema.getType(listOf(kind).node.name) as GraphQLCompositeType;
  return {
    $schema: 'https://json-schema.org/draft/2020-12/schema',
    title: lineHeader(kind)._schema,
    description: node.description,
    ...describeObject(schema, node, [{ selectionSet }], Object.fromEntries(header) as JsonSchema),
  };
}

/** For an interface, what all its types share, and an alternative for each set of fields beyond that. */
function describeObject(
  schema: GraphQLSchema,
  type: GraphQLCompositeType,
  selected: readonly Selected[],
  header: JsonSchema = {},
): JsonSchema {
  const concrete = isAbstractType(type) ? schema.getPossibleTypes(type) : [type];
  const variants = concrete.map((variant) => ({
    title: variant.name,
    properties: describeFields(schema, variant, selected),
  }));
  const inAll = ([name, described]: [string, unknown]): boolean =>
    variants.every(({ properties }) => JSON.stringify(properties[name]) === JSON.stringify(described));
  const shared = { ...header, ...Object.fromEntries(Object.entries(variants[0]!.properties).filter(inAll)) };
  const alternatives = variants.map(({ title, properties }) => ({
    title,
    ...objectOf(Object.fromEntries(Object.entries(properties).filter(([name]) => !(name in shared)))),
  }));
  const differ = variants.some(({ properties }) => Object.keys(properties).some((name) => !(name in shared)));
  return { ...objectOf(shared), ...(differ && { anyOf: alternatives }) };
}

/** Other properties are allowed, since later releases may add fields. */
function objectOf(properties: JsonSchema): JsonSchema {
  return { type: 'object', properties, required: Object.keys(properties) };
}

function describeFields(
  schema: GraphQLSchema,
  type: GraphQLObjectType,
  selected: readonly Selected[],
): JsonSchema {
  const collected = collectSubfields(schema, {}, {}, type, selected as FieldNode[]);
  return Object.fromEntries(
    Array.from(collected, ([key, nodes]) => {
      const field = type.getFields()[nodes[0]!.name.value];
      if (!field) return [key, { const: type.name }];
      const own = field.name === 'type' && ownKind(type, field.type);
      return [
        key,
        own ? { const: own } : { description: field.description, ...describe(schema, field.type, nodes) },
      ];
    }),
  );
}

/** The `type` of a `PaymentOperation` is always PAYMENT, which is what tells the alternatives apart. */
function ownKind(variant: GraphQLObjectType, declared: GraphQLOutputType): string | undefined {
  const kinds = getNullableType(declared);
  const base = variant.getInterfaces().find((candidate) => 'type' in candidate.getFields());
  if (!base || !isEnumType(kinds)) return undefined;
  const named = (kind: string): string => (kind.replaceAll('_', '') + base.name).toLowerCase();
  return kinds.getValues().find(({ name }) => named(name) === variant.name.toLowerCase())?.name;
}

function describe(
  schema: GraphQLSchema,
  declared: GraphQLOutputType,
  selected: readonly Selected[],
): JsonSchema {
  const type = getNullableType(declared);
  const described = isListType(type)
    ? { type: 'array', items: describe(schema, type.ofType, selected) }
    : describeNamed(schema, type, selected);
  return isNonNullType(declared) ? described : { anyOf: [described, { type: 'null' }] };
}

function describeNamed(
  schema: GraphQLSchema,
  type: GraphQLNamedType,
  selected: readonly Selected[],
): JsonSchema {
  if (isCompositeType(type)) return describeObject(schema, type, selected);
  if (isEnumType(type)) return { type: 'string', enum: type.getValues().map(({ name }) => name) };
  return SCALARS[type.name] ?? { type: 'string' };
}
