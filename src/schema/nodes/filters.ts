// Filters outside a GraphQL request: JSON, in the form that a variable takes.
import {
  coerceInputValue,
  getNullableType,
  type GraphQLInputType,
  type GraphQLSchema,
  isInputObjectType,
  isListType,
} from 'graphql';
import { RequestError } from '../../runtime/request-error.ts';
import { isPattern, type SoughtValue } from '../../soroban/value-pattern.ts';
import type { Json } from '../../stellar/scval.ts';
import { scValToJson } from '../../stellar/sep51.ts';
import { textOf } from '../../stellar/text.ts';
import type { RangeFilter, Selection } from '../../subjects/selection.ts';
import type { Subject } from '../../subjects/subject.ts';
import type { Context } from '../context.ts';
import { type HistoryList, STREAMED_LISTS } from '../history/lists.ts';
import { sourceOf } from '../scval-input.ts';
import type { NodeKind } from './kinds.ts';

export interface Selected {
  subject: Subject<unknown, never>;
  selection: Selection<unknown>;
}

export function listOf(kind: NodeKind): HistoryList<unknown, RangeFilter> {
  return STREAMED_LISTS.get(kind)!;
}

export function filterType(schema: GraphQLSchema, kind: NodeKind): GraphQLInputType {
  return schema.getType(listOf(kind).filter.name) as GraphQLInputType;
}

/** The filter as a resolver would be given it. */
export function readFilter(schema: GraphQLSchema, kind: NodeKind, json: unknown): RangeFilter {
  return coerceInputValue(json, filterType(schema, kind), (path, _, { message }) => {
    const place = path.length > 0 ? ` at ${path.join('.')}` : '';
    throw new RequestError('BAD_USER_INPUT', `The filter of ${kind} is wrong${place}: ${message}`);
  }) as RangeFilter;
}

/** What a subscription with this filter would follow. */
export async function select(kind: NodeKind, filter: RangeFilter, context: Context): Promise<Selected> {
  const list = listOf(kind);
  const selection = list.subject.select(await list.prepare(filter, context), context.session.network);
  return { subject: list.subject, selection };
}

/** The reverse of `readFilter`. */
export function writeFilter(schema: GraphQLSchema, kind: NodeKind, filter: RangeFilter): Json {
  return toJson(filter, filterType(schema, kind));
}

function toJson(value: unknown, declared: GraphQLInputType): Json {
  if (value === null) return null;
  const type = getNullableType(declared);
  if (isListType(type)) return (value as unknown[]).map((element) => toJson(element, type.ofType));
  if (isInputObjectType(type)) {
    const given = Object.entries(value as object).filter(([, field]) => field !== undefined);
    return Object.fromEntries(
      given.map(([name, field]) => [name, toJson(field, type.getFields()[name]!.type)]),
    );
  }
  if (type.name !== 'ScValInput' && type.name !== 'Topic') return type.serialize(value) as Json;
  return typeof value === 'string' ? value : inputOf(value as SoughtValue);
}

/** An `ScValInput` that has exactly these readings. It leans on the order in which `readingsOf` lists them. */
function inputOf(readings: SoughtValue): Json {
  if (isPattern(readings) || (readings.length > 0 && sourceOf(readings))) return sourceOf(readings)!;
  const [first] = readings;
  if (!first)
    throw new RequestError('BAD_USER_INPUT', 'The filter has a number that no contract value can hold.');
  if (readings.length === 1) {
    const json = scValToJson(first);
    // SEP-51 writes a type that has no value as a string, which would be read as text.
    return typeof json === 'string' ? { [json]: null } : json;
  }
  if (first.type === 'scvString') return textOf(first.value);
  return { number: (first.value as bigint).toString() };
}
