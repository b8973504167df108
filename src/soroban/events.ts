// Contract events by their declared names (SEP-48).
import { isSymbol, JsonInput, ValueError } from '../stellar/json-input.ts';
import { textOf, toByteString } from '../stellar/text.ts';
import type * as xdr from '../stellar/xdr.ts';
import { names, ValueBuilder, VOID } from './from-plain.ts';
import { allowsVoid } from './spec-type.ts';
import {
  findEveryNamed,
  findNamed,
  remembered,
  type Spec,
  type SpecEvent,
  type SpecEventField,
} from './spec.ts';
import { hasType } from './to-plain.ts';
import { compareValues } from './value-order.ts';

export interface DecodedEvent {
  name: string;
  shape: SpecEvent;
  /** In the order declared. A field that a map omits is void; keys that the spec lacks are not listed. */
  fields: (SpecEventField & { value: xdr.ScVal })[];
}

/** One entry for each topic: any of these values, or null for anything. A last `**` allows more topics. */
export type TopicPattern = (xdr.ScVal[] | null | '**')[];

/** The values of an event's data fields, and how many keys were omitted or extra. */
interface DataMatch {
  values: xdr.ScVal[];
  misfits: number;
}

const layoutOf = remembered(({ fields, dataFormat, sortedData }: SpecEvent) => ({
  topicFields: fields.filter(({ location }) => location === 'topic'),
  /** In the order in which the data has them. */
  dataFields: fields
    .filter(({ location }) => location === 'data')
    .sort((a, b) =>
      sortedData && dataFormat === 'vec' ? Number(a.name > b.name) - Number(a.name < b.name) : 0,
    ),
}));

/**
 * Null when no declared event has these topics and types. Of several that do, the one whose map has the
 * fewest omitted and extra keys wins, then the first declared.
 */
export function decodeEvent(spec: Spec, topics: xdr.ScVal[], data: xdr.ScVal): DecodedEvent | null {
  let best: (DataMatch & { event: SpecEvent }) | undefined;
  for (const event of spec.events) {
    const match = matchesTopics(spec, event, topics) && matchData(event, data);
    if (!match || (best && best.misfits <= match.misfits)) continue;
    const { dataFields } = layoutOf(event);
    if (!dataFields.every(({ type }, index) => hasType(spec, type, match.values[index]!))) continue;
    best = { ...match, event };
    if (match.misfits === 0) break;
  }
  if (!best) return null;
  const { event: shape, values: held } = best;
  const { topicFields, dataFields } = layoutOf(shape);
  const values = new Map([
    ...topicFields.map((field, index) => [field, topics[shape.prefixTopics.length + index]!] as const),
    ...dataFields.map((field, index) => [field, held[index]!] as const),
  ]);
  return {
    name: shape.name,
    shape,
    fields: shape.fields.map((field) => ({ ...field, value: values.get(field)! })),
  };
}

/** A spec's count must be exact: with one topic more, an old-style mint's admin would be named its receiver. */
function matchesTopics(spec: Spec, event: SpecEvent, topics: xdr.ScVal[]): boolean {
  const { prefixTopics } = event;
  const { topicFields } = layoutOf(event);
  const further = topics.length - prefixTopics.length - topicFields.length;
  return (
    (event.furtherTopics ? further >= 0 : further === 0) &&
    prefixTopics.every((prefix, index) => {
      const { type, value } = topics[index]!;
      return (type === 'scvSymbol' || type === 'scvString') && textOf(value) === prefix;
    }) &&
    topicFields.every(({ type }, index) => hasType(spec, type, topics[prefixTopics.length + index]!))
  );
}

function matchData(event: SpecEvent, data: xdr.ScVal): DataMatch | null {
  const { dataFields } = layoutOf(event);
  if (event.dataFormat === 'map')
    return data.type === 'scvMap' ? matchMap(dataFields, data.value ?? []) : null;
  let values = [data];
  if (event.dataFormat === 'vec') {
    if (data.type !== 'scvVec') return null;
    values = data.value ?? [];
  } else if (dataFields.length === 0 && data.type === 'scvVoid') {
    values = [];
  }
  return values.length === dataFields.length ? { values, misfits: 0 } : null;
}

