import {
  type Fees,
  type FeeStats as Stats,
  FeeWindow,
  mode,
  percentile,
} from '../../resolvers/state/fee-stats.ts';
import { formatAmount } from '../../stellar/amount.ts';
import { builder } from '../builder.ts';
import { perGateway } from '../context.ts';
import { sharedSession } from './as-of.ts';

const PERCENTILES = [10, 20, 30, 40, 50, 60, 70, 80, 90, 95, 99];

const FeeDistribution = builder.objectRef<Fees>('FeeDistribution').implement({
  description:
    "Transactions' fees for each operation, in stroops. With no transactions, every figure is the base fee.",
  fields: (t) => ({
    min: t.field({ type: 'BigInt', description: 'The least.', resolve: (fees) => fees[0]! }),
    max: t.field({ type: 'BigInt', description: 'The most.', resolve: (fees) => fees.at(-1)! }),
    mode: t.field({ type: 'BigInt', description: 'The commonest.', resolve: mode }),
    ...Object.fromEntries(
      PERCENTILES.map((percent) => [
        `p${percent}`,
        t.field({
          type: 'BigInt',
          description: `${percent}% are at most this.`,
          resolve: (fees: Fees) => percentile(fees, percent),
        }),
      ]),
    ),
  }),
});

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
    feeCharged: t.expose('feeCharged', { type: FeeDistribution, description: 'What was paid.' }),
    maxFee: t.expose('maxFee', { type: FeeDistribution, description: 'What was bid.' }),
  }),
});

const feeWindow = perGateway((gateway) => new FeeWindow(sharedSession(gateway)));

builder.queryField('feeStats', (t) =>
  t.field({
    type: FeeStats,
    nullable: true,
    description: 'Recent fees, as Horizon computes them; null while no ledger is indexed.',
    resolve: (_, __, { gateway }) => feeWindow(gateway).stats(),
  }),
);
