// Checks what a user's file exports. Nothing has checked its types.
import * as z from 'zod';
import type { CellType, TableSpec } from '../../store/processor-tables.ts';
import type { Processor } from '../api/processor.ts';
import { type Declaration, type HandledKind, HANDLERS } from '../channel.ts';
import { CELL_TYPES, jsonText } from './cells.ts';

const KEY_TYPES: CellType[] = ['text', 'int', 'bigint', 'boolean', 'time'];
/** PostgreSQL's system columns, the words that no GraphQL enum may hold, and what every object inherits. */
const RESERVED = ['tableoid', 'xmin', 'cmin', 'xmax', 'cmax', 'ctid', 'true', 'false', 'null'].concat(
  Object.getOwnPropertyNames(Object.prototype),
);

const NAME = /^[A-Za-z]\w{0,59}$/;
const NAME_RULE = 'must be a letter and up to 59 more letters, digits or underscores';

const columnType = z.enum(CELL_TYPES.flatMap((type) => [type, `${type}?`]));

const table = z.strictObject({
  description: z.string().optional(),
  columns: z.record(
    z.string(),
    z.preprocess(
      (column) => (typeof column === 'string' ? { type: column } : column),
      z.strictObject({ type: columnType, description: z.string().optional() }),
    ),
  ),
  key: z.array(z.string()).min(1).max(16),
  indexes: z.array(z.string()).default([]),
});

const filter = z
  .record(z.string(), z.unknown())
  .refine(
    (given) => !['fromLedger', 'toLedger', 'fromTime', 'toTime'].some((name) => name in given),
    "cannot have a range; use the processor's own `fromLedger`",
  )
  .optional();

const hook = z.custom((value) => typeof value === 'function', 'must be a function').optional();

const processor = z.strictObject({
  name: z
    .string()
    .regex(/^[A-Za-z][\w-]{0,39}$/, 'must be a letter and up to 39 more letters, digits, "_" or "-"'),
  version: z.int32().min(1),
  tables: z.record(z.string(), table),
  filter: z.strictObject({ events: filter, transfers: filter, storageChanges: filter }).default({}),
  fromLedger: z.int32().min(1).optional(),
  ...Object.fromEntries(
    [...Object.values(HANDLERS), 'onStart', 'onWarning', 'onEnd'].map((name) => [name, hook]),
  ),
});

function refuse(place: string, problem: string): never {
  throw new Error(place ? `${place}: ${problem}` : problem);
}

/** The default export, or else the one export that looks like a processor. */
export function findProcessor(exports: Record<string, unknown>): Processor {
  const isProcessor = (value: unknown): value is Processor =>
    typeof value === 'object' && value !== null && ('tables' in value || 'version' in value);
  // A CommonJS file's exports are all under `default`.
  const named = [exports, exports.default ?? {}].flatMap((holder) =>
    Object.values(holder).filter(isProcessor),
  );
  const found = isProcessor(exports.default) ? [exports.default] : [...new Set(named)];
  return found.length === 1 ? found[0]! : refuse('', 'it must `export default defineProcessor({ … })`');
}

export function declarationOf(given: Processor): Declaration {
  const { data, error } = processor.safeParse(given);
  if (error) refuse(error.issues[0]!.path.join('.'), error.issues[0]!.message);
  const filters: Partial<Record<HandledKind, Record<string, unknown>>> = data.filter;
  const kinds = Object.keys(HANDLERS) as HandledKind[];
  const handled = kinds.filter((kind) => given[HANDLERS[kind]]);
  if (handled.length === 0) refuse('', `it needs one of ${Object.values(HANDLERS).join(', ')}`);
  const unhandled = kinds.find((kind) => filters[kind] && !handled.includes(kind));
  if (unhandled) refuse(`filter.${unhandled}`, `has no use without ${HANDLERS[unhandled]}`);
  return {
    name: data.name,
    version: data.version,
    fromLedger: data.fromLedger ?? null,
    tables: Object.entries(data.tables).map(([name, declared]) => tableSpec(name, declared)),
    filters: handled.map((kind) => [
      kind,
      JSON.parse(jsonText(filters[kind] ?? {})) as Record<string, unknown>,
    ]),
  };
}

function tableSpec(name: string, declared: z.output<typeof table>): TableSpec {
  const place = `tables.${name}`;
  if (!NAME.test(name)) refuse(place, `its name ${NAME_RULE}`);
  const columns = Object.entries(declared.columns).map(([column, { type, description }]) => {
    if (!NAME.test(column)) refuse(`${place}.columns.${column}`, `its name ${NAME_RULE}`);
    if (RESERVED.includes(column)) refuse(`${place}.columns.${column}`, 'this name is reserved');
    return {
      name: column,
      type: type.replace('?', '') as CellType,
      nullable: type.endsWith('?'),
      description,
    };
  });
  for (const list of ['key', 'indexes'] as const) {
    for (const [i, listed] of declared[list].entries()) {
      const column = columns.find((candidate) => candidate.name === listed);
      if (!column) refuse(`${place}.${list}`, `"${listed}" is not one of its columns`);
      if (declared[list].indexOf(listed) < i) refuse(`${place}.${list}`, `"${listed}" is there twice`);
      if (list === 'key' && (column.nullable || !KEY_TYPES.includes(column.type)))
        refuse(`${place}.key`, `"${listed}" must be one of ${KEY_TYPES.join(', ')}, and never null`);
      if (column.type === 'json') refuse(`${place}.indexes`, `"${listed}" is JSON, which cannot be indexed`);
    }
  }
  return { ...declared, name, columns };
}
