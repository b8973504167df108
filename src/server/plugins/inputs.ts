// What a request must look like, whichever way it came.
import type { IncomingMessage } from 'node:http';
import { GraphQLError } from 'graphql';
import { holdsSecretKey } from '../../stellar/secret-keys.ts';
import type { ServerPlugin } from '../context.ts';
import { badRequest, overLimit, secretKeyRefusal } from '../errors.ts';
import type { Limits } from '../limits.ts';

type JsonObject = Record<string, unknown>;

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

export function bodyTooLarge({ maxBodyBytes }: Limits): GraphQLError {
  return overLimit(`The body is over ${maxBodyBytes} bytes.`, maxBodyBytes, 413);
}

/** Yoga's own limit drops the connection at the byte too many, so that the client never learns why. */
export function readChunks(request: IncomingMessage, limits: Limits): Promise<string> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    request.on('data', (chunk: Buffer) => {
      if (size > limits.maxBodyBytes) return;
      chunks.push(chunk);
      if ((size += chunk.length) > limits.maxBodyBytes) reject(bodyTooLarge(limits));
    });
    request.on('end', () => resolve(Buffer.concat(chunks).toString())).on('error', reject);
  });
}

/** Refuses secret keys, long lists and deep values before any other plugin sees them. */
export function useInputChecks(limits: Limits): ServerPlugin {
  return {
    onParams({ params }) {
      checkValue(params, limits, 0);
      if (!isJsonObject(params)) throw badRequest('Send a JSON object with a "query".');
    },
  };
}

/** Comes after the config's plugins, which may read other media types and other parameters. */
export function useRequestParsing(limits: Limits): ServerPlugin {
  return {
    onRequestParse({ request, requestParser, setRequestParser, serverContext: { req }, fetchAPI }) {
      const { url, method, headers } = request;
      if (Number(headers.get('content-length')) > limits.maxBodyBytes) throw bodyTooLarge(limits);
      if (!requestParser) {
        if (method === 'POST') throw badRequest('Send the body as application/json.', 415);
        return;
      }
      const isJson =
        method !== 'GET' && /^application\/json\s*(;|$)/i.test(headers.get('content-type') ?? '');
      const isChunked = method !== 'GET' && req?.readable && !headers.has('content-length');
      setRequestParser(async () => {
        try {
          const whole = isChunked
            ? new fetchAPI.Request(url, { method, headers, body: await readChunks(req, limits) })
            : request;
          // Yoga's own parser refuses a byte order mark.
          return isJson
            ? (JSON.parse((await whole.text()).replace(/^\uFEFF/, '')) as object)
            : await requestParser(whole);
        } catch (error) {
          if (error instanceof GraphQLError) throw error;
          // The parser's own message quotes the input.
          throw badRequest('The body, the variables and the extensions must be whole and valid JSON.');
        }
      });
    },
    // Yoga refuses any other parameter, and some clients add their own.
    onParams({ params: { query, variables, operationName, extensions }, setParams }) {
      if (typeof query !== 'string') throw badRequest('The request needs a "query", as a string.');
      if (typeof (operationName ?? '') !== 'string') throw badRequest('"operationName" must be a string.');
      setParams({ query, variables, operationName: operationName || undefined, extensions });
    },
  };
}
