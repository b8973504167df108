import { RequestError } from '../../runtime/request-error.ts';
import { type Address, unmuxed } from '../../stellar/address.ts';
import type * as xdr from '../../stellar/xdr.ts';
import { type Head, type LedgerRange, rangeHolding, readHead } from '../../store/head.ts';
import { type BalanceChange, balanceChanges } from '../../subjects/balance-changes.ts';
import { historyUnavailable } from '../history.ts';
import { scan } from '../scan.ts';
import { batched, type Session } from '../session.ts';
import { balanceIn, findAccount, type FoundAccount } from './accounts.ts';
import { asOfHead, stateUnavailable } from './read.ts';

/** Callers with the same key share one read. */
const readOnce = batched<'head', Head>(async ({ reader }) => [await readHead(reader.database.pool)]);

/**
 * A balance after a ledger; null if the account or the trustline did not exist. Only the unbroken run of
 * history around that ledger can tell, since anything may have happened in a gap.
 */
export async function balanceAt(
  session: Session,
  address: Address,
  asset: xdr.TrustLineAsset,
  ledger: number,
): Promise<bigint | null> {
  const account = unmuxed(address);
  // State is read first, so that the history that is read next reaches at least as far.
  const keepsState = !stateUnavailable(asOfHead(session.reader.head), 'all');
  const now = keepsState ? await findAccount(session, account) : null;
  const head = await readOnce(session, 'head');
  const run = rangeHolding(head, ledger);
  if (!run) throw historyUnavailable(head, ledger);

  async function nearest(
    fromLedger: number,
    toLedger: number,
    descending: boolean,
  ): Promise<BalanceChange | undefined> {
    const selection = balanceChanges.select({ account, asset, fromLedger, toLedger }, session.network);
    return (
      await scan(session, balanceChanges, selection, { above: null, below: null, descending, limit: 1 })
    )[0];
  }
  const earlier = await nearest(run.first, ledger, true);
  const later = earlier ? undefined : await nearest(ledger + 1, run.last, false);
  // Retention may have dropped changes while they were being looked for.
  const after = await readOnce(session, 'head');
  if (!rangeHolding(after, ledger)) throw historyUnavailable(after, ledger);

  if (earlier) return earlier.change.after?.balance ?? null;
  if (later) return later.change.before?.balance ?? null;
  const steady = now ? balanceThroughout(run, now, asset) : undefined;
  if (steady !== undefined) return steady;
  throw new RequestError(
    'STATE_UNAVAILABLE',
    `This balance did not change in ledgers ${run.first} to ${run.last}, and the state held here does not tell ` +
      'what it was. That takes complete state, and history up to its ledger.',
  );
}

/** What current state tells of a balance that did not change in a run of ledgers; undefined if nothing. */
function balanceThroughout(
  run: LedgerRange,
  now: FoundAccount,
  asset: xdr.TrustLineAsset,
): bigint | null | undefined {
  const { ledger, coverage } = now.asOf;
  const held = balanceIn(now, asset);
  // The entry is known to have stood as it does from its last change until this ledger.
  const knownUntil = coverage === 'COMPLETE' ? ledger : held?.lastModified;
  const knownFrom = held?.lastModified ?? ledger;
  const overlaps = knownUntil !== undefined && knownFrom <= run.last && knownUntil >= run.first - 1;
  return overlaps ? (held?.balance ?? null) : undefined;
}
