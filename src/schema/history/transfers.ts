import { TRANSACTION_STAGES } from '../../normalize/position.ts';
import {
  operationTransfers,
  type Transfer as TransferRecord,
  transfersOf,
} from '../../normalize/transfers.ts';
import { muxedId, unmuxed } from '../../stellar/address.ts';
import { idOf } from '../../subjects/subject.ts';
import { transfers } from '../../subjects/transfers.ts';
import { enumType, field, type Fields, objectType, optional } from '../fields.ts';
import { Account, Asset, Contract } from '../handles.ts';
import { addressFilter, assetFilter, memoFilter, transactionFilter } from './filter-fields.ts';
import { inLedger } from './ledgers.ts';
import { HistoryList } from './lists.ts';
import { Ledger, Operation, Transaction, transactionFields } from './refs.ts';
import { memoText } from './transactions.ts';

const TransferKind = enumType('TransferKind', 'How value moved.', {
  transfer: 'From one address to another.',
  mint: "Into being. An issuer's payment of its own asset is one.",
  burn: "Out of being. A payment to the asset's issuer is one.",
  clawback: 'Taken back by the issuer.',
  fee: "A transaction's fee, before any refund. Failed transactions pay one too.",
  refund: 'The unused part of a Soroban fee.',
});

const Direction = enumType('Direction', 'Which way value moved, for an address.', {
  IN: 'It received.',
  OUT: 'It gave.',
  ANY: 'Either way.',
});

function partyFields(side: 'from' | 'to', description: string): Fields<TransferRecord> {
  return {
    [side]: optional('Address', description, (transfer) => transfer[side] && unmuxed(transfer[side])),
    [`${side}MuxedId`]: optional(
      'BigInt',
      `The muxed id that goes with \`${side}\`; null unless it was muxed.`,
      (transfer) => (transfer[side] === null ? null : muxedId(transfer[side])),
    ),
  };
}

export const Transfer = objectType<TransferRecord>(
  'Transfer',
  'A movement of value that happened, classic or by a contract.',
  {
    id: field('ID', 'Its id, and its cursor.', (transfer) => idOf(transfers, transfer)),
    kind: field(TransferKind, 'How the value moved.', ({ kind }) => kind),
    ...partyFields(
      'from',
      'The account, contract, pool or claimable balance that gave; null for a mint or a refund.',
    ),
    ...partyFields('to', 'The one that received; null for a burn, a clawback or a fee.'),
    asset: optional(
      Asset,
      "The classic asset; null for any other token, whatever the token's events call it.",
      ({ asset }) => asset,
    ),
    token: field(Contract, "The token's contract: for a classic asset, its own.", ({ token }) => token),
    units: field('BigInt', "How much, in the token's smallest units.", ({ units }) => units),
    memo: optional('String', "Its transaction's `memo`; null if that has none.", ({ transaction }) =>
      memoText(transaction.inner.tx.memo),
    ),
    operation: optional(
      Operation,
      'The operation that moved it; null for a fee or a refund.',
      ({ operation }) => operation,
    ),
    ...transactionFields('createdAt', ({ transaction }: TransferRecord) => transaction),
  },
);

export const transferList = new HistoryList({
  subject: transfers,
  node: Transfer,
  filter: (t) => ({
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
      description: 'It is of one of these kinds. Unless given, any but FEE and REFUND.',
    }),
    includeFees: t.boolean({ description: 'Whether to add fees and refunds, where `kinds` is not given.' }),
    minAmount: t.field({
      type: 'Amount',
      description: 'It is at least this much of a classic asset. For other tokens, use `minUnits`.',
    }),
    minUnits: t.field({
      type: 'BigInt',
      description: "It is at least this many of its token's smallest units.",
    }),
    ...memoFilter(t, " The receiver's muxed id counts as a memo too."),
    muxedIds: t.field({ type: ['BigInt'], description: "The receiver's muxed id is one of these." }),
    ...transactionFilter(t),
  }),
})
  .atRoot('Movements of value, without fees unless the filter asks.')
  .under(Ledger, 'Its transfers.', inLedger)
  .under(Account, 'What it gave and received.', (address) => ({ addresses: [address] }))
  .under(Contract, 'What it gave and received.', (address) => ({ addresses: [address] }))
  .under(Asset, 'Its movements.', (asset) => ({ assets: [asset] }))
  .within(Transaction, 'Its transfers.', (transaction) => ({
    transaction,
    items: TRANSACTION_STAGES.flatMap((stage) => transfersOf(transaction, stage)),
  }))
  .within(Operation, 'Its transfers.', (operation) => ({
    transaction: operation.transaction,
    items: operationTransfers(operation),
  }));
