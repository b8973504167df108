// Which of our records Horizon has in an account's history. Ours name more parties to a contract call, such as
// the holders of any token. Horizon has the source, and those whose classic entries or assets the call touched.
import { operationRow, type OperationRow, type OperationRowOf } from '../../normalize/rows/operation-row.ts';
import type { TransactionRow } from '../../normalize/rows/transaction-row.ts';
import type { Operation, Transaction } from '../../normalize/transaction.ts';
import { openBody, operationIn } from '../../resolvers/related-rows.ts';
import type { Session } from '../../resolvers/session.ts';
import { type Address, unmuxed } from '../../stellar/address.ts';

type Invocation = OperationRowOf<'INVOKE_HOST_FUNCTION'>;

const SOROBAN_TYPES = ['INVOKE_HOST_FUNCTION', 'EXTEND_FOOTPRINT_TTL', 'RESTORE_FOOTPRINT'];

export const PAYMENT_TYPES = [
  'CREATE_ACCOUNT',
  'PAYMENT',
  'PATH_PAYMENT_STRICT_RECEIVE',
  'PATH_PAYMENT_STRICT_SEND',
  'ACCOUNT_MERGE',
  'INVOKE_HOST_FUNCTION',
] as const;

/** For an operation of `PAYMENT_TYPES`. A contract call is a payment if it moved a classic asset. */
export function isPayment(row: OperationRow): boolean {
  return row.type !== 'INVOKE_HOST_FUNCTION' || (row as Invocation).details.assetBalanceChanges !== undefined;
}

function isNamedIn(row: OperationRow, account: Address): boolean {
  const moved = (row as Invocation).details.assetBalanceChanges ?? [];
  const parties = [row.sourceAccount, row.sponsor, ...moved.flatMap(({ from, to }) => [from, to])];
  return parties.some((party) => party && unmuxed(party) === account);
}

function changesEntryOf({ changes }: Operation, account: Address): boolean {
  return changes.some(
    (change) => (change.is('account') || change.is('trustline')) && change.latest.accountId === account,
  );
}

/** For an operation that our own history of the account has. */
export async function takesPartInOperation(
  session: Session,
  account: Address,
  row: OperationRow,
): Promise<boolean> {
  if (!SOROBAN_TYPES.includes(row.type) || isNamedIn(row, account)) return true;
  return changesEntryOf(operationIn(await openBody(session, row), row.id), account);
}

/** For a transaction that our own history of the account has. */
export function takesPartInTransaction(
  account: Address,
  row: TransactionRow,
  { operations }: Transaction,
): boolean {
  if (!row.soroban || row.sourceAccount === account || row.feeBumpAccount === account) return true;
  return operations.some(
    (operation) => isNamedIn(operationRow(operation), account) || changesEntryOf(operation, account),
  );
}
