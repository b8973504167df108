// Accounts, assets and contracts are handles: history outlives state, so any valid id has one.
import type { FieldMap } from '@pothos/core';
import { RequestError } from '../runtime/request-error.ts';
import { type Address, ifMuxed, muxedId, unmuxed, withBalanceOfSameId } from '../stellar/address.ts';
import { assetCode, type AssetId, assetIssuer, assetType } from '../stellar/asset.ts';
import { builder, type ObjectFields, type Types } from './builder.ts';
import { enumType } from './enums.ts';

export const Account = builder.objectRef<Address>('Account').implement({
  description:
    'An account, whether or not it exists now. A muxed one has its own history and the state of the account behind it.',
  fields: (t) => ({
    id: t.field({
      type: 'Address',
      description: "The account's address. It costs no read.",
      resolve: (address) => address,
    }),
  }),
});

export const Contract = builder.objectRef<Address>('Contract').implement({
  description: 'A contract, whether or not it is deployed.',
  fields: (t) => ({
    id: t.field({
      type: 'Address',
      description: "The contract's address. It costs no read.",
      resolve: (address) => address,
    }),
  }),
});

const AssetType = enumType('AssetType', 'The forms of a classic asset.', {
  native: 'XLM.',
  credit_alphanum4: 'An issued asset with a code of 1 to 4 characters.',
  credit_alphanum12: 'An issued asset with a code of 5 to 12 characters.',
});

export const Asset = builder.objectRef<AssetId>('Asset').implement({
  description: 'A classic asset, whether or not anybody holds it.',
  fields: (t) => ({
    id: t.field({
      type: 'AssetId',
      description: '`native` or `CODE:ISSUER`. It costs no read.',
      resolve: (asset) => asset,
    }),
    type: t.field({ type: AssetType, description: 'The form of the asset.', resolve: assetType }),
    code: t.string({ nullable: true, description: 'The code; null for XLM.', resolve: assetCode }),
    issuer: t.field({
      type: Account,
      nullable: true,
      description: 'The issuer; null for XLM.',
      resolve: assetIssuer,
    }),
    contractId: t.field({
      type: 'Address',
      description: "The address of the asset's contract, deployed or not.",
      resolve: (asset, _, { session }) => session.network.assetContract(asset),
    }),
    contract: t.field({
      type: Contract,
      description: "The asset's contract, deployed or not.",
      resolve: (asset, _, { session }) => session.network.assetContract(asset),
    }),
  }),
});

/** Horizon's three fields for an account that may be muxed: `from`, `fromMuxed` and `fromMuxedId`. */
export function muxedAccountFields<Parent>(
  t: ObjectFields<Parent> | PothosSchemaTypes.InterfaceFieldBuilder<Types, Parent>,
  name: string,
  description: string,
  addressOf: (parent: Parent) => Address | null,
  { nullable = false, muxedName = name } = {},
): FieldMap {
  const fields = t as ObjectFields<Parent>;
  return {
    [name]: fields.field({
      type: Account,
      nullable: nullable as true,
      description,
      resolve: (parent) => {
        const address = addressOf(parent);
        return address && unmuxed(address);
      },
    }),
    [`${muxedName}Muxed`]: fields.field({
      type: 'Address',
      nullable: true,
      description: `\`${name}\` as a muxed address; null unless it is one.`,
      resolve: (parent) => ifMuxed(addressOf(parent)),
    }),
    [`${muxedName}MuxedId`]: fields.field({
      type: 'BigInt',
      nullable: true,
      description: `The id in \`${muxedName}Muxed\`; null unless muxed.`,
      resolve: (parent) => {
        const address = addressOf(parent);
        return address && muxedId(address);
      },
    }),
  };
}

/** Refuses an address of the wrong kind, where null or an empty list would pass for an answer. */
export function expectAddress(address: Address, kinds: string, what: string): Address {
  const meant = withBalanceOfSameId(address).find((reading) => kinds.includes(reading[0]!));
  if (meant) return meant;
  // These may have been given in hex, and a strkey would then mean nothing to the reader.
  const given = 'LB'.includes(address[0]!) ? 'The id of a liquidity pool or a claimable balance' : address;
  throw new RequestError('BAD_USER_INPUT', `${given} is not the address of ${what}.`);
}

builder.queryFields((t) => ({
  account: t.field({
    type: Account,
    description: 'An account. Any valid address has one, with null state if it is gone or unknown.',
    args: { id: t.arg({ type: 'Address', required: true, description: 'A G… or M… address.' }) },
    resolve: (_, { id }) => expectAddress(id, 'GM', 'an account'),
  }),
  asset: t.field({
    type: Asset,
    description: 'A classic asset. Any valid id has one.',
    args: { id: t.arg({ type: 'AssetId', required: true, description: '`native` or `CODE:ISSUER`.' }) },
    resolve: (_, { id }) => id,
  }),
  contract: t.field({
    type: Contract,
    description: 'A contract. Any valid address has one, with null state if it is not deployed or unknown.',
    args: { id: t.arg({ type: 'Address', required: true, description: 'A C… address.' }) },
    resolve: (_, { id }) => expectAddress(id, 'C', 'a contract'),
  }),
}));
