// Reads the parameters of a GraphQL request out of HTTP.
import type { IncomingMessage } from 'node:http';
import { GraphQLError } from 'graphql';
import type { YogaServerInstance } from 'graphql-yoga';
import { badRequest, overLimit, type Refusal } from './errors.ts';

let yoga: Promise<YogaServerInstance<object, object>> | undefined;

export async function readParams(request: IncomingMessage, maxBytes: number): Promise<unknown> {
  const body = request.method === 'GET' ? undefined : await readBody(request, maxBytes);
  // Yoga's request objects and hooks take several times the CPU of a small query, so the usual form goes round them.
  if (request.method !== 'POST' || !/^application\/json\s*(;|$)/i.test(request.headers['content-type'] ?? ''))
    return readWithYoga(request, body);
  try {
    return JSON.parse(body!.toString().replace(/^\uFEFF/, ''));
  } catch {
    // The parser's own message quotes the body.
    throw badRequest('The body is not valid JSON.');
  }
}

function readBody(request: IncomingMessage, maxBytes: number): Promise<Buffer> {
  const tooLarge = (): Refusal => overLimit(`The body is over ${maxBytes} bytes.`, maxBytes, 413);
  if (Number(request.headers['content-length']) > maxBytes) throw tooLarge();
  if (request.destroyed) throw badRequest('The body is cut short.');
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    request.on('data', (chunk: Buffer) => {
      if (size > maxBytes) return;
      chunks.push(chunk);
      if ((size += chunk.length) > maxBytes) reject(tooLarge());
    });
    request.on('end', () => resolve(chunks.length === 1 ? chunks[0]! : Buffer.concat(chunks)));
    request.on('error', () => reject(badRequest('The body is cut short.')));
  });
}

/** GET, QUERY, forms and `application/graphql`. */
async function readWithYoga(
  { method, url, headers }: IncomingMessage,
  body: Buffer | undefined,
): Promise<unknown> {
  const reader = await (yoga ??= import('graphql-yoga').then(({ createYoga }) =>
    createYoga({ graphqlEndpoint: '/*', logging: false, multipart: false, maxRequestBodySize: false }),
  ));
  const request = new reader.fetchAPI.Request(`http://localhost${url}`, {
    method,
    headers: { 'content-type': headers['content-type'] ?? '' },
    body: body?.toString(),
  });
  let parsed;
  try {
    parsed = await reader.parseRequest(request, { log: reader.log } as never);
  } catch (error) {
    if (!(error instanceof GraphQLError || error instanceof SyntaxError)) throw error;
    throw badRequest('The request must be one operation, with its variables and extensions in valid JSON.');
  }
  if (parsed.response) throw badRequest('Send the body as application/json.', 415);
  return parsed.requestParserResult;
}
