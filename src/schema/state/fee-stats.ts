import type { FieldMap } from '@pothos/core';
import {
  type Fees,
  type FeeStats as Stats,
  FeeWindow,
  type InclusionFees,
  mode,
  percentile,
} from '../../resolvers/state/fee-stats.ts';
import { formatAmount } from '../../stellar/amount.ts';
import { builder, type ObjectFields } from '../builder.ts';
import { perGateway } from '../context.ts';
import { sharedSession } from './as-of.ts';

const PERCENTILES = [10, 20, 30, 40, 50, 60, 70, 80, 90, 95, 99];

function distributionFields<Parent>(t: ObjectFields<Parent>, feesOf: (parent: Parent) => Fees): FieldMap {
  return {
    min: t.field({ type: 'BigInt', description: 'The least.', resolve: (parent) => feesOf(parent)[0]! }),
    max: t.field({ type: 'BigInt', description: 'The most.', resolve: (parent) => feesOf(parent).at(-1)! }),
    mode: t.field({
      type: 'BigInt',
      description: 'The commonest.',
      resolve: (parent) => mode(feesOf(parent)),
    }),
    ...Object.fromEntries(
      PERCENTILES.map((percent) => [
        `p${percent}`,
        t.field({
          type: 'BigInt',
          description: `${percent}% are at most this.`,
          resolve: (parent) => percentile(feesOf(parent), percent),
        }),
      ]),
    ),
  };
}

const FeeDistribution = builder.objectRef<Fees>('FeeDistribution').implement({
  description:
    "Transactions' fees for each operation, in stroops. With no transactions, every figure is the base fee.",
  fields: (t) => distributionFields(t, (fees) => fees),
});

const InclusionFeeDistribution = builder.objectRef<InclusionFees>('InclusionFeeDistribution').implement({
  description:
    'What transactions paid to be included, in stroops, without resource fees. With none, every figure is the base fee.',
  fields: (t) => ({
    ...distributionFields(t, ({ fees }) => fees),
    transactionCount: t.exposeInt('transactionCount', { description: 'How many transactions it covers.' }),
    ledgerCount: t.exposeInt('ledgerCount', { description: 'How many ledgers it covers.' }),
  }),
});

export const feeWindow = perGateway((gateway) => new FeeWindow(sharedSession(gateway)));

const FeeStats = builder.objectRef<Stats>('FeeStats').implement({
  description: 'Fees in the last five ledgers, failed and Soroban transactions included.',
  fields: (t) => ({
    lastLedger: t.exposeInt('lastLedger', { description: 'The newest of those ledgers.' }),
    lastLedgerBaseFee: t.expose('lastLedgerBaseFee', {
      type: 'BigInt',
      description: 'Its least fee for an operation, in stroops.',
    }),
    ledgerCapacityUsage: t.field({
      type: 'Decimal',
      description: 'Their operations over their capacity, to two places: 1 is full.',
      resolve: (stats) => formatAmount(stats.capacityUsage, 2),
    }),
    feeCharged: t.expose('feeCharged', {
      type: FeeDistribution,
      description: 'What was paid, resource fees included. To choose a bid, use the inclusion fees.',
    }),
    maxFee: t.expose('maxFee', { type: FeeDistribution, description: 'What was bid.' }),
    inclusionFee: t.field({
      type: InclusionFeeDistribution,
      description:
        "For each operation of the classic transactions in the last 10 ledgers, as in RPC's getFeeStats.",
      resolve: (stats, _, { gateway }) => feeWindow(gateway).inclusionFees(stats, 'classic'),
    }),
    sorobanInclusionFee: t.field({
      type: InclusionFeeDistribution,
      description: "For each Soroban transaction in the last 50 ledgers, as in RPC's getFeeStats.",
      resolve: (stats, _, { gateway }) => feeWindow(gateway).inclusionFees(stats, 'soroban'),
    }),
  }),
});

builder.queryField('feeStats', (t) =>
  t.field({
    type: FeeStats,
    nullable: true,
    description: 'Recent fees, as Horizon computes them; null while no ledger is indexed.',
    resolve: (_, __, { gateway }) => feeWindow(gateway).stats(),
  }),
);
