// Small value types that several subjects share.
import type { AssetAmount as AssetAmountValue } from '../normalize/effects/effect.ts';
import { hexId } from '../stellar/address.ts';
import { formatPrice, type Fraction } from '../stellar/amount.ts';
import { scValToPlain } from '../stellar/scval.ts';
import { scValToJson } from '../stellar/sep51.ts';
import { snakeCase } from '../stellar/text.ts';
import * as xdr from '../stellar/xdr.ts';
import { builder } from './builder.ts';
import { addFields, field, type Fields, objectType, optional } from './fields.ts';
import { Account, Asset } from './handles.ts';

export const Price = objectType<Fraction>('Price', 'An exact price, as a fraction.', {
  n: field('BigInt', 'The numerator.', ({ n }) => n),
  d: field('BigInt', 'The denominator.', ({ d }) => d),
});

/** Horizon's two forms of a price: `price`, rounded, and `priceR`, exact. */
export function priceFields<Parent>(
  name: string,
  description: string,
  priceOf: (parent: Parent) => Fraction,
): Fields<Parent> {
  return {
    [name]: field('Decimal', `${description} Rounded to seven places.`, (parent) =>
      formatPrice(priceOf(parent)),
    ),
    [`${name}R`]: field(Price, `\`${name}\` as an exact fraction.`, priceOf),
  };
}

export const AssetAmount = objectType<AssetAmountValue>('AssetAmount', 'An amount of a classic asset.', {
  asset: field(Asset, 'The asset.', ({ asset }) => asset),
  amount: field('Amount', 'How much of it.', ({ amount }) => amount),
});

/** The fields of a pool that are the same in its current state and in an effect's record of it. */
export function poolFields<Parent>(poolOf: (parent: Parent) => xdr.LiquidityPoolEntry): Fields<Parent> {
  const body = (parent: Parent): xdr.LiquidityPoolEntryConstantProduct => poolOf(parent).body.value;
  return {
    id: field('ID', "Horizon's id of the pool, in hex.", (parent) => hexId(poolOf(parent).liquidityPoolId)),
    address: field('Address', "The pool's L… address.", (parent) => poolOf(parent).liquidityPoolId),
    type: field('String', 'The formula of the pool: `constant_product`.', () => 'constant_product'),
    feeBp: field(
      'Int',
      'The fee on a swap, in hundredths of a percent.',
      (parent) => body(parent).params.fee,
    ),
    totalTrustlines: field(
      'BigInt',
      'How many accounts can hold its shares.',
      (parent) => body(parent).poolSharesTrustLineCount,
    ),
    totalShares: field('Amount', 'The shares in existence.', (parent) => body(parent).totalPoolShares),
    reserves: field([AssetAmount], "The two assets, in the protocol's order.", (parent) => {
      const { params, reserveA, reserveB } = body(parent);
      return [
        { asset: params.assetA, amount: reserveA },
        { asset: params.assetB, amount: reserveB },
      ];
    }),
  };
}

/** Early protocols took any 32-bit number as a weight or a threshold, which can be more than an `Int` holds. */
export function asWeight(value: number | null | undefined): number | null {
  return value === null || value === undefined ? null : Math.min(value, 2 ** 31 - 1);
}

const LAST_DATE = 253_402_300_799n;

export const ClaimPredicate = builder.objectRef<xdr.ClaimPredicate>('ClaimPredicate').implement({
  description: 'When a claimable balance may be claimed. The fields of the other forms are null.',
});

function predicateToJson(predicate: xdr.ClaimPredicate | null): PredicateJson {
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

type PredicateJson = { [form: string]: PredicateJson | PredicateJson[] | string | true };

addFields(ClaimPredicate, {
  unconditional: optional(
    'Boolean',
    'True if at any time.',
    ({ type }) => type === 'claimPredicateUnconditional' || null,
  ),
  and: optional([ClaimPredicate], 'When both of these hold.', (p) =>
    p.type === 'claimPredicateAnd' ? p.value : null,
  ),
  or: optional([ClaimPredicate], 'When either of these holds.', (p) =>
    p.type === 'claimPredicateOr' ? p.value : null,
  ),
  not: optional(ClaimPredicate, 'When this does not hold.', (p) =>
    p.type === 'claimPredicateNot' ? p.value : null,
  ),
  absBefore: optional(
    'DateTime',
    '`absBeforeEpoch` as a time; also null if that is outside the years 1970 to 9999.',
    (p) =>
      p.type === 'claimPredicateBeforeAbsoluteTime' && p.value >= 0n && p.value <= LAST_DATE
        ? Number(p.value)
        : null,
  ),
  absBeforeEpoch: optional('BigInt', 'Before this time, in Unix seconds.', (p) =>
    p.type === 'claimPredicateBeforeAbsoluteTime' ? p.value : null,
  ),
  relBefore: optional('BigInt', "Within this many seconds of the balance's creation.", (p) =>
    p.type === 'claimPredicateBeforeRelativeTime' ? p.value : null,
  ),
  json: field('JSON', 'The whole predicate, to any depth, under the names of these fields.', predicateToJson),
});

export const Claimant = objectType<xdr.Claimant>('Claimant', 'Who may claim a claimable balance, and when.', {
  destination: field(Account, 'The account that may claim.', ({ value }) => value.destination),
  predicate: field(ClaimPredicate, 'When it may.', ({ value }) => value.predicate),
});

export type ScValue = xdr.ScVal | xdr.Encoded<xdr.ScVal>;

function decoded(value: ScValue): xdr.ScVal {
  return value instanceof xdr.Encoded ? value.value : value;
}

const typeNames = new Map<xdr.ScValType, string>();

function typeName({ type }: xdr.ScVal): string {
  if (!typeNames.has(type)) typeNames.set(type, snakeCase(type.slice('scv'.length)));
  return typeNames.get(type)!;
}

export const ScVal = objectType<ScValue>('ScVal', 'A value of a smart contract.', {
  type: field(
    'String',
    'Its type as SEP-51 names it, such as `symbol`, `address`, `i128` or `map`.',
    (value) => typeName(decoded(value)),
  ),
  xdr: field('Base64', 'Its XDR.', (value) =>
    value instanceof xdr.Encoded ? value : xdr.encode(xdr.ScVal, value),
  ),
  json: field('JSON', 'SEP-51 JSON, which loses nothing.', (value) => scValToJson(decoded(value))),
  value: optional(
    'JSON',
    'Plain JSON, as `scValToNative` would read it, with wide integers as strings and bytes as hex. Null for void.',
    (value) => scValToPlain(decoded(value)),
  ),
});
