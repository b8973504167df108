// What a contract's functions say about its being a token.
import { findNamed, remembered, type Spec } from './spec.ts';

function has(spec: Spec, name: string): boolean {
  return findNamed(spec.functions, name) !== undefined;
}

/** SEP-50's `owner_of`. A token that has decimals as well is fungible. */
export function isCollectionSpec(spec: Spec | null): boolean {
  return spec !== null && has(spec, 'owner_of') && !has(spec, 'decimals');
}

/** The part of SEP-41 that every token has. A vault or a lender may have `balance` alone. */
export function isTokenSpec(spec: Spec | null): boolean {
  if (spec === null || isCollectionSpec(spec) || !has(spec, 'balance') || !has(spec, 'transfer'))
    return false;
  return has(spec, 'decimals') || has(spec, 'symbol') || has(spec, 'allowance');
}

const SCALING = /scaled|rebas|shares_balance|balance_shares|with_index|multiplier/;

/** Whether it names a stored figure apart from its `balance`, as rebasing and interest-bearing tokens do. */
export const scalesBalances = remembered((spec: Spec) =>
  spec.functions.some(({ name }) => SCALING.test(name)),
);
