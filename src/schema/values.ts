// Small value types that several subjects share.
import type { Fraction } from '../stellar/amount.ts';
import type { AssetId } from '../stellar/asset.ts';
import type { ClaimantJson, PredicateJson } from '../stellar/claim-predicate.ts';
import { scValToPlain } from '../stellar/scval.ts';
import { scValToJson } from '../stellar/sep51.ts';
import { snakeCase } from '../stellar/text.ts';
import * as xdr from '../stellar/xdr.ts';
import { builder } from './builder.ts';
import { Account, Asset } from './handles.ts';

export const Price = builder.objectRef<Fraction>('Price').implement({
  description: 'An exact price, as a fraction.',
  fields: (t) => ({
    n: t.expose('n', { type: 'BigInt', description: 'The numerator.' }),
    d: t.expose('d', { type: 'BigInt', description: 'The denominator.' }),
  }),
});

export const AssetAmount = builder
  .objectRef<{ asset: AssetId; amount: bigint | string }>('AssetAmount')
  .implement({
    description: 'An amount of a classic asset.',
    fields: (t) => ({
      asset: t.expose('asset', { type: Asset, description: 'The asset.' }),
      amount: t.expose('amount', { type: 'Amount', description: 'How much of it.' }),
    }),
  });

const LAST_DATE = 253_402_300_799;

export const ClaimPredicate = builder.objectRef<PredicateJson>('ClaimPredicate').implement({
  description: 'When a claimable balance may be claimed. The fields of the other forms are null.',
});

builder.objectFields(ClaimPredicate, (t) => ({
  unconditional: t.exposeBoolean('unconditional', { nullable: true, description: 'True if at any time.' }),
  and: t.expose('and', { type: [ClaimPredicate], nullable: true, description: 'When both of these hold.' }),
  or: t.expose('or', { type: [ClaimPredicate], nullable: true, description: 'When either of these holds.' }),
  not: t.expose('not', { type: ClaimPredicate, nullable: true, description: 'When this does not hold.' }),
  absBefore: t.field({
    type: 'DateTime',
    nullable: true,
    description: '`absBeforeEpoch` as a time; also null if that is outside the years 1970 to 9999.',
    resolve: ({ absBeforeEpoch }) => {
      const seconds = Number(absBeforeEpoch);
      return seconds >= 0 && seconds <= LAST_DATE ? seconds : null;
    },
  }),
  absBeforeEpoch: t.expose('absBeforeEpoch', {
    type: 'BigInt',
    nullable: true,
    description: 'Before this time, in Unix seconds.',
  }),
  relBefore: t.expose('relBefore', {
    type: 'BigInt',
    nullable: true,
    description: "Within this many seconds of the balance's creation.",
  }),
  json: t.field({
    type: 'JSON',
    description: 'The whole predicate, to any depth, under the names of these fields.',
    resolve: (predicate) => predicate,
  }),
}));

export const Claimant = builder.objectRef<ClaimantJson>('Claimant').implement({
  description: 'Who may claim a claimable balance, and when.',
  fields: (t) => ({
    destination: t.expose('destination', { type: Account, description: 'The account that may claim.' }),
    predicate: t.expose('predicate', { type: ClaimPredicate, description: 'When it may.' }),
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