function matchMap(fields: SpecEventField[], entries: xdr.ScMapEntry[]): DataMatch | null {
  const present = new Map<string, xdr.ScVal>();
  for (const { key, val } of entries) if (key.type === 'scvSymbol') present.set(textOf(key.value), val);
  const omitted = fields.filter(({ name }) => !present.has(name));
  if (!omitted.every(({ type }) => allowsVoid(type))) return null;
  const extra = Math.max(0, entries.length - (fields.length - omitted.length));
  return { values: fields.map(({ name }) => present.get(name) ?? VOID), misfits: omitted.length + extra };
}

/**
 * The topics that events of this name can have, given some topic fields as an object of plain JSON. Other
 * events may have the same topics, so confirm each find with `decodeEvent`. Throws a `ValueError`.
 */
export function topicPatterns(
  spec: Spec,
  eventName: string,
  topicValues: unknown = null,
  shapes: SpecEvent[] = findEveryNamed(spec.events, eventName),
): TopicPattern[] {
  if (shapes.length === 0)
    new JsonInput(eventName, 'The contract').unknown('event', eventName, names(spec.events));
  const given = new JsonInput(topicValues ?? {}, `Event ${eventName}`);
  const known = names(shapes.flatMap((shape) => layoutOf(shape).topicFields));
  for (const key of given.keys()) if (!known.includes(key)) given.unknown('topic', key, known);

  const patterns: TopicPattern[] = [];
  let refusal: ValueError | undefined;
  for (const shape of shapes) {
    if (!given.keys().every((key) => findNamed(layoutOf(shape).topicFields, key))) continue;
    try {
      const pattern = patternOf(spec, shape, given);
      if (!patterns.some((other) => samePattern(pattern, other))) patterns.push(pattern);
    } catch (error) {
      if (!(error instanceof ValueError)) throw error;
      refusal ??= error;
    }
  }
  if (patterns.length > 0) return patterns;
  if (refusal) throw refusal;
  return given.fail('no shape of this event has all of these topics');
}

function patternOf(spec: Spec, event: SpecEvent, given: JsonInput): TopicPattern {
  const prefixes = event.prefixTopics.map((prefix): xdr.ScVal[] => {
    const string = { type: 'scvString', value: toByteString(prefix) } as const;
    return isSymbol(prefix) ? [{ type: 'scvSymbol', value: prefix }, string] : [string];
  });
  const fields = layoutOf(event).topicFields.map(({ name, type }) => {
    if (!given.has(name)) return null;
    const whole = new ValueBuilder(spec).build(type, given.field(name));
    const sparse = new ValueBuilder(spec, { omitVoidFields: true }).build(type, given.field(name));
    return compareValues(whole, sparse) === 0 ? [whole] : [whole, sparse];
  });
  return [...prefixes, ...fields, ...(event.furtherTopics ? ['**' as const] : [])];
}

function samePattern(a: TopicPattern, b: TopicPattern): boolean {
  const asValue = (pattern: TopicPattern): xdr.ScVal => ({
    type: 'scvVec',
    value: pattern.map((value) => (value === '**' ? VOID : { type: 'scvVec', value })),
  });
  return compareValues(asValue(a), asValue(b)) === 0;
}

const LONGEST_LABEL_PART = 64;

/** The symbols and short strings that the topics begin with, or a leading enum's case. Null if there are none. */
export function labelOf(topics: xdr.ScVal[]): string | null {
  const [first] = topics;
  const words: string[] = [];
  for (const { type, value } of first?.type === 'scvVec' ? (first.value ?? []).slice(0, 1) : topics) {
    if (type !== 'scvSymbol' && type !== 'scvString') break;
    if (value.length > LONGEST_LABEL_PART || !/^[ -~]+$/.test(value)) break;
    words.push(value);
  }
  return words.join(' ') || null;
}
