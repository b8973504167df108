import { loadLedger } from '../../resolvers/ledgers.ts';
import { toid } from '../../stellar/toid.ts';
import { ledgers } from '../../subjects/ledgers.ts';
import { builder } from '../builder.ts';
import { addFields, field, optional } from '../fields.ts';
import { HistoryList } from './lists.ts';
import { Ledger } from './refs.ts';

Ledger.implement({ description: 'A closed ledger.' });

addFields(Ledger, {
  id: field('ID', "Horizon's paging token, and its cursor.", ({ sequence }) => toid(sequence)),
  sequence: field('Int', 'Its number.', ({ sequence }) => sequence),
  hash: field('Hash', 'The hash of its header.', ({ hash }) => hash),
  prevHash: field(
    'Hash',
    'The hash of the ledger before it.',
    ({ header }) => header.value.previousLedgerHash,
  ),
  closedAt: field('DateTime', 'When it closed. Two ledgers can share a second.', ({ closedAt }) => closedAt),
  closeTimeMs: optional(
    'BigInt',
    'When it closed, in Unix milliseconds; null before protocol 30.',
    ({ header }) => {
      const { value } = header.value.scpValue.ext;
      return value && 'closeTimeMs' in value ? value.closeTimeMs : null;
    },
  ),
  protocolVersion: field(
    'Int',
    'The protocol in force once it closed.',
    ({ header }) => header.value.ledgerVersion,
  ),
  successfulTransactionCount: field(
    'Int',
    'How many transactions were applied.',
    (ledger) => ledger.successfulTransactionCount,
  ),
  failedTransactionCount: field(
    'Int',
    'How many transactions failed.',
    (ledger) => ledger.failedTransactionCount,
  ),
  operationCount: field(
    'Int',
    'How many operations the successful transactions have.',
    (ledger) => ledger.operationCount,
  ),
  txSetOperationCount: field(
    'Int',
    'How many operations all its transactions have.',
    (ledger) => ledger.txSetOperationCount,
  ),
  totalCoins: field('Amount', 'All XLM in existence.', ({ header }) => header.value.totalCoins),
  feePool: field(
    'Amount',
    'The XLM paid in fees and not paid out again.',
    ({ header }) => header.value.feePool,
  ),
  baseFeeInStroops: field('Int', 'The least fee for an operation.', ({ header }) => header.value.baseFee),
  baseReserveInStroops: field(
    'Int',
    'The XLM that an account must hold for each entry.',
    ({ header }) => header.value.baseReserve,
  ),
  maxTxSetSize: field(
    'Int',
    'The most classic operations (transactions, before protocol 11) in a ledger.',
    ({ header }) => header.value.maxTxSetSize,
  ),
  headerXdr: field('Base64', 'Its LedgerHeader.', ({ header }) => header),
});

new HistoryList({ subject: ledgers, node: Ledger, filter: () => ({}) }).atRoot('Ledgers.');

builder.queryField('ledger', (t) =>
  t.field({
    type: Ledger,
    nullable: true,
    description: 'A ledger by its number; null if it is not indexed.',
    args: { sequence: t.arg.int({ required: true, description: "The ledger's number." }) },
    resolve: (_, { sequence }, { session }) => loadLedger(session, sequence),
  }),
);

/** Narrows a list to one ledger. */
export function inLedger({ sequence }: { sequence: number }): { fromLedger: number; toLedger: number } {
  return { fromLedger: sequence, toLedger: sequence };
}
