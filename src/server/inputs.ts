// What a request must look like, whichever way it came.
import { holdsSecretKey } from '../stellar/secret-keys.ts';
import { badRequest, overLimit, secretKeyRefusal } from './errors.ts';
import type { Limits } from './limits.ts';

type JsonObject = Record<string, unknown>;

export interface Params {
  query?: string | null;
  operationName?: string | null;
  variables?: JsonObject | null;
  extensions?: JsonObject | null;
}

/** Room for the deepest contract value that the network accepts, written as SEP-51 JSON. */
const MAX_NESTING = 512;

export function isJsonObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function checkListLength(length: number, { maxListLength }: Limits): void {
  if (length > maxListLength)
    throw overLimit(`A list has ${length} values, and the limit is ${maxListLength}.`, maxListLength);
}

function checkValue(value: unknown, limits: Limits, depth: number): void {
  if (typeof value === 'string' && holdsSecretKey(value)) throw secretKeyRefusal();
  if (typeof value !== 'object' || value === null) return;
  if (depth > MAX_NESTING) throw overLimit(`A value is nested more than ${MAX_NESTING} deep.`, MAX_NESTING);
  if (Array.isArray(value)) {
    checkListLength(value.length, limits);
    for (const item of value) checkValue(item, limits, depth + 1);
    return;
  }
  for (const name in value) {
    checkValue(name, limits, depth);
    checkValue((value as JsonObject)[name], limits, depth + 1);
  }
}

export function checkParams(given: unknown, limits: Limits): Params {
  checkValue(given, limits, 0);
  if (!isJsonObject(given))
    throw badRequest('Send one JSON object with a "query". Batches are not accepted.');
  for (const name of ['query', 'operationName']) {
    if (typeof (given[name] ?? '') !== 'string') throw badRequest(`"${name}" must be a string.`);
  }
  for (const name of ['variables', 'extensions']) {
    if (!isJsonObject(given[name] ?? {})) throw badRequest(`"${name}" must be an object.`);
  }
  return given;
}
