import type { FieldRef } from '@pothos/core';
import { findAssetMetadata } from '../resolvers/asset-metadata.ts';
import {
  assetDisplay,
  contractDisplay,
  displayOf,
  type TokenDisplay as Display,
} from '../resolvers/token-display.ts';
import type { Address } from '../stellar/address.ts';
import type { AssetId } from '../stellar/asset.ts';
import { builder, type ObjectFields, type Types } from './builder.ts';
import { Asset, Contract } from './handles.ts';
import { Transfer } from './history/transfers.ts';
import { answersOf } from './soroban/token-parts.ts';

export const TokenDisplay = builder.objectRef<Display>('TokenDisplay').implement({
  description: 'How to show a token, classic or not. Anybody can issue one under any symbol and name.',
  fields: (t) => ({
    symbol: t.exposeString('symbol', {
      nullable: true,
      description: "`XLM`, an asset's code, or a contract's symbol; null if a contract's is unknown.",
    }),
    name: t.string({
      nullable: true,
      description:
        "An asset's `metadata.name` or else its code, or a contract's name; null if a contract's is unknown.",
      resolve: async ({ asset, name }, _, { session }) =>
        (asset && (await findAssetMetadata(session, asset))?.name) ?? name,
    }),
    decimals: t.exposeInt('decimals', {
      nullable: true,
      description: "The decimal places of its amounts: 7 for an asset; null if a contract's are unknown.",
    }),
    logo: t.string({
      nullable: true,
      description: "An asset's `metadata.logo`; otherwise null.",
      resolve: async ({ asset }, _, { session }) => asset && (await findAssetMetadata(session, asset))?.logo,
    }),
    asset: t.expose('asset', {
      type: Asset,
      nullable: true,
      description: 'The classic asset; null for any other token.',
    }),
  }),
});

export function displayField<Parent extends { token: Address; asset?: AssetId | null }>(
  t: ObjectFields<Parent>,
): FieldRef<Types> {
  return t.field({
    type: TokenDisplay,
    description: 'How to show its token.',
    resolve: (parent, _, { session, gateway }) => displayOf(session, () => answersOf(gateway), parent),
  });
}

builder.objectField(Transfer, 'display', displayField);

builder.objectField(Asset, 'display', (t) =>
  t.field({ type: TokenDisplay, description: 'How to show it.', resolve: assetDisplay }),
);

builder.objectField(Contract, 'display', (t) =>
  t.field({
    type: TokenDisplay,
    nullable: true,
    description:
      "How to show it as a token, also for an asset's contract that is not deployed; null if it is not known to be one.",
    resolve: (contract, _, { session, gateway }) => contractDisplay(session, answersOf(gateway), contract),
  }),
);
