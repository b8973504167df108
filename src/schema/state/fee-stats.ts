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
import { field, objectType } from '../fields.ts';
import { sharedSession } from './as-of.ts';

const PERCENTILES = [10, 20, 30, 40, 50, 60, 70, 80, 90, 95, 99];

const FeeDistribution = objectType<Fees>(
  'FeeDistribution',
  "Transactions' fees for each operation, in stroops. With no transactions, every figure is the base fee.",
  {
    min: field('BigInt', 'The least.', (fees) => fees[0]!),
    max: field('BigInt', 'The most.', (fees) => fees.at(-1)!),
    mode: field('BigInt', 'The commonest.', mode),
    ...Object.fromEntries(
      PERCENTILES.map((percent) => [
        `p${percent}`,
        field('BigInt', `${percent}% are at most this.`, (fees: Fees) => percentile(fees, percent)),
      ]),
    ),
  },
);

const FeeStats = objectType<Stats>(
  'FeeStats',
  'Fees in the last five ledgers, failed and Soroban transactions included.',
  {
    lastLedger: field('Int', 'The newest of those ledgers.', ({ lastLedger }) => lastLedger),
    lastLedgerBaseFee: field(
      'BigInt',
      'Its least fee for an operation, in stroops.',
      (stats) => stats.lastLedgerBaseFee,
    ),
    ledgerCapacityUsage: field(
      'Decimal',
      'Their operations over their capacity, to two places: 1 is full.',
      (stats) => formatAmount(stats.capacityUsage, 2),
    ),
    feeCharged: field(FeeDistribution, 'What was paid.', ({ feeCharged }) => feeCharged),
    maxFee: field(FeeDistribution, 'What was bid.', ({ maxFee }) => maxFee),
  },
);

const feeWindow = perGateway((gateway) => new FeeWindow(sharedSession(gateway)));

builder.queryField('feeStats', (t) =>
  t.field({
    type: FeeStats,
    nullable: true,
    description: 'Recent fees, as Horizon computes them; null while no ledger is indexed.',
    resolve: (_, __, { gateway }) => feeWindow(gateway).stats(),
  }),
);
