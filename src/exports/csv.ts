// RFC 4180 CSV that a spreadsheet opens without running, rounding or reinterpreting anything.
import {
  type FieldNode,
  getNamedType,
  getNullableType,
  type GraphQLCompositeType,
  type GraphQLSchema,
  isAbstractType,
  isCompositeType,
  isListType,
} from 'graphql';
import { collectSubfields } from 'graphql/execution/collectFields.js';
import { listOf } from '../schema/nodes/filters.ts';
import type { Shape } from '../schema/nodes/shape.ts';
import type { Json } from '../stellar/scval.ts';
import type { Encoding } from './lines.ts';

/** Without it, Excel reads UTF-8 as the system's code page. */
const BYTE_ORDER_MARK = '\uFEFF';
/** A spreadsheet's numbers hold no more. */
const EXACT_DIGITS = 15;
const NUMBER_TYPES = ['Int', 'Amount', 'Decimal', 'BigInt'];
/** A spreadsheet can take these for nothing else. */
const PLAIN_TYPES = ['Boolean', 'DateTime', 'Address'];
/** The start of a formula. An apostrophe is here so that taking one off always gives the text. */
const FORMULA = /^[\s=+\-@'#\uFF1D\uFF0B\uFF0D\uFF20]/;
const MONTH = /(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*/i;
/** What numbers, dates and times are written with, once a month's name is taken out. */
const FIGURES = /^[\d\s.,:/()%\p{Sc}e+-]+([ap]m)?$/iu;

/** The list that gives a line for each of its elements, so that a column of amounts can be summed. */
const SPREAD_FIELD = 'Activity.changes';

interface Column {
  /** The keys that lead to its value. */
  path: string[];
  /** A scalar's or an enum's name. A list is JSON. */
  type: string;
}

interface Layout {
  /** By name. */
  columns: Map<string, Column>;
  /** The key of `SPREAD_FIELD`, if it is selected. */
  spread: string | null;
}

/** An interface has the columns of all its types. */
function addColumns(
  layout: Layout,
  schema: GraphQLSchema,
  type: GraphQLCompositeType,
  selected: readonly Pick<FieldNode, 'selectionSet'>[],
  above: string[],
): void {
  for (const variant of isAbstractType(type) ? schema.getPossibleTypes(type) : [type]) {
    for (const [key, nodes] of collectSubfields(schema, {}, {}, variant, selected as FieldNode[])) {
      const path = [...above, key];
      const field = variant.getFields()[nodes[0]!.name.value];
      const named = field && getNamedType(field.type);
      if (above.length === 0 && `${variant.name}.${field?.name}` === SPREAD_FIELD) layout.spread ??= key;
      const isList = field && isListType(getNullableType(field.type)) && path.join() !== layout.spread;
      if (!isList && isCompositeType(named)) addColumns(layout, schema, named, nodes, path);
      else layout.columns.set(path.join('.'), { path, type: isList ? 'JSON' : (named?.name ?? 'String') });
    }
  }
}

function isRounded(number: string): boolean {
  const [whole = '', fraction = ''] = number.replace('-', '').split('.');
  return (whole + fraction.replace(/0+$/, '')).replace(/^0+/, '').length > EXACT_DIGITS;
}

function isReinterpreted(text: string): boolean {
  if (FORMULA.test(text) || /^(true|false)$/i.test(text)) return true;
  return /\d/.test(text) && FIGURES.test(text.replace(MONTH, ''));
}

function cellOf(value: Json | undefined, type: string): string {
  if (value === null || value === undefined) return '';
  const text = typeof value === 'object' ? JSON.stringify(value) : String(value);
  const misread = NUMBER_TYPES.includes(type)
    ? isRounded(text)
    : !PLAIN_TYPES.includes(type) && isReinterpreted(text);
  // A NUL ends the cell, or the file, in some programs.
  const cell = (misread ? `'${text}` : text).replaceAll('\0', '\uFFFD');
  return /[",;\t\r\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell;
}

function valueAt(node: Json, path: string[]): Json | undefined {
  return path.reduce<Json | undefined>((value, key) => (value as Record<string, Json> | null)?.[key], node);
}

export function csv({ schema, kind, selectionSet }: Shape): Encoding {
  const layout: Layout = { columns: new Map(), spread: null };
  addColumns(
    layout,
    schema,
    schema.getType(listOf(kind).node.name) as GraphQLCompositeType,
    [{ selectionSet }],
    [],
  );
  const { spread } = layout;
  const columns = [...layout.columns.values()];
  const lineOf = (node: Json): string =>
    `${columns.map(({ path, type }) => cellOf(valueAt(node, path), type)).join()}\r\n`;
  return {
    header: `${BYTE_ORDER_MARK}${[...layout.columns.keys()].join()}\r\n`,
    encode(node) {
      if (spread === null) return lineOf(node);
      const parts = node[spread] as Json[];
      return (parts.length > 0 ? parts : [null]).map((part) => lineOf({ ...node, [spread]: part })).join('');
    },
  };
}
