// Horizon's REST API: its routes, and the choice between JSON, a stream and bytes.
import createRouter, { type HTTPMethod } from 'find-my-way';
import type { ApiCall, ApiRoute, EventsReply } from '../../server/api-route.ts';
import type { Reply } from '../../server/pages/page.ts';
import { latestLedger } from '../../store/head.ts';
import { permitRead, permitStream, permitSubmission, type Reads } from '../permits.ts';
import { type Endpoint, halReply, type HorizonCall } from './endpoint.ts';
import * as history from './history.ts';
import * as markets from './markets.ts';
import * as network from './network.ts';
import { Parameters } from './parameters.ts';
import { notFound, Problem, problemOf } from './problems.ts';
import * as state from './state.ts';
import { openStream } from './streams.ts';
import { submitAndWait, submitAtOnce } from './submission.ts';

type Route = [method: HTTPMethod, path: string, reads: Reads | 'submission', endpoint: Endpoint];

const ACCOUNT = '/accounts/:account_id';
const BALANCE = '/claimable_balances/:claimable_balance_id';
const LEDGER = '/ledgers/:ledger_id';
const POOL = '/liquidity_pools/:liquidity_pool_id';
const TRANSACTION = '/transactions/:tx_id';

/** A list, by itself and under each of its parents. */
function list(name: string, reads: Reads, endpoint: Endpoint, ...parents: string[]): Route[] {
  return ['', ...parents].map((parent) => ['GET', `${parent}/${name}`, reads, endpoint]);
}

const ROUTES: Route[] = [
  ['GET', '/', 'status', network.root],
  ['GET', '/health', 'status', network.health],
  ['GET', '/fee_stats', 'status', network.feeStats],
  ['GET', '/friendbot', 'status', network.friendbot],
  ['POST', '/friendbot', 'status', network.friendbot],

  ...list('ledgers', 'ledgers', history.ledgerList),
  ...list('transactions', 'transactions', history.transactionList, ACCOUNT, BALANCE, LEDGER, POOL),
  ...list('operations', 'operations', history.operationList, ACCOUNT, BALANCE, LEDGER, POOL, TRANSACTION),
  ...list('payments', 'operations', history.paymentList, ACCOUNT, LEDGER, TRANSACTION),
  ...list('effects', 'effects', history.effectList, ACCOUNT, LEDGER, POOL, TRANSACTION, '/operations/:op_id'),
  ...list('trades', 'trades', history.tradeList, ACCOUNT, POOL, '/offers/:offer_id'),
  ['GET', LEDGER, 'ledgers', history.oneLedger],
  ['GET', TRANSACTION, 'transactions', history.oneTransaction],
  ['GET', '/operations/:id', 'operations', history.oneOperation],

  ['GET', '/accounts', 'accounts', state.accounts],
  ['GET', ACCOUNT, 'accounts', state.oneAccount],
  ['GET', `${ACCOUNT}/data/:key`, 'accounts', state.accountData],
  ['GET', `${ACCOUNT}/offers`, 'offers', state.accountOffers],
  ['GET', '/assets', 'assets', state.assets],
  ['GET', '/offers', 'offers', state.offers],
  ['GET', '/offers/:offer_id', 'offers', state.oneOffer],
  ['GET', '/liquidity_pools', 'liquidityPools', state.pools],
  ['GET', POOL, 'liquidityPools', state.onePool],
  ['GET', '/claimable_balances', 'claimableBalances', state.claimableBalances],
  ['GET', '/claimable_balances/:id', 'claimableBalances', state.oneClaimableBalance],

  ['GET', '/order_book', 'offers', markets.orderBook],
  ['GET', '/trade_aggregations', 'trades', markets.tradeAggregations],
  ['GET', '/paths', 'offers', markets.strictReceivePaths],
  ['GET', '/paths/strict-receive', 'offers', markets.strictReceivePaths],
  ['GET', '/paths/strict-send', 'offers', markets.strictSendPaths],

  ['POST', '/transactions', 'submission', submitAndWait],
  ['POST', '/transactions_async', 'submission', submitAtOnce],
];

const router = createRouter({ maxParamLength: 1000 });
for (const route of ROUTES) router.on(route[0], route[1], () => {}, route);

const FORMS: Record<string, 'json' | 'stream' | 'bytes'> = {
  'application/hal+json': 'json',
  'application/json': 'json',
  'application/*': 'json',
  '*/*': 'json',
  'text/event-stream': 'stream',
  'application/octet-stream': 'bytes',
};

/** The first of the accepted types that has the greatest weight. */
function formOf(accept: string | null): (typeof FORMS)[string] | undefined {
  if (!accept) return 'json';
  const weightOf = (part: string): number => Number(/;\s*q=([\d.]+)/.exec(part)?.[1] ?? 1);
  const types = accept
    .toLowerCase()
    .split(',')
    .sort((a, b) => weightOf(b) - weightOf(a));
  return types.map((part) => FORMS[part.split(';', 1)[0]!.trim()]).find(Boolean);
}

async function answer(given: ApiCall): Promise<Reply | EventsReply> {
  const { request, path, session } = given;
  const found = router.find(request.method as HTTPMethod, path);
  if (!found) {
    if (!router.find('GET', path) && !router.find('POST', path)) throw notFound('route');
    throw new Problem('method_not_allowed', 'This route does not take this method.');
  }
  const [, , reads, endpoint] = found.store as Route;
  const form = formOf(request.headers.get('accept'));
  await (reads === 'submission' ? permitSubmission(given) : permitRead(given, reads));
  if (form === 'stream') await permitStream(given);

  const call: HorizonCall = Object.assign(given, {
    params: new Parameters(found.params, /\?(.*)/.exec(request.url)?.[1] ?? ''),
    headers: { 'latest-ledger': String(latestLedger(session.reader.head) ?? 0) },
  });
  const resource = await endpoint(call);
  if ('status' in resource) return resource;
  if (form === 'json') return halReply(call, 200, await resource.read());
  if (form === 'stream' && resource.stream) return openStream(call, resource.stream());
  if (form !== 'bytes' || !resource.bytes) throw new Problem('not_acceptable', 'Accept application/json.');
  const body = Buffer.from(await resource.bytes());
  const headers = { 'content-type': 'application/octet-stream', 'x-content-type-options': 'nosniff' };
  return { status: 200, headers: { ...call.headers, ...headers }, body };
}

export const horizonApi: ApiRoute = {
  name: 'Horizon',
  answer: (call) =>
    answer(call).catch((error: unknown) => {
      if (error instanceof Problem) return error.reply;
      throw error;
    }),
  refusal: (failure) => problemOf(failure).reply,
};
