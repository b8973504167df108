import { wholeOf } from '../../models/decimal.ts';
import type { TokenPeriod } from '../../models/generated/client.ts';
import {
  type AssetMeasure,
  type Covered,
  tokenSeries,
  topAssets,
} from '../../resolvers/statistics/subjects.ts';
import { builder } from '../builder.ts';
import { enumType } from '../enums.ts';
import { Asset } from '../handles.ts';
import {
  periodFields,
  RANKING_COST,
  rankingArguments,
  seriesArguments,
  seriesOf,
  SPANS,
  statisticsConnection,
} from './series.ts';

const AssetPeriod = builder.objectRef<Covered<TokenPeriod>>('AssetPeriod').implement({
  description: 'How a classic asset moved in an hour or a day, fees aside.',
  fields: (t) => ({
    ...periodFields(t),
    asset: t.field({ type: Asset, description: 'The asset.', resolve: ({ asset }) => asset! }),
    transferCount: t.exposeInt('transferCount', {
      description: 'Its `transfers` of every cause, trades included.',
    }),
    transferVolume: t.field({
      type: 'Amount',
      description: 'How much those moved.',
      resolve: ({ transferUnits }) => wholeOf(transferUnits),
    }),
    paymentCount: t.exposeInt('paymentCount', {
      description: 'The payments and path payments that delivered it.',
    }),
    paymentVolume: t.field({
      type: 'Amount',
      description: 'How much of it payments and path payments delivered.',
      resolve: ({ paymentUnits }) => wholeOf(paymentUnits),
    }),
    tradeCount: t.exposeInt('tradeCount', { description: 'The trades with it on either side.' }),
    tradeVolume: t.field({
      type: 'Amount',
      description: 'How much of it changed hands in trades.',
      resolve: ({ tradeUnits }) => wholeOf(tradeUnits),
    }),
    xlmVolume: t.field({
      type: 'Amount',
      description:
        'How much XLM changed hands in its trades against XLM. Unlike the other volumes, it compares across assets.',
      resolve: ({ lumenUnits }) => wholeOf(lumenUnits),
    }),
  }),
});

const MEASURES = {
  VOLUME: 'lumenUnits',
  TRADES: 'tradeCount',
  PAYMENTS: 'paymentCount',
  TRANSFERS: 'transferCount',
} satisfies Record<string, AssetMeasure>;

const AssetRanking = enumType<keyof typeof MEASURES>('AssetRanking', 'What ranks the assets of a period.', {
  VOLUME: '`xlmVolume`.',
  TRADES: '`tradeCount`.',
  PAYMENTS: '`paymentCount`.',
  TRANSFERS: '`transferCount`.',
});

const Connection = statisticsConnection<Covered<TokenPeriod>>(AssetPeriod);

builder.objectField(Asset, 'periodStats', (t) =>
  t.field({
    type: Connection,
    description: 'Its movements in each period of `networkStats`.',
    args: seriesArguments(t.arg),
    resolve: (asset, args, { session }) =>
      tokenSeries(session, { asset, token: session.network.assetContract(asset) }, seriesOf(args), args),
  }),
);

builder.queryField('topAssets', (t) =>
  t.field({
    type: Connection,
    description: 'The assets that were used in one period, most first unless `order` is ASC.',
    args: {
      ...rankingArguments(t.arg),
      by: t.arg({ type: AssetRanking, defaultValue: 'VOLUME', description: 'What ranks them.' }),
    },
    extensions: { cost: () => RANKING_COST },
    resolve: (_, { resolution, at, by, ...page }, { session }) =>
      topAssets(session, { span: SPANS[resolution], at, by: MEASURES[by ?? 'VOLUME'] }, page),
  }),
);
