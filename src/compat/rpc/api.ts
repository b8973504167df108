// Stellar RPC: JSON-RPC 2.0 over POST, and its methods.
import type { ApiCall, ApiRoute, Failure } from '../../server/api-route.ts';
import { badRequest, secretKeyRefusal } from '../../server/errors.ts';
import { jsonReply, type Reply } from '../../server/pages/page.ts';
import { isJsonObject } from '../../server/plugins/inputs.ts';
import { holdsSecretKey } from '../../stellar/secret-keys.ts';
import { permitRead, permitSimulation, permitSubmission, type Reads } from '../permits.ts';
import { getLedgerEntries } from './entries.ts';
import { getEvents } from './events.ts';
import { forward } from './forward.ts';
import { Code, invalidParams, type Method, MethodError } from './method.ts';
import { getFeeStats, getHealth, getLatestLedger, getNetwork } from './network.ts';
import { getTransaction, getTransactions } from './transactions.ts';

const MOST_CALLS = 100;

type Permit = (call: ApiCall) => Promise<void>;
const reading =
  (reads: Reads): Permit =>
  (call) =>
    permitRead(call, reads);

/** One with no method of ours goes to the configured RPC. */
const METHODS = new Map<string, [permit: Permit, method?: Method]>([
  ['getEvents', [reading('events'), getEvents]],
  ['getTransaction', [reading('transactions'), getTransaction]],
  ['getTransactions', [reading('transactions'), getTransactions]],
  ['getLedgerEntries', [reading('accounts'), getLedgerEntries]],
  ['getHealth', [reading('status'), getHealth]],
  ['getNetwork', [reading('status'), getNetwork]],
  ['getLatestLedger', [reading('ledgers'), getLatestLedger]],
  ['getFeeStats', [reading('status'), getFeeStats]],
  ['getVersionInfo', [reading('status')]],
  ['getLedgers', [reading('transactions')]],
  ['simulateTransaction', [permitSimulation]],
  ['sendTransaction', [permitSubmission]],
]);

const CODES: Record<string, number> = {
  BAD_USER_INPUT: Code.INVALID_PARAMS,
  INVALID_CURSOR: Code.INVALID_PARAMS,
  HISTORY_UNAVAILABLE: Code.INVALID_REQUEST,
};

function errorOf({ code, message, status }: Failure): object {
  return {
    code: CODES[code] ?? (status && status < 500 ? Code.INVALID_REQUEST : Code.INTERNAL),
    message,
    data: code,
  };
}

function failed(id: unknown, code: number, message: string): object {
  return { jsonrpc: '2.0', id, error: { code, message } };
}

/** Null for a notification, which has no id and gets no answer. */
async function answerOne(call: ApiCall, message: unknown): Promise<object | null> {
  const {
    jsonrpc,
    id = null,
    method: name,
    params = null,
  } = isJsonObject(message) ? message : ({} as Record<string, unknown>);
  const hasId = typeof id === 'string' || typeof id === 'number';
  if (jsonrpc !== '2.0' || typeof name !== 'string' || (!hasId && id !== null))
    return failed(
      hasId ? id : null,
      Code.INVALID_REQUEST,
      'expected an object with "jsonrpc": "2.0", an id and a method',
    );
  const [permit, method] = METHODS.get(name) ?? [reading('status')];
  await permit(call);
  let outcome: object;
  try {
    if (!METHODS.has(name)) throw new MethodError(Code.METHOD_NOT_FOUND, 'method not found');
    const named = params === null || (Array.isArray(params) && params.length === 0) ? {} : params;
    if (!isJsonObject(named)) throw invalidParams('parameters must be an object');
    if (name === 'sendTransaction') call.takeOverDeadline();
    outcome = { result: await (method ? method(call, named) : forward(call, name, named)) };
  } catch (error) {
    call.session.signal.throwIfAborted();
    outcome = {
      error:
        error instanceof MethodError
          ? { code: error.code, message: error.message }
          : errorOf(call.failureOf(error)),
    };
  }
  return hasId ? { jsonrpc: '2.0', id, ...outcome } : null;
}

async function answer(call: ApiCall): Promise<Reply> {
  if (call.path !== '/') throw badRequest('There is nothing here. RPC is at /rpc.', 404);
  if (call.request.method !== 'POST') throw badRequest('Send JSON-RPC as a POST.', 405);
  const text = await call.text();
  let body: unknown;
  let unescaped: string;
  try {
    body = JSON.parse(text);
    unescaped = JSON.stringify(body);
  } catch {
    return jsonReply(200, failed(null, Code.PARSE_ERROR, 'the body is not JSON'));
  }
  if (holdsSecretKey(unescaped)) throw secretKeyRefusal();
  const messages: unknown[] = Array.isArray(body) ? body : [body];
  if (messages.length === 0 || messages.length > MOST_CALLS)
    return jsonReply(200, failed(null, Code.INVALID_REQUEST, `a batch holds 1 to ${MOST_CALLS} calls`));
  await call.spend(messages.length - 1);

  // One at a time, so that a batch holds no more connections than a call, and stops once it is too long to send.
  const answers: string[] = [];
  let room = call.gateway.limits?.maxAnswerBytes ?? Infinity;
  for (const message of messages) {
    const answered = await answerOne(call, message);
    if (answered && (room -= answers[answers.push(JSON.stringify(answered)) - 1]!.length) < 0) break;
  }
  if (answers.length === 0) return { status: 204, headers: {}, body: null };
  return { ...jsonReply(200, {}), body: Array.isArray(body) ? `[${answers.join()}]` : answers[0]! };
}

export const rpcApi: ApiRoute = {
  name: 'Rpc',
  answer,
  refusal: (failure) =>
    jsonReply(failure.status ?? 200, { jsonrpc: '2.0', id: null, error: errorOf(failure) }),
};
