import type { Address } from './address.ts';
import type * as xdr from './xdr.ts';

/** Exactly one field is present. */
export type PredicateJson = {
  unconditional?: true;
  and?: PredicateJson[];
  or?: PredicateJson[];
  not?: PredicateJson;
  absBeforeEpoch?: string;
  relBefore?: string;
};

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
    case 'claimPredicateUnconditional':
    case undefined:
      return { unconditional: true };
  }
}

export type ClaimantJson = { destination: Address; predicate: PredicateJson };

export function claimantToJson({ value }: xdr.Claimant): ClaimantJson {
  return { destination: value.destination, predicate: predicateToJson(value.predicate) };
}
