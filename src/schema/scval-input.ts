import { RequestError } from '../runtime/request-error.ts';
import { listValues, patternOf, type SoughtValue, type ValuePattern } from '../soroban/value-pattern.ts';
import { type Json, plainMap } from '../stellar/scval.ts';
import type * as xdr from '../stellar/xdr.ts';
import type { TopicSegment } from '../subjects/events.ts';
import { errorReadings, keyReadings, refuse, scalarReadings, typedReadings } from './scval-readings.ts';

const MOST_READINGS = 256;
const MOST_NESTING = 32;
/** Under half of its price in a filter, since a literal is read twice. */
const LEAST_COST_OF_AN_ELEMENT = 4;
const ADVICE = 'Give a list as SEP-51 JSON, such as { vec: [{ symbol: "Balance" }] }, or as XDR.';

/** An object whose one key is among these names a type: SEP-51's, and two of our own. */
const TYPE_NAMES =
  /^([ui](32|64|128|256)|bool|void|error|timepoint|duration|bytes|string|symbol|vec|map|address|contract_instance|ledger_key_(contract_instance|nonce)|executable_tag|xdr|number)$/;
/** Those of them that a struct's only field may well be called. */
const FIELD_NAMES = new Set([
  'address',
  'bytes',
  'duration',
  'error',
  'number',
  'string',
  'symbol',
  'timepoint',
]);

/** A scalar's parser is given no context, so the allowance of the request that is being checked is kept here. */
let allowance = { left: Infinity, maxCost: Infinity };

/**
 * Runs synchronous checks of a request. Its lists are expanded before they can be priced, so this stops the
 * expansion once the price is sure to be too high.
 */
export function withinCost<T>(maxCost: number, check: () => T): T {
  const outer = allowance;
  allowance = { left: maxCost / LEAST_COST_OF_AN_ELEMENT, maxCost };
  try {
    const result = check();
    // graphql-js swallows some of a parser's errors.
    spend(0);
    return result;
  } finally {
    allowance = outer;
  }
}

function spend(elements: number): void {
  if ((allowance.left -= elements) >= 0) return;
  const problem = `The lists of this operation stand for too many contract values. ${ADVICE}`;
  throw new RequestError('LIMIT_EXCEEDED', problem, { limit: allowance.maxCost });
}

export function parseTopic(input: unknown): TopicSegment {
  return input === '*' || input === '**' ? input : readingsOf(input);
}

const sources = new WeakMap<SoughtValue, Json>();

/** The JSON that a list or an object was read from. */
export function sourceOf(sought: SoughtValue): Json | undefined {
  return sources.get(sought);
}

/** Every contract value that a piece of plain JSON could stand for. */
export function readingsOf(input: unknown): SoughtValue {
  const pattern = patternFor(input, 0, Array.isArray(input) && countTyped(input) === 1);
  const sought = pattern.count > MOST_READINGS ? pattern : listValues(pattern, spend);
  if (pattern.vector || pattern.map) sources.set(sought, input as Json);
  return sought;
}

/** With `mayBeStruct`, an object such as `{ address: "G…" }` is also read as a struct of one field. */
function patternFor(input: unknown, depth: number, mayBeStruct: boolean): ValuePattern {
  if (depth > MOST_NESTING) refuse(`This value is nested more than ${MOST_NESTING} deep. ${ADVICE}`);
  if (typeof input !== 'object' || input === null) return patternOf({ values: scalarReadings(input) });
  if (Array.isArray(input)) {
    const vector = input.map((element) => patternFor(element, depth + 1, mayBeStruct));
    const pairs = isPrintedMap(input)
      ? vector.map((pair) => pair.vector as [ValuePattern, ValuePattern])
      : null;
    return patternOf({ vector, ...(pairs && { map: pairs }) });
  }
  const entries = Object.entries(input);
  const asMap = (keysOf: (key: string) => xdr.ScVal[]): ValuePattern['map'] =>
    entries.map(([key, value]) => [patternOf({ values: keysOf(key) }), patternFor(value, depth + 1, true)]);
  if (!isTyped(input)) return patternOf({ values: errorReadings(input), map: asMap(keyReadings) });

  const [[name, payload]] = entries as [[string, unknown]];
  const asStruct = (): ValuePattern['map'] => asMap((value) => [{ type: 'scvSymbol', value }]);
  try {
    const values = typedReadings(input);
    return patternOf({ values, ...(mayBeStruct && FIELD_NAMES.has(name) && { map: asStruct() }) });
  } catch (error) {
    // Text that does not fit its type is more likely a slip than a struct.
    if (!FIELD_NAMES.has(name) || typeof payload === 'string') throw error;
    return patternOf({ map: asStruct() });
  }
}

function isTyped(input: object): boolean {
  const keys = Object.keys(input);
  return keys.length === 1 && TYPE_NAMES.test(keys[0]!);
}

/** Someone who names several types in a list is not passing back what was printed. */
function countTyped(input: unknown, depth = 0): number {
  if (typeof input !== 'object' || input === null || depth > MOST_NESTING) return 0;
  if (!Array.isArray(input)) return Number(isTyped(input));
  return input.reduce((count: number, element) => count + countTyped(element, depth + 1), 0);
}

/** `plainMap` prints as pairs a map whose keys cannot be an object's. */
function isPrintedMap(list: unknown[]): boolean {
  const arePairs = list.every((pair) => Array.isArray(pair) && pair.length === 2);
  return arePairs && Array.isArray(plainMap(list as [Json, Json][]));
}
