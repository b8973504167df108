// What the lists of statistics share.
import type { ArgBuilder, FieldMap, ObjectRef } from '@pothos/core';
import { DAY, HOUR } from '../../markets/candle.ts';
import type { Period, PeriodCoverage, Series, StatisticsPage } from '../../resolvers/statistics/periods.ts';
import { builder, type ObjectFields, type Types } from '../builder.ts';
import { connectionType, type NodeType, pageArguments } from '../connections.ts';
import { enumType } from '../enums.ts';
import type { Arguments } from '../markets/arguments.ts';
import { LedgerRange } from '../status.ts';

export const SPANS = { ONE_HOUR: HOUR, ONE_DAY: DAY };

const StatsResolution = enumType<keyof typeof SPANS>('StatsResolution', 'The length of a period.', {
  ONE_HOUR: 'An hour.',
  ONE_DAY: 'A day, from midnight UTC.',
});

const Coverage = enumType<PeriodCoverage>('PeriodCoverage', 'How much of a period its figures count.', {
  COMPLETE: 'Every ledger.',
  IN_PROGRESS: 'Every ledger up to the newest that is indexed. More may follow.',
  PARTIAL:
    'Ledgers may be missing, as they were never indexed or await a reindex. The figures are lower bounds.',
});

export function periodFields<Parent extends Pick<Period, 'startedAt' | 'coverage'>>(
  t: ObjectFields<Parent>,
): FieldMap {
  return {
    timestamp: t.field({
      type: 'DateTime',
      description: 'When the period begins.',
      resolve: ({ startedAt }) => startedAt,
    }),
    coverage: t.field({
      type: Coverage,
      description: 'Whether the figures count all of the period.',
      resolve: ({ coverage }) => coverage,
    }),
  };
}

export function statisticsConnection<Item>(node: NodeType): ObjectRef<Types, StatisticsPage<Item>> {
  const connection = connectionType<Item, StatisticsPage<Item>>(node);
  builder.objectField(connection, 'uncountedLedgers', (t) =>
    t.field({
      type: [LedgerRange],
      description: 'Ledgers that an older release indexed, which statistics lack until they are reindexed.',
      resolve: ({ uncounted }) => uncounted,
    }),
  );
  return connection;
}

interface SeriesArguments extends Omit<Series, 'span'> {
  resolution: keyof typeof SPANS;
}

export function seriesArguments(
  arg: ArgBuilder<Types>,
): Arguments<SeriesArguments> & ReturnType<typeof pageArguments> {
  return {
    resolution: arg({ type: StatsResolution, required: true, description: 'The length of a period.' }),
    from: arg({ type: 'DateTime', description: 'From the period that holds this time.' }),
    to: arg({ type: 'DateTime', description: 'Only periods that begin before this time.' }),
    ...pageArguments(arg),
  };
}

export function seriesOf({ resolution, from, to }: SeriesArguments): Series {
  return { span: SPANS[resolution], from, to };
}

/** A ranking sorts all that was used in its period. */
export const RANKING_COST = 2000;

export function rankingArguments(
  arg: ArgBuilder<Types>,
): Arguments<{ resolution: keyof typeof SPANS; at?: number | null }> & ReturnType<typeof pageArguments> {
  return {
    resolution: arg({ type: StatsResolution, required: true, description: 'The length of the period.' }),
    at: arg({ type: 'DateTime', description: 'A time in the period. Unless given, it is the newest.' }),
    ...pageArguments(arg),
  };
}
