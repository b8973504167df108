import { messageOf } from '../runtime/operator-error.ts';
import { RequestError } from '../runtime/request-error.ts';
import { parseAddress, withBalanceOfSameId } from '../stellar/address.ts';
import type { Json } from '../stellar/scval.ts';
import { scValFromJson } from '../stellar/sep51.ts';
import { toByteString } from '../stellar/text.ts';
import * as xdr from '../stellar/xdr.ts';
import type { TopicSegment } from '../subjects/events.ts';

const MOST_READINGS = 256;
const MOST_NESTING = 8;
/** Under half of its price in a filter, since a literal is read twice. */
const LEAST_COST_OF_AN_ELEMENT = 4;
const ADVICE = 'Give a list as SEP-51 JSON, such as { vec: [{ symbol: "Balance" }] }, or as XDR.';

const WIDE_INTEGERS = [
  ['scvU64', 64, false],
  ['scvI64', 64, true],
  ['scvTimepoint', 64, false],
  ['scvDuration', 64, false],
  ['scvU128', 128, false],
  ['scvI128', 128, true],
  ['scvU256', 256, false],
  ['scvI256', 256, true],
] as const;

function refuse(problem: string): never {
  throw new RequestError('BAD_USER_INPUT', problem);
}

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

/** Every contract value that a piece of plain JSON could stand for. */
export function readingsOf(input: unknown, depth = 0): xdr.ScVal[] {
  if (input === null || input === undefined) return [{ type: 'scvVoid' }];
  if (typeof input === 'boolean') return [{ type: 'scvBool', value: input }];
  if (typeof input === 'string') return textReadings(input);
  if (typeof input === 'number') {
    if (!Number.isSafeInteger(input))
      refuse('A contract value has no fractions, and a large integer must be a string.');
    return integerReadings(BigInt(input));
  }
  if (Array.isArray(input)) return vectorReadings(input, depth);
  const { xdr: encoded, number } = input as { xdr?: unknown; number?: unknown };
  if (typeof encoded === 'string') return [fromBase64(encoded) ?? refuse('`xdr` is not an ScVal in base64.')];
  if (typeof number === 'number') return readingsOf(number);
  if (typeof number === 'string') {
    return /^-?\d{1,78}$/.test(number)
      ? integerReadings(BigInt(number))
      : refuse('`number` is not a whole number.');
  }
  try {
    return [scValFromJson(input as Json)];
  } catch (error) {
    return refuse(messageOf(error));
  }
}

function textReadings(text: string): xdr.ScVal[] {
  const bytes = toByteString(text);
  const readings: xdr.ScVal[] = [{ type: 'scvString', value: bytes }];
  if (/^\w{0,32}$/.test(text)) readings.push({ type: 'scvSymbol', value: bytes });
  if (/^-?\d{1,78}$/.test(text)) readings.push(...integerReadings(BigInt(text)));
  if (/^([0-9a-f]{2})+$/i.test(text)) readings.push({ type: 'scvBytes', value: Buffer.from(text, 'hex') });
  const address = parseAddress(text);
  const meant = !address ? [] : text.length === 64 ? withBalanceOfSameId(address) : [address];
  for (const value of meant) readings.push({ type: 'scvAddress', value });
  const encoded = fromBase64(text);
  return encoded ? [...readings, encoded] : readings;
}

function fromBase64(text: string): xdr.ScVal | null {
  try {
    return xdr.decode(xdr.ScVal, Buffer.from(text, 'base64'));
  } catch {
    return null;
  }
}

function integerReadings(value: bigint): xdr.ScVal[] {
  const fits = (bits: number, signed: boolean): boolean =>
    (signed ? BigInt.asIntN(bits, value) : BigInt.asUintN(bits, value)) === value;
  const readings: xdr.ScVal[] = WIDE_INTEGERS.filter(([, bits, signed]) => fits(bits, signed)).map(
    ([type]) => ({ type, value }),
  );
  if (fits(32, false)) readings.push({ type: 'scvU32', value: Number(value) });
  if (fits(32, true)) readings.push({ type: 'scvI32', value: Number(value) });
  return readings;
}

function vectorReadings(elements: unknown[], depth: number): xdr.ScVal[] {
  if (depth >= MOST_NESTING) refuse(`This list is nested more than ${MOST_NESTING} deep. ${ADVICE}`);
  let vectors: xdr.ScVal[][] = [[]];
  for (const element of elements) {
    const readings = readingsOf(element, depth + 1);
    if (vectors.length * readings.length > MOST_READINGS || elements.length > MOST_READINGS) {
      refuse(`This list could stand for more than ${MOST_READINGS} contract values. ${ADVICE}`);
    }
    // Copying every vector for each element would take the square of the list's length.
    if (readings.length === 1) for (const vector of vectors) vector.push(readings[0]!);
    else vectors = vectors.flatMap((start) => readings.map((reading) => [...start, reading]));
  }
  spend(vectors.length * elements.length);
  return vectors.map((value) => ({ type: 'scvVec', value }));
}
