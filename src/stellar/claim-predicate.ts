import type * as xdr from './xdr.ts';

export type PredicateJson = { [form: string]: PredicateJson | PredicateJson[] | string | true };

export function predicateToJson(predicate: xdr.ClaimPredicate | null): PredicateJson {
  switch (predicate?.type) {
    case 'claimPredicateAnd':
      return { and: predicate.value.map(predicateToJson) };
    case 'claimPredicateOr':
      return { or: predicate.value.map(predicateToJson) };
    case 'claimPredicateNot':
      return { not: predicateToJson(predicate.value) };
    case 'claimPredicateBeforeAbsoluteTime':
      return { absBeforeEpoch: predicate.value.toString() };
    case 'claimPredicateBeforeRelativeTime':
      return { relBefore: predicate.value.toString() };
    default:
      return { unconditional: true };
  }
}
