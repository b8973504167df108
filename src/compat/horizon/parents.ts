// What a list of history is under. Horizon takes each from the path or from the query alike.
import type { OperationRow } from '../../normalize/rows/operation-row.ts';
import type { TransactionRow } from '../../normalize/rows/transaction-row.ts';
import { historyPage } from '../../resolvers/history.ts';
import { loadLedgerRow } from '../../resolvers/ledgers.ts';
import { findOperation, transactionOf } from '../../resolvers/related-rows.ts';
import { findAccount } from '../../resolvers/state/accounts.ts';
import { findTransactionRow } from '../../resolvers/transaction-rows.ts';
import type { Address } from '../../stellar/address.ts';
import { MAX_INT64 } from '../../stellar/amount.ts';
import { type ActivityFilter, operations } from '../../subjects/operations.ts';
import type { HorizonCall } from './endpoint.ts';
import { invalidField, notFound } from './problems.ts';

export const MOST_LEDGER = 2n ** 32n - 1n;
export const MOST_ID = 2n ** 64n - 1n;

type ParentName =
  'account_id' | 'claimable_balance_id' | 'liquidity_pool_id' | 'ledger_id' | 'tx_id' | 'op_id';

export interface Parent {
  filter: Pick<ActivityFilter, 'addresses' | 'fromLedger' | 'toLedger'> & { transactionHashes?: string[] };
  account?: Address;
  operationId?: bigint;
  checkParent?: () => Promise<void>;
}

export async function requireTransaction({ session }: HorizonCall, hash: string): Promise<TransactionRow> {
  const found = await findTransactionRow(session, hash);
  if (!found) throw notFound('transaction');
  return found;
}

export async function requireOperation({ session }: HorizonCall, id: bigint): Promise<OperationRow> {
  const found = id <= MAX_INT64 && (await findOperation(session, id));
  if (!found) throw notFound('operation');
  return found;
}

/** An account's list is a 404 only if complete state lacks the account too. */
function underAddress({ session }: HorizonCall, address: Address, what: string): Parent {
  async function mayExist(): Promise<boolean> {
    const { stateScope, stateCoverage } = session.reader.head;
    if (stateScope !== 'all' || stateCoverage !== 'COMPLETE') return true;
    return (await findAccount(session, address)).state !== null;
  }
  const account = address[0] === 'G' ? address : undefined;
  return {
    filter: { addresses: [address] },
    account,
    async checkParent() {
      if (account && (await mayExist())) return;
      const selection = operations.select({ addresses: [address], outcome: 'ANY' }, session.network);
      if ((await historyPage(session, operations, selection, { first: 1 })).nodes.length === 0)
        throw notFound(what);
    },
  };
}

function underTransaction({ hash, ledgerSequence }: TransactionRow): Parent {
  return { filter: { transactionHashes: [hash], fromLedger: ledgerSequence, toLedger: ledgerSequence } };
}

const PARENTS: Record<ParentName, (call: HorizonCall, name: string) => Parent | Promise<Parent>> = {
  account_id: (call, name) => underAddress(call, call.params.account(name)!, 'account'),
  claimable_balance_id: (call, name) =>
    underAddress(call, call.params.claimableBalance(name)!, 'claimable balance'),
  liquidity_pool_id: (call, name) => underAddress(call, call.params.pool(name)!, 'liquidity pool'),
  tx_id: async (call, name) => underTransaction(await requireTransaction(call, call.params.hash(name)!)),
  async ledger_id({ params, session }, name) {
    const sequence = Number(params.whole(name, MOST_LEDGER));
    if (sequence >= 2 ** 31 || !(await loadLedgerRow(session, sequence))) throw notFound('ledger');
    return { filter: { fromLedger: sequence, toLedger: sequence } };
  },
  async op_id(call, name) {
    const operation = await requireOperation(call, call.params.whole(name, MOST_ID)!);
    return { ...underTransaction(await transactionOf(call.session, operation)), operationId: operation.id };
  },
};

export async function parentOf(call: HorizonCall, names: ParentName[]): Promise<Parent> {
  const [name, another] = names.filter((each) => call.params.text(each) !== null);
  if (another) throw invalidField('filters', `Give only one of ${names.join(', ')}.`);
  return name ? PARENTS[name](call, name) : { filter: {} };
}
