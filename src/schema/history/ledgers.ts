import { loadLedgerRow } from '../../resolvers/ledgers.ts';
import { toid } from '../../stellar/toid.ts';
import * as xdr from '../../stellar/xdr.ts';
import { ledgers } from '../../subjects/ledgers.ts';
import { builder } from '../builder.ts';
import { HistoryList } from './lists.ts';
import { Ledger } from './refs.ts';

builder.objectFields(Ledger, (t) => ({
  id: t.id({
    description: "Horizon's paging token, and its cursor.",
    resolve: ({ sequence }) => toid(sequence).toString(),
  }),
  sequence: t.exposeInt('sequence', { description: 'Its number.' }),
  hash: t.expose('hash', { type: 'Hash', description: 'The hash of its header.' }),
  prevHash: t.expose('prevHash', { type: 'Hash', description: 'The hash of the ledger before it.' }),
  closedAt: t.expose('closedAt', {
    type: 'DateTime',
    description: 'When it closed. Two ledgers can share a second.',
  }),
  closeTimeMs: t.field({
    type: 'BigInt',
    nullable: true,
    description: 'When it closed, in Unix milliseconds; null before protocol 30.',
    resolve: ({ header }) => {
      const { value } = xdr.decode(xdr.LedgerHeader, header).scpValue.ext;
      return value && 'closeTimeMs' in value ? value.closeTimeMs : null;
    },
  }),
  protocolVersion: t.exposeInt('protocolVersion', { description: 'The protocol in force once it closed.' }),
  successfulTransactionCount: t.exposeInt('successfulTransactionCount', {
    description: 'How many transactions were applied.',
  }),
  failedTransactionCount: t.exposeInt('failedTransactionCount', {
    description: 'How many transactions failed.',
  }),
  operationCount: t.exposeInt('operationCount', {
    description: 'How many operations the successful transactions have.',
  }),
  txSetOperationCount: t.exposeInt('txSetOperationCount', {
    description: 'How many operations all its transactions have.',
  }),
  totalCoins: t.expose('totalCoins', { type: 'Amount', description: 'All XLM in existence.' }),
  feePool: t.expose('feePool', {
    type: 'Amount',
    description: 'The XLM paid in fees and not paid out again.',
  }),
  baseFeeInStroops: t.int({
    description: 'The least fee for an operation.',
    resolve: ({ baseFee }) => Number(baseFee),
  }),
  baseReserveInStroops: t.int({
    description: 'The XLM that an account must hold for each entry.',
    resolve: ({ baseReserve }) => Number(baseReserve),
  }),
  maxTxSetSize: t.int({
    description: 'The most classic operations (transactions, before protocol 11) in a ledger.',
    resolve: ({ maxTxSetSize }) => Number(maxTxSetSize),
  }),
  headerXdr: t.field({
    type: 'Base64',
    description: 'Its LedgerHeader.',
    resolve: ({ header }) => xdr.asBuffer(header),
  }),
}));

new HistoryList({ subject: ledgers, node: Ledger, filter: () => ({}) }).atRoot('Ledgers.');

builder.queryField('ledger', (t) =>
  t.field({
    type: Ledger,
    nullable: true,
    description: 'A ledger by its number; null if it is not indexed.',
    args: { sequence: t.arg.int({ required: true, description: "The ledger's number." }) },
    resolve: (_, { sequence }, { session }) => loadLedgerRow(session, sequence),
  }),
);

/** Narrows a list to one ledger. */
export function inLedger({ sequence }: { sequence: number }): { fromLedger: number; toLedger: number } {
  return { fromLedger: sequence, toLedger: sequence };
}
