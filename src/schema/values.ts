// Small value types that several subjects share.
import type { AssetAmount as AssetAmountValue } from '../normalize/effects/effect.ts';
import { hexId } from '../stellar/address.ts';
import { formatPrice, type Fraction } from '../stellar/amount.ts';
import { predicateToJson } from '../stellar/claim-predicate.ts';
import { scValToPlain } from '../stellar/scval.ts';
import { scValToJson } from '../stellar/sep51.ts';
import { snakeCase } from '../stellar/text.ts';
import * as xdr from '../stellar/xdr.ts';
import { builder } from './builder.ts';
import { field, type Fields } from './fields.ts';
import { Account, Asset } from './handles.ts';

export const Price = builder.objectRef<Fraction>('Price').implement({
  description: 'An exact price, as a fraction.',
  fields: (t) => ({
    n: t.expose('n', { type: 'BigInt', description: 'The numerator.' }),
    d: t.expose('d', { type: 'BigInt', description: 'The denominator.' }),
  }),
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

export const AssetAmount = builder.objectRef<AssetAmountValue>('AssetAmount').implement({
  description: 'An amount of a classic asset.',
  fields: (t) => ({
    asset: t.expose('asset', { type: Asset, description: 'The asset.' }),
    amount: t.expose('amount', { type: 'Amount', description: 'How much of it.' }),
  }),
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

builder.objectFields(ClaimPredicate, (t) => ({
  unconditional: t.boolean({
    nullable: true,
    description: 'True if at any time.',
    resolve: ({ type }) => type === 'claimPredicateUnconditional' || null,
  }),
  and: t.field({
    type: [ClaimPredicate],
    nullable: true,
    description: 'When both of these hold.',
    resolve: (p) => (p.type === 'claimPredicateAnd' ? p.value : null),
  }),
  or: t.field({
    type: [ClaimPredicate],
    nullable: true,
    description: 'When either of these holds.',
    resolve: (p) => (p.type === 'claimPredicateOr' ? p.value : null),
  }),
  not: t.field({
    type: ClaimPredicate,
    nullable: true,
    description: 'When this does not hold.',
    resolve: (p) => (p.type === 'claimPredicateNot' ? p.value : null),
  }),
  absBefore: t.field({
    type: 'DateTime',
    nullable: true,
    description: '`absBeforeEpoch` as a time; also null if that is outside the years 1970 to 9999.',
    resolve: (p) =>
      p.type === 'claimPredicateBeforeAbsoluteTime' && p.value >= 0n && p.value <= LAST_DATE
        ? Number(p.value)
        : null,
  }),
  absBeforeEpoch: t.field({
    type: 'BigInt',
    nullable: true,
    description: 'Before this time, in Unix seconds.',
    resolve: (p) => (p.type === 'claimPredicateBeforeAbsoluteTime' ? p.value : null),
  }),
  relBefore: t.field({
    type: 'BigInt',
    nullable: true,
    description: "Within this many seconds of the balance's creation.",
    resolve: (p) => (p.type === 'claimPredicateBeforeRelativeTime' ? p.value : null),
  }),
  json: t.field({
    type: 'JSON',
    description: 'The whole predicate, to any depth, under the names of these fields.',
    resolve: predicateToJson,
  }),
}));

export const Claimant = builder.objectRef<xdr.Claimant>('Claimant').implement({
  description: 'Who may claim a claimable balance, and when.',
  fields: (t) => ({
    destination: t.field({
      type: Account,
      description: 'The account that may claim.',
      resolve: ({ value }) => value.destination,
    }),
    predicate: t.field({
      type: ClaimPredicate,
      description: 'When it may.',
      resolve: ({ value }) => value.predicate,
    }),
  }),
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

export const ScVal = builder.objectRef<ScValue>('ScVal').implement({
  description: 'A value of a smart contract.',
  fields: (t) => ({
    type: t.string({
      description: 'Its type as SEP-51 names it, such as `symbol`, `address`, `i128` or `map`.',
      resolve: (value) => typeName(decoded(value)),
    }),
    xdr: t.field({
      type: 'Base64',
      description: 'Its XDR.',
      resolve: (value) => (value instanceof xdr.Encoded ? value : xdr.encode(xdr.ScVal, value)),
    }),
    json: t.field({
      type: 'JSON',
      description: 'SEP-51 JSON, which loses nothing.',
      resolve: (value) => scValToJson(decoded(value)),
    }),
    value: t.field({
      type: 'JSON',
      nullable: true,
      description:
        'Plain JSON, as `scValToNative` would read it, with wide integers as strings and bytes as hex. Null for void.',
      resolve: (value) => scValToPlain(decoded(value)),
    }),
  }),
});
