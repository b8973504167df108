import type { InputFieldMap } from '@pothos/core';
import { memoText } from '../../normalize/rows/stored-text.ts';
import { muxedId } from '../../stellar/address.ts';
import { idOf } from '../../subjects/subject.ts';
import { transfers } from '../../subjects/transfers.ts';
import { enumType } from '../enums.ts';
import { builder, type Types } from '../builder.ts';
import { Account, Asset, Contract } from '../handles.ts';
import { addressFilter, assetFilter, memoFilter, transactionFilter } from './filter-fields.ts';
import { inLedger } from './ledgers.ts';
import { HistoryList } from './lists.ts';
import { Ledger, Operation, Transaction } from './refs.ts';
import { operationRelation, transactionRelation } from './relations.ts';

const TransferKind = enumType('TransferKind', 'How value moved.', {
  TRANSFER: 'From one address to another.',
  MINT: "Into being. An issuer's payment of its own asset is one.",
  BURN: "Out of being. A payment to the asset's issuer is one.",
  CLAWBACK: 'Taken back by the issuer.',
  FEE: "A transaction's fee, before any refund. Failed transactions pay one too.",
  REFUND: 'The unused part of a Soroban fee.',
});

export const TransferCause = enumType('TransferCause', 'Why value moved.', {
  PAYMENT: 'A payment, or what a path payment delivers.',
  ACCOUNT_CREATION: "A new account's starting balance.",
  MERGE: "A merged account's lumens.",
  TRADE: 'One side of a trade with an offer or a pool, by an offer or a path payment.',
  POOL: 'A deposit into a liquidity pool, or a withdrawal, which a revoked trustline can force.',
  CLAIMABLE_BALANCE: 'Into a claimable balance, or claimed from one.',
  CLAWBACK: 'A clawback operation.',
  INFLATION: 'A payout of inflation, which ended with protocol 12.',
  CONTRACT: 'A call of a contract.',
  FEE: 'A fee or its refund.',
  CORRECTION: 'Lumens that a fault in stellar-core made or destroyed, before protocol 8.',
});

const Direction = enumType('Direction', 'Which way value moved, for an address.', {
  IN: 'It received.',
  OUT: 'It gave.',
  ANY: 'Either way.',
});

export const Transfer = builder.prismaObject('Transfer', {
  description:
    'A movement of value that happened, classic or by a contract. To credit customers, read `deposits`.',
  fields: (t) => ({
    id: t.id({ description: 'Its id, and its cursor.', resolve: (row) => idOf(transfers, row) }),
    kind: t.expose('kind', { type: TransferKind, description: 'How the value moved.' }),
    cause: t.expose('cause', { type: TransferCause, description: 'Why it moved.' }),
    from: t.expose('from', {
      type: 'Address',
      nullable: true,
      description: 'The account, contract, pool or claimable balance that gave; null for a mint or a refund.',
    }),
    fromMuxedId: t.field({
      type: 'BigInt',
      nullable: true,
      description: 'The muxed id that goes with `from`; null unless it was muxed.',
      resolve: ({ fromMuxed }) => fromMuxed && muxedId(fromMuxed),
    }),
    to: t.expose('to', {
      type: 'Address',
      nullable: true,
      description: 'The one that received; null for a burn, a clawback or a fee.',
    }),
    toMuxedId: t.field({
      type: 'BigInt',
      nullable: true,
      description: 'The muxed id that goes with `to`; null unless it was muxed.',
      resolve: ({ toMuxed }) => toMuxed && muxedId(toMuxed),
    }),
    asset: t.expose('asset', {
      type: Asset,
      nullable: true,
      description: "The classic asset; null for any other token, whatever the token's events call it.",
    }),
    token: t.expose('token', {
      type: Contract,
      description: "The token's contract: for a classic asset, its own.",
    }),
    units: t.expose('units', { type: 'BigInt', description: "How much, in the token's smallest units." }),
    memo: t.string({
      nullable: true,
      description: "Its transaction's `memo`; null if that has none, and for a trade.",
      resolve: memoText,
    }),
    operation: operationRelation(t, 'The operation that moved it; null for a fee or a refund.', {
      nullable: true,
    }),
    ...transactionRelation(t, 'createdAt'),
  }),
});

export function transferFilter(
  t: PothosSchemaTypes.InputFieldBuilder<Types, 'InputObject'>,
  kinds: string,
): InputFieldMap {
  return {
    ...addressFilter(t, 'One of these gave or received, as `direction` says.'),
    direction: t.field({
      type: Direction,
      description: 'For `addresses`, or the account or contract that this is listed under. ANY unless given.',
    }),
    from: t.field({ type: ['Address'], description: 'One of these gave.' }),
    to: t.field({ type: ['Address'], description: 'One of these received.' }),
    ...assetFilter(t, 'It is of one of these classic assets.'),
    tokens: t.field({
      type: ['Address'],
      description: "It is of one of these tokens, by the token's contract.",
    }),
    kinds: t.field({
      type: [TransferKind],
      description: kinds,
    }),
    causes: t.field({ type: [TransferCause], description: 'It has one of these causes.' }),
    minAmount: t.field({
      type: 'Amount',
      description: 'It is at least this much of a classic asset. For other tokens, use `minUnits`.',
    }),
    minUnits: t.field({
      type: 'BigInt',
      description: "It is at least this many of its token's smallest units.",
    }),
    ...memoFilter(t, " The receiver's muxed id counts as a memo too. A trade has none."),
    muxedIds: t.field({ type: ['BigInt'], description: "The receiver's muxed id is one of these." }),
    ...transactionFilter(t),
  };
}

export const transferList = new HistoryList({
  subject: transfers,
  node: Transfer,
  filter: (t) => ({
    ...transferFilter(t, 'It is of one of these kinds. Unless given, any but FEE and REFUND.'),
    includeFees: t.boolean({
      description: 'Whether to add fees and refunds, where neither `kinds` nor `causes` is given.',
    }),
  }),
})
  .atRoot('Movements of value, without fees unless the filter asks.')
  .under(Ledger, 'Its transfers.', inLedger)
  .under(Account, 'What it gave and received.', (address) => ({ addresses: [address] }))
  .under(Contract, 'What it gave and received.', (address) => ({ addresses: [address] }))
  .under(Asset, 'Its movements.', (asset) => ({ assets: [asset] }))
  .within(Transaction, 'Its transfers.')
  .within(Operation, 'Its transfers.');
