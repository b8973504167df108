import type { FieldPolicy, InMemoryCacheConfig, StoreObject, TypePolicies } from '@apollo/client/cache';
import { PAGED_FIELDS, POSSIBLE_TYPES } from './generated/schema-facts.ts';
import { globalKeyOf } from './identity.ts';
import { type Arguments, type CachedPage, chain, continues, join, listArguments } from './pages.ts';

type Page = CachedPage<StoreObject>;

function samePage(a: Arguments, b: Arguments): boolean {
  return ['first', 'after', 'last', 'before'].every((name) => (a[name] ?? null) === (b[name] ?? null));
}

/** The policy of a paged field: a query shows its own page, and those that `fetchMore` has added to it. */
export const apolloPages: FieldPolicy<Page[], Page, Omit<Page, 'args'>> = {
  keyArgs: (args) => listArguments(args),
  merge(pages = [], incoming, { args }) {
    const page = { ...incoming, args: args ?? {} };
    return [...pages.filter((other) => !samePage(other.args, page.args)), page];
  },
  read(pages = [], { args, readField }) {
    const own = pages.find((page) => samePage(page.args, args ?? {}));
    if (!own) return undefined;
    const asked = chain(own, pages, (page, next) =>
      continues(page, next, (item, name) => readField(name, item)),
    );
    return asked.length === 1 ? own : { ...own, ...join(asked) };
  },
};

function pagePolicies(): TypePolicies {
  return Object.fromEntries(
    Object.entries(PAGED_FIELDS).map(([type, fields]) => [
      type,
      { fields: Object.fromEntries(fields.map((field) => [field, apolloPages])) },
    ]),
  );
}

/** Options for Apollo's `InMemoryCache`. */
export const apolloCache: InMemoryCacheConfig = {
  possibleTypes: POSSIBLE_TYPES,
  dataIdFromObject: (object) => (object.__typename ? globalKeyOf(object.__typename, object) : undefined),
  typePolicies: {
    ...pagePolicies(),
    // Apollo replaces an object with no id, and fetches the other query again. These two never change.
    TradeSides: { merge: true },
    LiquidityPoolSnapshot: { merge: true },
  },
};
