import { type Address, unmuxed } from '../../stellar/address.ts';
import type { PageArguments } from '../paging.ts';
import type { Session } from '../session.ts';
import { type StatePage, statePage } from '../state/list.ts';
import type { Dated } from '../state/read.ts';
import { sqlList, where } from '../state/sql-list.ts';
import { addressOfKind } from './checked-list.ts';

export interface Allowance {
  owner: Address;
  token: Address;
  spender: Address;
  units: string;
  expirationLedger: bigint | null;
  stored: boolean;
  expired: boolean | null;
}

/** The latest ledger has closed, so an allowance that ends with it can no longer be spent. */
const EXPIRED = 'expiration_ledger <= (SELECT state_ledger FROM head)';

/** Those above zero, by token and spender. In SQL, since Prisma cannot compare a cursor of two columns as one row. */
export function allowancesPage(
  session: Session,
  owner: Address,
  { includeExpired, ...page }: PageArguments & { includeExpired?: boolean | null },
): Promise<StatePage<Allowance & Dated>> {
  const list = sqlList<Allowance>({
    scope: 'all',
    order: ['token', 'spender'],
    cursorParts: [addressOfKind('C'), addressOfKind('GMCWBL')],
    branches: (bind) => [
      `SELECT owner, token, spender, units, expiration_ledger AS "expirationLedger", stored, ${EXPIRED} AS expired
       FROM allowances
       ${where(`owner = ${bind(unmuxed(owner))}`, 'units > 0', !includeExpired && `(${EXPIRED}) IS NOT TRUE`)}`,
    ],
  });
  return statePage(session, list, page);
}
