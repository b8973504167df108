// The contract values that one number, text or typed object of a client's JSON could stand for.
import { isUtf8 } from 'node:buffer';
import { isDeepStrictEqual } from 'node:util';
import { messageOf } from '../runtime/operator-error.ts';
import { RequestError } from '../runtime/request-error.ts';
import { parseAddress, withBalanceOfSameId } from '../stellar/address.ts';
import { type Json, scValToPlain } from '../stellar/scval.ts';
import { scValFromJson } from '../stellar/sep51.ts';
import { toByteString } from '../stellar/text.ts';
import * as xdr from '../stellar/xdr.ts';

const SCV_ERROR = 2;
const ERROR_TYPES = 10;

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

export function refuse(problem: string): never {
  throw new RequestError('BAD_USER_INPUT', problem);
}

export function typedReadings(input: { xdr?: unknown; number?: unknown }): xdr.ScVal[] {
  const { xdr: encoded, number } = input;
  if (typeof encoded === 'string') return [fromBase64(encoded) ?? refuse('`xdr` is not an ScVal in base64.')];
  if (typeof number === 'number') return scalarReadings(number);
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

/** A host's error is printed without its type. */
export function errorReadings(input: { type?: unknown; code?: unknown }): xdr.ScVal[] {
  const { type, code } = input;
  if ((type !== 'contract' && type !== 'system') || typeof code !== 'number' || code !== code >>> 0)
    return [];
  return Array.from({ length: ERROR_TYPES }, (_, errorType) => {
    const words = Buffer.from(Uint32Array.of(SCV_ERROR, errorType, code).buffer).swap32();
    return fromBase64(words.toString('base64')) ?? [];
  })
    .flat()
    .filter((error) => isDeepStrictEqual(scValToPlain(error), { ...input }));
}

export function scalarReadings(input: unknown): xdr.ScVal[] {
  if (typeof input === 'boolean') return [{ type: 'scvBool', value: input }];
  if (typeof input === 'string') return textReadings(input);
  if (typeof input !== 'number') return [{ type: 'scvVoid' }];
  if (!Number.isSafeInteger(input))
    refuse('A contract value has no fractions, and a large integer must be a string.');
  return integerReadings(BigInt(input));
}

/** An object's keys are text, whatever they stand for. */
export function keyReadings(key: string): xdr.ScVal[] {
  return [...textReadings(key), ...(key === 'true' || key === 'false' ? scalarReadings(key === 'true') : [])];
}

function textReadings(text: string): xdr.ScVal[] {
  const bytes = toByteString(text);
  const readings: xdr.ScVal[] = [{ type: 'scvString', value: bytes }];
  if (/^\w{0,32}$/.test(text)) readings.push({ type: 'scvSymbol', value: bytes });
  if (/^-?\d{1,78}$/.test(text)) readings.push(...integerReadings(BigInt(text)));
  if (/^([0-9a-f]{2})*$/i.test(text)) {
    const value = Buffer.from(text, 'hex');
    readings.push({ type: 'scvBytes', value });
    // A string that is not UTF-8 is printed as hex too.
    if (!isUtf8(value)) readings.push({ type: 'scvString', value: value.toString('latin1') });
  }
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
