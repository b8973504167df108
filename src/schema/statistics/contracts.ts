import type { ContractPeriod as Row } from '../../models/generated/client.ts';
import {
  type ContractMeasure,
  contractSeries,
  type Covered,
  topContracts,
} from '../../resolvers/statistics/subjects.ts';
import { builder } from '../builder.ts';
import { enumType } from '../enums.ts';
import { Contract } from '../handles.ts';
import {
  periodFields,
  RANKING_COST,
  rankingArguments,
  seriesArguments,
  seriesOf,
  SPANS,
  statisticsConnection,
} from './series.ts';

const ContractPeriod = builder.objectRef<Covered<Row>>('ContractPeriod').implement({
  description: 'How a contract was used in an hour or a day.',
  fields: (t) => ({
    ...periodFields(t),
    contract: t.expose('contract', { type: Contract, description: 'The contract.' }),
    callCount: t.exposeInt('callCount', {
      description: 'The successful transactions that called it directly, not through another contract.',
    }),
    failedCallCount: t.exposeInt('failedCallCount', {
      description: 'The failed transactions that called it directly.',
    }),
    fees: t.expose('fees', {
      type: 'Amount',
      description: 'The XLM charged for its direct calls, failed or not, net of refunds.',
    }),
    eventCount: t.exposeInt('eventCount', {
      description:
        "Its events in successful Soroban operations. Those of an asset's classic payments are left out.",
    }),
  }),
});

const MEASURES = { CALLS: 'callCount', EVENTS: 'eventCount', FEES: 'fees' } satisfies Record<
  string,
  ContractMeasure
>;

const ContractRanking = enumType<keyof typeof MEASURES>(
  'ContractRanking',
  'What ranks the contracts of a period.',
  {
    CALLS: '`callCount`.',
    EVENTS: '`eventCount`.',
    FEES: '`fees`.',
  },
);

const Connection = statisticsConnection<Covered<Row>>(ContractPeriod);

builder.objectField(Contract, 'periodStats', (t) =>
  t.field({
    type: Connection,
    description: 'Its use in each period of `networkStats`.',
    args: seriesArguments(t.arg),
    resolve: (contract, args, { session }) => contractSeries(session, contract, seriesOf(args), args),
  }),
);

builder.queryField('topContracts', (t) =>
  t.field({
    type: Connection,
    description: 'The contracts that were used in one period, most first unless `order` is ASC.',
    args: {
      ...rankingArguments(t.arg),
      by: t.arg({ type: ContractRanking, defaultValue: 'CALLS', description: 'What ranks them.' }),
    },
    extensions: { cost: () => RANKING_COST },
    resolve: (_, { resolution, at, by, ...page }, { session }) =>
      topContracts(session, { span: SPANS[resolution], at, by: MEASURES[by ?? 'CALLS'] }, page),
  }),
);
