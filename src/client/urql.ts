import type {
  Cache,
  CacheExchangeOpts,
  Data,
  KeyingConfig,
  Resolver,
  ResolverConfig,
} from '@urql/exchange-graphcache';
import { PAGED_FIELDS, POSSIBLE_TYPES } from './generated/schema-facts.ts';
import { keyOf } from './identity.ts';
import { type Arguments, type CachedPage, chain, continues, join, listArguments } from './pages.ts';

const PAGE_INFO = ['hasNextPage', 'hasPreviousPage', 'startCursor', 'endCursor'];

function pageAt(cache: Cache, key: string, args: Arguments): CachedPage<string> {
  const info = cache.resolve(key, 'pageInfo') as string | undefined;
  return {
    args,
    nodes: cache.resolve(key, 'nodes') as string[] | undefined,
    edges: cache.resolve(key, 'edges') as string[] | undefined,
    pageInfo: info
      ? Object.fromEntries(PAGE_INFO.map((name) => [name, cache.resolve(info, name)]))
      : undefined,
  };
}

/** The resolver of a paged field: a query shows its own page, after those that led to it. */
export const urqlPages: Resolver = (_, args, cache, { parentKey, fieldName }) => {
  // A field with no arguments is stored under its bare name, though a resolver is given `{}`.
  const key = cache.resolve(parentKey, fieldName, Object.keys(args).length > 0 ? args : null) as
    string | null | undefined;
  if (!key || !(args.after || args.before)) return key;
  const listOf = (given: Data | typeof args | null): string | null =>
    cache.keyOfField(
      fieldName,
      Object.fromEntries(listArguments(given).map((name) => [name, given![name]!])) as typeof args,
    );
  const list = listOf(args);
  const pages = cache
    .inspectFields(parentKey)
    .filter((field) => field.fieldName === fieldName && listOf(field.arguments) === list)
    .flatMap((field) => {
      const other = cache.resolve(parentKey, field.fieldKey) as string | null | undefined;
      return other && other !== key ? pageAt(cache, other, field.arguments ?? {}) : [];
    });
  const asked = chain(pageAt(cache, key, args), pages, (page, earlier) =>
    continues(earlier, page, (item, name) => cache.resolve(item, name)),
  ).reverse();
  if (asked.length === 1) return key;
  return { __typename: cache.resolve(key, '__typename'), ...join(asked) } as Data;
};

function pageResolvers(): ResolverConfig {
  const resolvers: Record<string, Record<string, Resolver>> = {};
  for (const [base, fields] of Object.entries(PAGED_FIELDS))
    for (const type of POSSIBLE_TYPES[base] ?? [base])
      for (const field of fields) (resolvers[type] ??= {})[field] = urqlPages;
  return resolvers;
}

/** Options for Graphcache's `cacheExchange`. */
export const urqlCache: CacheExchangeOpts = {
  // Graphcache wants a function for each type, and a gateway may have types of its own.
  keys: new Proxy<KeyingConfig>({}, { get: (_, typename) => (data: Data) => keyOf(String(typename), data) }),
  possibleTypes: POSSIBLE_TYPES,
  resolvers: pageResolvers(),
};
