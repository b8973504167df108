import { brandWithType, type OutputType } from '@pothos/core';
import { findLedgerByHash } from '../resolvers/ledger-by-hash.ts';
import { type Found, MOST_ASSETS_FOUND, search } from '../resolvers/search.ts';
import { builder, type Types } from './builder.ts';
import { READ_COST } from './cost.ts';
import { Account, Asset, Contract } from './handles.ts';
import { OPERATION_TYPES } from './history/operations.ts';
import { Ledger, Transaction } from './history/refs.ts';
import { nodeTypeOf } from './relay/node-id.ts';
import { ClaimableBalanceType, LiquidityPoolType, OfferType } from './state/refs.ts';
import { variantName } from './variants.ts';

/** A row does not tell its type, so it is marked as `node` marks it. */
function resultOf({ kind, value }: Found): Found['value'] {
  const typename = kind === 'Operation' ? variantName(kind, value.type) : kind;
  brandWithType<Types>(value, typename as OutputType<Types>);
  return value;
}

const SearchResult = builder.unionType('SearchResult', {
  description: 'Something that a search can find. `... on Operation` selects any kind of operation.',
  types: [
    Account,
    Contract,
    Asset,
    Ledger,
    Transaction,
    OfferType,
    LiquidityPoolType,
    ClaimableBalanceType,
    ...Object.values(OPERATION_TYPES),
  ],
  resolveType: nodeTypeOf,
});

builder.queryFields((t) => ({
  search: t.field({
    type: [SearchResult],
    nullable: true,
    description:
      'Whatever a pasted text names; empty if nothing. Any valid address or asset id is found, whether or not it exists.',
    args: {
      text: t.arg.string({
        required: true,
        description: `A hash, an address, an id, a ledger's number, or the start of an asset's code, which finds the ${MOST_ASSETS_FOUND} most held.`,
      }),
    },
    extensions: { cost: () => 25 * READ_COST, listSize: () => MOST_ASSETS_FOUND },
    resolve: async (_, { text }, { session }) =>
      (await search(session, text)).map(resultOf) as (typeof SearchResult.$inferType)[],
  }),
  ledgerByHash: t.field({
    type: Ledger,
    nullable: true,
    description: 'A ledger by the hash of its header; null if it is not indexed.',
    args: { hash: t.arg({ type: 'Hash', required: true, description: "The ledger's hash." }) },
    extensions: { cost: () => 10 * READ_COST },
    resolve: (_, { hash }, { session }) => findLedgerByHash(session, hash),
  }),
}));
