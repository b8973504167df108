// The endpoints of ledgers, transactions, operations, payments, effects and trades.
import type { OperationRow } from '../../normalize/rows/operation-row.ts';
import { loadLedgerRow } from '../../resolvers/ledgers.ts';
import { openBody, operationIn, transactionOf } from '../../resolvers/related-rows.ts';
import { oldestLedger } from '../../store/head.ts';
import { effects } from '../../subjects/effects.ts';
import { ledgers } from '../../subjects/ledgers.ts';
import { operations, type Outcome } from '../../subjects/operations.ts';
import { trades } from '../../subjects/trades.ts';
import { transactions } from '../../subjects/transactions.ts';
import { transactionRow } from '../../normalize/rows/transaction-row.ts';
import type { Endpoint, HorizonCall, Resource } from './endpoint.ts';
import { historyList } from './history-list.ts';
import { isPayment, PAYMENT_TYPES, takesPartInOperation, takesPartInTransaction } from './membership.ts';
import type { PagedRecord } from './pages.ts';
import { MOST_ID, MOST_LEDGER, parentOf, requireOperation, requireTransaction } from './parents.ts';
import { beforeHistory, invalidField, notFound } from './problems.ts';
import { effectRecord } from './records/effects.ts';
import { ledgerRecord } from './records/ledgers.ts';
import { operationRecord } from './records/operations.ts';
import { tradeRecord } from './records/trades.ts';
import { transactionRecord } from './records/transactions.ts';

const ADDRESSES = ['account_id', 'claimable_balance_id', 'liquidity_pool_id'] as const;

function checkHeld({ session }: HorizonCall, ledger: number): void {
  const oldest = oldestLedger(session.reader.head) ?? 0;
  if (ledger < oldest) throw beforeHistory(oldest);
}

function outcomeOf({ params }: HorizonCall): Outcome {
  return params.flag('include_failed') ? 'ANY' : 'SUCCESSFUL';
}

export const ledgerList: Endpoint = (call) =>
  historyList(call, {
    subject: ledgers,
    selection: ledgers.select({}, call.session.network),
    translate: (row) => ledgerRecord(call.base, row),
  });

export const oneLedger: Endpoint = (call) => ({
  async read() {
    const sequence = Number(call.params.whole('ledger_id', MOST_LEDGER));
    checkHeld(call, sequence);
    const row = sequence < 2 ** 31 && (await loadLedgerRow(call.session, sequence));
    if (!row) throw notFound('ledger');
    return ledgerRecord(call.base, row);
  },
});

export const transactionList: Endpoint = async (call) => {
  const { session, base } = call;
  const outcome = outcomeOf(call);
  const { filter, account, checkParent } = await parentOf(call, [...ADDRESSES, 'ledger_id']);
  return historyList(call, {
    subject: transactions,
    selection: transactions.select({ ...filter, outcome }, session.network),
    checkParent,
    async translate(row) {
      const body = await openBody(session, row);
      return account && !takesPartInTransaction(account, row, body)
        ? null
        : transactionRecord(base, row, body);
    },
  });
};

export const oneTransaction: Endpoint = (call) => ({
  async read() {
    const hash = call.params.hash('tx_id')!;
    const row = await requireTransaction(call, hash);
    return transactionRecord(call.base, row, await openBody(call.session, row), hash);
  },
});

function operationTranslator({
  session,
  base,
  params,
}: HorizonCall): (row: OperationRow) => Promise<PagedRecord> {
  const joined = params.oneOf('join', ['transactions']) !== null;
  const transactionRecords = new Map<bigint, object>();
  return async (row) => {
    if (!joined && row.type !== 'INVOKE_HOST_FUNCTION')
      return operationRecord(base, row, { hash: (await transactionOf(session, row)).hash });
    const body = await openBody(session, row);
    if (joined && !transactionRecords.has(body.id)) {
      // A transaction's operations are neighbours, and a stream must not grow.
      transactionRecords.clear();
      transactionRecords.set(body.id, transactionRecord(base, transactionRow(body), body));
    }
    const decoded = row.type === 'INVOKE_HOST_FUNCTION' ? operationIn(body, row.id) : undefined;
    return operationRecord(base, row, {
      hash: body.parts.hash,
      decoded,
      transaction: transactionRecords.get(body.id),
    });
  };
}

