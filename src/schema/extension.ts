import type { GraphQLSchema } from 'graphql';
import { getRefFromModel } from '@pothos/plugin-prisma';
import { builder } from './builder.ts';
import { buildSchema } from './schema.ts';

export type Builder = typeof builder;

/** A copy that is deep in maps, sets and lists, and shares what they hold. */
function copyOf(value: unknown): unknown {
  if (value instanceof Map) return new Map([...value].map(([key, inner]) => [key, copyOf(inner)]));
  if (value instanceof Set) return new Set(value);
  return Array.isArray(value) ? [...value] : value;
}

/**
 * The schema with one gateway's own types and fields. A process has one builder and may have several gateways,
 * and Pothos cannot copy a builder, so what `extend` adds to its store is taken out again.
 */
export function buildExtendedSchema(extend: (builder: Builder) => void): GraphQLSchema {
  const store = builder.configStore;
  // The first build adds GraphQL's own scalars and collects the fields, which must outlast this call.
  if (!store.hasImplementation('Int')) buildSchema();
  const before = { ...(store as object) };
  // While it is pending, types may refer to ones that are defined later.
  Object.assign(
    store,
    Object.fromEntries(Object.entries(before).map(([name, value]) => [name, copyOf(value)])),
    { pending: true },
  );
  try {
    // The Prisma plugin remembers the type of each model by builder, outside the store.
    const own = Object.create(builder) as Builder;
    for (const { name, extensions, pothosOptions, kind } of store.typeConfigs.values()) {
      const model = extensions?.pothosPrismaModel;
      if (typeof model !== 'string' || 'variant' in pothosOptions) continue;
      store.associateParamWithRef(
        getRefFromModel(model, own, kind === 'Interface' ? 'interface' : 'object'),
        name,
      );
    }
    extend(own);
    return buildSchema();
  } finally {
    Object.assign(store, before);
  }
}
