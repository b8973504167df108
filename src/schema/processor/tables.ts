// A processor's table in GraphQL. Its names all hold an underscore, which none of Sextant's own ever does.
import type { FieldRef, InputObjectRef } from '@pothos/core';
import { rowPage } from '../../resolvers/processors.ts';
import {
  type CellCondition,
  type Cells,
  type CellType,
  type ColumnSpec,
  type ProcessorTable,
  type RowFilter,
} from '../../store/processor-tables.ts';
import type { StoredProcessor } from '../../store/processors.ts';
import { type RowBatch, RowFeed } from '../../subscriptions/processor-rows.ts';
import { builder, type ObjectFields, type Types } from '../builder.ts';
import { connectionType, pageArguments } from '../connections.ts';
import { perGateway } from '../context.ts';
import { stream } from '../streams.ts';

const SCALARS = {
  text: 'String',
  int: 'Int',
  bigint: 'BigInt',
  decimal: 'Decimal',
  float: 'Float',
  boolean: 'Boolean',
  time: 'DateTime',
  json: 'JSON',
} as const satisfies Record<CellType, string>;

type FilteredType = Exclude<CellType, 'json'>;

const conditionTypes = new Map<FilteredType, InputObjectRef<Types, CellCondition>>();

function conditionType(cellType: FilteredType): InputObjectRef<Types, CellCondition> {
  let condition = conditionTypes.get(cellType);
  // What one gateway's processors add is taken out of the builder again.
  if (condition && builder.configStore.hasConfig(condition)) return condition;
  const type = SCALARS[cellType];
  condition = builder.inputRef<CellCondition>(`${type}_Condition`);
  builder.inputType(condition, {
    description: "A test of a column in a processor's table. Every field that is given must hold.",
    fields: (t) => ({
      eq: t.field({ type, description: 'It equals this.' }),
      in: t.field({ type: [type], description: 'It equals one of these.' }),
      gt: t.field({ type, description: 'It is greater than this.' }),
      gte: t.field({ type, description: 'It is at least this.' }),
      lt: t.field({ type, description: 'It is less than this.' }),
      lte: t.field({ type, description: 'It is at most this.' }),
      isNull: t.boolean({ description: 'It is null, or it is not.' }),
    }),
  });
  conditionTypes.set(cellType, condition);
  return condition;
}

function columnField(
  t: ObjectFields<Cells>,
  { name, type, nullable, description }: ColumnSpec,
): FieldRef<Types> {
  return t.field({
    type: SCALARS[type],
    nullable,
    description: description ?? `The column \`${name}\`.`,
    resolve: ({ [name]: cell }) => (type === 'json' && cell !== null ? JSON.parse(cell as string) : cell),
  });
}

/** The field of Query and of Subscription. */
export function tableFieldName(processor: string, table: string): string {
  return `${processor.replaceAll('-', '_')}_${table}`;
}

export function addProcessorTable(processor: StoredProcessor, table: ProcessorTable): void {
  const { columns, key, indexes } = table.spec;
  const name = tableFieldName(processor.name, table.spec.name);
  const stem = name[0]!.toUpperCase() + name.slice(1);
  const description =
    table.spec.description ?? `The table \`${table.spec.name}\` of the processor \`${processor.name}\`.`;

  const Row = builder.objectRef<Cells>(`${stem}_Row`).implement({
    description: `A row of \`${name}\`.`,
    fields: (t) => Object.fromEntries(columns.map((column) => [column.name, columnField(t, column)])),
  });
  const conditions = columns.flatMap(({ name, type }) =>
    type === 'json' ? [] : { name, type: conditionType(type) },
  );
  const Filter = builder.inputRef<RowFilter>(`${stem}_Filter`).implement({
    description: 'Every field that is given must hold.',
    fields: (t) =>
      Object.fromEntries(
        conditions.map(({ name, type }) => [name, t.field({ type, description: `A test of \`${name}\`.` })]),
      ),
  });
  const orderable = columns.filter(
    ({ name, nullable }) => name === key[0] || (indexes.includes(name) && !nullable),
  );
  const OrderBy = builder.enumType(`${stem}_OrderBy`, {
    description: `The columns that \`${name}\` can be ordered by.`,
    values: Object.fromEntries(
      orderable.map(({ name }) => [name, { value: name, description: `By \`${name}\`, then by the key.` }]),
    ),
  });
  const Connection = connectionType<Cells>(Row);
  const Batch = builder.objectRef<RowBatch>(`${stem}_Batch`).implement({
    description: `The next rows written to \`${name}\`.`,
    fields: (t) => ({
      cursor: t.exposeString('cursor', { description: 'Subscribe with this as `after` to go on from here.' }),
      nodes: t.field({
        type: [Row],
        description: 'As they are now, in the order of their last writes.',
        resolve: ({ rows }) => rows,
      }),
    }),
  });

  builder.queryField(name, (t) =>
    t.field({
      type: Connection,
      description,
      args: {
        filter: t.arg({ type: Filter, description: 'Which rows.' }),
        orderBy: t.arg({ type: OrderBy, description: 'What orders the rows: the key, unless given.' }),
        ...pageArguments(t.arg),
      },
      resolve: (_, args, { session }) => rowPage(session, table, args),
    }),
  );

  const rowFeed = perGateway(({ feed, signal }) => new RowFeed(feed, table, processor.version, signal));
  builder.subscriptionField(name, (t) =>
    t.field({
      type: Batch,
      description: `${description} Rows are sent as they are added or replaced.`,
      args: {
        filter: t.arg({ type: Filter, description: 'Which rows.' }),
        after: t.arg.string({
          description:
            'Begin with the rows written since this cursor. "0" begins with every row. Null starts now.',
        }),
      },
      subscribe: (_, { filter, after }, context) =>
        stream(context, (signal) =>
          rowFeed(context.gateway).follow(filter ?? {}, after?.trim() ?? null, signal),
        ),
      resolve: (batch: RowBatch) => batch,
    }),
  );
}
