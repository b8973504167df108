import { type Period, seriesPage } from '../../resolvers/statistics/periods.ts';
import { SAMPLE_SIZE } from '../../store/statistics/account-sample.ts';
import { builder } from '../builder.ts';
import { periodFields, seriesArguments, seriesOf, statisticsConnection } from './series.ts';

const NetworkStats = builder.objectRef<Period>('NetworkStats').implement({
  description: 'What the whole network did in an hour or a day.',
  fields: (t) => ({
    ...periodFields(t),
    ledgerCount: t.exposeInt('ledgerCount', { description: 'How many ledgers are counted.' }),
    transactionCount: t.exposeInt('transactionCount', { description: 'Successful transactions.' }),
    failedTransactionCount: t.exposeInt('failedTransactionCount', { description: 'Failed transactions.' }),
    operationCount: t.exposeInt('operationCount', {
      description: 'The operations of successful transactions.',
    }),
    paymentCount: t.exposeInt('paymentCount', { description: 'The payments and path payments among those.' }),
    tradeCount: t.exposeInt('tradeCount', { description: 'Trades, with offers and with pools.' }),
    fees: t.expose('fees', {
      type: 'Amount',
      description: 'The XLM charged for successful and failed transactions, net of refunds.',
    }),
    newAccountCount: t.exposeInt('newAccountCount', { description: 'Accounts created.' }),
    activeAccountCount: t.exposeInt('activeAccountCount', {
      description: 'How many accounts were the source of a transaction, successful or failed.',
    }),
    activeAccountCountIsExact: t.boolean({
      description: `False from ${SAMPLE_SIZE} accounts on, where the count is an estimate with a standard error of 2.2%.`,
      resolve: ({ activeAccountCount }) => activeAccountCount < SAMPLE_SIZE,
    }),
  }),
});

const Connection = statisticsConnection<Period>(NetworkStats);

builder.queryField('networkStats', (t) =>
  t.field({
    type: Connection,
    description:
      "The network's activity by the hour or the day. A period with no indexed ledger is left out.",
    args: seriesArguments(t.arg),
    resolve: (_, args, { session }) => seriesPage(session, seriesOf(args), args, (periods) => periods),
  }),
);
