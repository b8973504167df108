import { memoText } from '../../normalize/rows/stored-text.ts';
import type { TransferRow } from '../../normalize/rows/transfer-row.ts';
import { DERIVED_FROM } from '../../normalize/rows/row.ts';
import { operationOf, transactionOf } from '../../resolvers/related-rows.ts';
import { muxedId } from '../../stellar/address.ts';
import { deposits } from '../../subjects/deposits.ts';
import { idOf } from '../../subjects/subject.ts';
import { builder } from '../builder.ts';
import { Account, Asset, Contract } from '../handles.ts';
import { HistoryList } from './lists.ts';
import { Operation, Transaction } from './refs.ts';
import { ledgerFields } from './relations.ts';
import { TransferCause, transferFilter } from './transfers.ts';

export const Deposit = builder.objectRef<TransferRow>('Deposit').implement({
  description:
    'A payment from somebody else, which its receiver may credit once. Check its `asset` or `token`: anyone can make one.',
  fields: (t) => ({
    id: t.id({
      description: "Its id and its cursor, which are its transfer's.",
      resolve: (row) => idOf(deposits, row),
    }),
    cause: t.expose('cause', {
      type: TransferCause,
      description: 'PAYMENT, ACCOUNT_CREATION, MERGE or CONTRACT.',
    }),
    from: t.field({
      type: 'Address',
      description: "Who paid, which may be the asset's issuer.",
      resolve: ({ from }) => from!,
    }),
    fromMuxedId: t.field({
      type: 'BigInt',
      nullable: true,
      description: 'The muxed id that goes with `from`; null unless it was muxed.',
      resolve: ({ fromMuxed }) => fromMuxed && muxedId(fromMuxed),
    }),
    to: t.field({
      type: 'Address',
      description: "Who was paid, which may be the asset's issuer.",
      resolve: ({ to }) => to!,
    }),
    toMuxedId: t.field({
      type: 'BigInt',
      nullable: true,
      description:
        'The muxed id that goes with `to`; null unless it was muxed. It takes precedence over `memo`.',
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
    units: t.expose('units', { type: 'BigInt', description: "What arrived, in the token's smallest units." }),
    memo: t.string({
      nullable: true,
      description: "Its transaction's `memo`; null if that has none.",
      resolve: memoText,
    }),
    operation: t.field({
      type: Operation,
      description: 'The operation that paid it.',
      resolve: (row, _, { session }) => operationOf(session, row, row.operationId!),
    }),
    transaction: t.field({
      type: Transaction,
      description: 'Its transaction.',
      resolve: (row, _, { session }) => transactionOf(session, row),
    }),
    transactionHash: t.field({
      type: 'Hash',
      description: 'The hash of its transaction, which may have other deposits.',
      resolve: async (row, _, { session }) =>
        row[DERIVED_FROM]?.parts.hash ?? (await transactionOf(session, row)).hash,
    }),
    ...ledgerFields(t, (row) => ({ sequence: row.ledgerSequence, closedAt: row.closedAt.getTime() / 1000 })),
  }),
});

new HistoryList({
  subject: deposits,
  node: Deposit,
  filter: (t) => transferFilter(t, 'Its transfer is of one of these kinds.'),
})
  .atRoot(
    'What an exchange or an anchor may credit: payments, what path payments deliver, account creations, merges ' +
      "and contracts' transfers, from somebody else.",
  )
  .under(Account, 'What others have paid it.', (address) => ({ to: [address] }))
  .under(Contract, 'What others have paid it.', (address) => ({ to: [address] }))
  .within(Transaction, 'Its deposits.')
  .within(Operation, 'Its deposits.');
