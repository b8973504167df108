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

/** For a balance's own entry, in which core has made every relative time absolute. */
export function holdsAt(predicate: PredicateJson, time: number): boolean {
  const { and, or, not, absBeforeEpoch, unconditional = false } = predicate;
  if (and) return and.every((part) => holdsAt(part, time));
  if (or) return or.some((part) => holdsAt(part, time));
  if (not) return !holdsAt(not, time);
  return absBeforeEpoch === undefined ? unconditional : BigInt(time) < BigInt(absBeforeEpoch);
}