async function listOperations(call: HorizonCall, onlyPayments: boolean): Promise<Resource> {
  const { session } = call;
  const translate = operationTranslator(call);
  const asked = outcomeOf(call);
  const { filter, account, checkParent } = await parentOf(call, [...ADDRESSES, 'ledger_id', 'tx_id']);
  const outcome = filter.transactionHashes ? 'ANY' : asked;
  const selection = operations.select(
    { ...filter, outcome, types: onlyPayments ? PAYMENT_TYPES : null },
    session.network,
  );
  return historyList(call, {
    subject: operations,
    selection: onlyPayments ? { ...selection, accepts: isPayment } : selection,
    checkParent,
    translate: async (row) =>
      !account || (await takesPartInOperation(session, account, row)) ? translate(row) : null,
  });
}

export const operationList: Endpoint = (call) => listOperations(call, false);
export const paymentList: Endpoint = (call) => listOperations(call, true);

export const oneOperation: Endpoint = (call) => ({
  async read() {
    const id = call.params.whole('id', MOST_ID)!;
    const translate = operationTranslator(call);
    checkHeld(call, Number(id >> 32n));
    return translate(await requireOperation(call, id));
  },
});

export const effectList: Endpoint = async (call) => {
  const { filter, account, operationId, checkParent } = await parentOf(call, [
    'account_id',
    'liquidity_pool_id',
    'ledger_id',
    'tx_id',
    'op_id',
  ]);
  return historyList(call, {
    subject: effects,
    selection: {
      ...effects.select(filter, call.session.network),
      accepts: (row) =>
        (account ?? row.account) === row.account && (operationId ?? row.operationId) === row.operationId,
    },
    checkParent,
    translate: (row) => effectRecord(call.base, row),
  });
};

export const tradeList: Endpoint = async (call) => {
  const { params, session } = call;
  const type = params.oneOf('trade_type', ['all', 'orderbook', 'liquidity_pool']) ?? 'all';
  const [base, counter] = [params.assetInParts('base'), params.assetInParts('counter')];
  const [offer, pool] = [params.whole('offer_id', MOST_ID), params.pool('liquidity_pool_id')];
  const PAIR = 'base_asset_type,counter_asset_type';
  if (!base !== !counter) throw invalidField(PAIR, 'Give both assets of the pair.');
  if (base && (offer || pool))
    throw invalidField(
      `${PAIR},${offer ? 'offer_id' : 'liquidity_pool_id'}`,
      'An offer or a pool has only one pair.',
    );
  if ([params.account('account_id'), offer, pool].filter(Boolean).length > 1)
    throw invalidField('account_id,liquidity_pool_id,offer_id', 'Give only one of these.');
  if ((offer && type === 'liquidity_pool') || (pool && type === 'orderbook'))
    throw invalidField('trade_type', `${offer ? 'An offer' : 'A pool'} has no trades of this type.`);
  const { filter, checkParent } = await parentOf(call, ['account_id', 'liquidity_pool_id']);
  const selection = trades.select(
    {
      ...filter,
      offerIds: offer === null ? null : [offer],
      pair: base && counter ? { base, counter } : null,
      types: type === 'all' ? null : [type === 'orderbook' ? 'ORDERBOOK' : 'LIQUIDITY_POOL'],
    },
    session.network,
  );
  return historyList(call, {
    subject: trades,
    selection,
    checkParent,
    translate: (row) => tradeRecord(call.base, row),
  });
};
