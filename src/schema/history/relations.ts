// The ways from a record to its operation, its transaction and its ledger.
import type { FieldMap, FieldRef } from '@pothos/core';
import type PrismaTypes from '../../models/generated/pothos.ts';
import { type OperationRow, operationRow } from '../../normalize/rows/operation-row.ts';
import { DERIVED_FROM, type HistoryRow } from '../../normalize/rows/row.ts';
import { transactionRow } from '../../normalize/rows/transaction-row.ts';
import type { TransferRow } from '../../normalize/rows/transfer-row.ts';
import type {
  Operation as OperationRecord,
  Transaction as TransactionRecord,
} from '../../normalize/transaction.ts';
import { loadLedgerRow } from '../../resolvers/ledgers.ts';
import { operationOf, transactionOf } from '../../resolvers/related-rows.ts';
import type { ObjectFields, Types } from '../builder.ts';
import type { Context } from '../context.ts';
import { Ledger, Operation, Transaction } from './refs.ts';

type PartModel = PrismaTypes['Operation' | 'Effect' | 'Trade' | 'Event' | 'Transfer'];
type ModelFields<Model extends PrismaTypes[keyof PrismaTypes]> = PothosSchemaTypes.PrismaObjectFieldBuilder<
  Types,
  Model,
  Model['Shape']
>;

const LEDGER_SEQUENCE = 'The number of its ledger. It costs no read.';
const CLOSED_AT = 'When its ledger closed.';
const LEDGER = 'Its ledger; null only if retention has dropped that.';

/**
 * Prisma's plugin loads a relation with its parent where it planned the parent's query, as for `t.prismaField`.
 * Anywhere else it calls `resolve`, which also serves a ledger whose tables are not filled.
 * `closedAtName` is what Horizon or RPC calls the close time on this kind of record.
 */
export function ledgerRelation<
  Model extends PartModel | PrismaTypes['Transaction'],
  Shape extends HistoryRow,
>(given: PothosSchemaTypes.PrismaObjectFieldBuilder<Types, Model, Shape>, closedAtName: string): FieldMap {
  // Pothos cannot look a relation up in a type parameter, and all these models have the same.
  const t = given as unknown as ModelFields<PrismaTypes['Transfer']>;
  return {
    ledgerSequence: t.int({ description: LEDGER_SEQUENCE, resolve: (row) => row.ledgerSequence }),
    [closedAtName]: t.field({ type: 'DateTime', description: CLOSED_AT, resolve: (row) => row.closedAt }),
    ledger: t.relation('ledger', {
      nullable: true,
      description: LEDGER,
      resolve: (_query, row, _, { session }) => asSelected(loadLedgerRow(session, row.ledgerSequence)),
    }),
  };
}

/** The plugin types a relation by its whole model, of which `Ledger` and `Transaction` select the readable part. */
function asSelected<Row, Whole extends Row>(row: Row | Promise<Row | null>): Whole | Promise<Whole> {
  return row as Whole | Promise<Whole>;
}

export function transactionRelation<Model extends PartModel>(
  given: ModelFields<Model>,
  closedAtName: string,
): FieldMap {
  const t = given as unknown as ModelFields<PrismaTypes['Transfer']>;
  return {
    transaction: t.relation('transaction', {
      description: 'Its transaction.',
      resolve: (_query, row, _, { session }) => asSelected(transactionOf(session, row)),
    }),
    transactionHash: t.field({
      type: 'Hash',
      description: 'The hash of its transaction.',
      resolve: (row: HistoryRow & { transactionId: bigint }, _, { session }) =>
        row[DERIVED_FROM]?.parts.hash ??
        Promise.resolve(transactionOf(session, row)).then(({ hash }) => hash),
    }),
    ...ledgerRelation(t, closedAtName),
  };
}

export function operationRelation<Model extends Exclude<PartModel, PrismaTypes['Operation']>>(
  given: ModelFields<Model>,
  description: string,
  { nullable = false } = {},
): FieldRef<Types> {
  const t = given as unknown as ModelFields<PrismaTypes['Transfer']>;
  const load = (row: TransferRow, { session }: Context): Promise<OperationRow> | null =>
    row.operationId === null ? null : operationOf(session, row, row.operationId);
  return t.relation('operation', {
    nullable: nullable as true,
    description,
    resolve: (_query, row, _, context) => load(row, context),
    // The table of operations may not be filled, although this one is.
    onNull: (row, _, context) => load(row, context),
  });
}

/** For the records that have no table, and are always derived. */
export function ledgerFields<Parent>(
  t: ObjectFields<Parent>,
  ledgerOf: (parent: Parent) => { sequence: number; closedAt: number },
): FieldMap {
  return {
    ledgerSequence: t.int({ description: LEDGER_SEQUENCE, resolve: (parent) => ledgerOf(parent).sequence }),
    createdAt: t.field({
      type: 'DateTime',
      description: CLOSED_AT,
      resolve: (parent) => ledgerOf(parent).closedAt,
    }),
    ledger: t.field({
      type: Ledger,
      nullable: true,
      description: LEDGER,
      resolve: (parent, _, { session }) => loadLedgerRow(session, ledgerOf(parent).sequence),
    }),
  };
}

/** For such a record that an operation made. */
export function operationFields<Parent extends { operation: OperationRecord }>(
  t: ObjectFields<Parent>,
  description: string,
): FieldMap {
  return {
    operation: t.field({ type: Operation, description, resolve: ({ operation }) => operationRow(operation) }),
    transaction: t.field({
      type: Transaction,
      description: 'Its transaction. It costs no read.',
      resolve: ({ operation }) => transactionRow(operation.transaction),
    }),
    transactionHash: t.field({
      type: 'Hash',
      description: 'The hash of its transaction.',
      resolve: ({ operation }) => operation.transaction.parts.hash,
    }),
    ...ledgerFields(t, ({ operation }) => operation.transaction.ledger),
  };
}

interface Caused {
  ledger: { sequence: number; closedAt: number };
  transaction: TransactionRecord | null;
  operation: OperationRecord | null;
}

/** For an entry's change. `without` says when it has no operation, and when no transaction. */
export function causeFields<Parent extends Caused>(
  t: ObjectFields<Parent>,
  without = { operation: 'a fee or an upgrade', transaction: 'an upgrade' },
): FieldMap {
  return {
    operation: t.field({
      type: Operation,
      nullable: true,
      description: `The operation that made it; null for ${without.operation}.`,
      resolve: ({ operation }) => operation && operationRow(operation),
    }),
    transaction: t.field({
      type: Transaction,
      nullable: true,
      description: `Its transaction; null for ${without.transaction}.`,
      resolve: ({ transaction }) => transaction && transactionRow(transaction),
    }),
    transactionHash: t.field({
      type: 'Hash',
      nullable: true,
      description: `The hash of \`transaction\`; null for ${without.transaction}.`,
      resolve: ({ transaction }) => transaction?.parts.hash,
    }),
    ...ledgerFields(t, ({ ledger }) => ledger),
  };
}
