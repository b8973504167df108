// Moving averages of classic and Soroban fees, with operation counts.
//
//   sextant start --processor examples/processors/fee-averages.ts
import { defineProcessor, type Transaction } from 'stellar-sextant';

/** About a minute. */
const WINDOW_LEDGERS = 12;

function totals(transactions: Transaction[]) {
  return {
    fees: transactions.reduce((sum, { feeCharged }) => sum + BigInt(feeCharged), 0n),
    operations: transactions.reduce((sum, { operationCount }) => sum + operationCount, 0),
  };
}

export default defineProcessor({
  name: 'fees',
  version: 1,
  tables: {
    averages: {
      description: `What each ledger's transactions paid, failed ones included, and averages over ${WINDOW_LEDGERS} ledgers.`,
      columns: {
        ledger: 'int',
        closedAt: 'time',
        classicFees: { type: 'bigint', description: 'In stroops.' },
        classicOperations: 'int',
        classicAverage: {
          type: 'bigint?',
          description: 'Stroops an operation; null if the window has none.',
        },
        sorobanFees: { type: 'bigint', description: 'In stroops, net of refunds.' },
        sorobanOperations: 'int',
        sorobanAverage: {
          type: 'bigint?',
          description: 'Stroops an operation; null if the window has none.',
        },
      },
      key: ['ledger'],
      indexes: ['closedAt'],
    },
  },

  async onLedger(ledger, { tables }) {
    const transactions = await ledger.transactions();
    const classic = totals(transactions.filter(({ soroban }) => soroban === null));
    const soroban = totals(transactions.filter(({ soroban }) => soroban !== null));
    const earlier = await tables.averages.list({
      filter: { ledger: { gt: ledger.sequence - WINDOW_LEDGERS } },
    });

    function average(kind: 'classic' | 'soroban', { fees, operations }: typeof classic) {
      for (const row of earlier) {
        fees += row[`${kind}Fees`];
        operations += row[`${kind}Operations`];
      }
      return operations === 0 ? null : fees / BigInt(operations);
    }

    tables.averages.put({
      ledger: ledger.sequence,
      closedAt: ledger.closedAt,
      classicFees: classic.fees,
      classicOperations: classic.operations,
      classicAverage: average('classic', classic),
      sorobanFees: soroban.fees,
      sorobanOperations: soroban.operations,
      sorobanAverage: average('soroban', soroban),
    });
  },
});
