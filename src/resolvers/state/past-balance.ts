import { RequestError } from '../../runtime/request-error.ts';
import { type Address, unmuxed } from '../../stellar/address.ts';
import type * as xdr from '../../stellar/xdr.ts';
import { holding, type LedgerRange } from '../../store/ranges.ts';
import { type BalanceChange, balanceChanges } from '../../subjects/balance-changes.ts';
import { currentHead, heldFor, historyUnavailable } from '../availability.ts';
import { scan } from '../scan.ts';
import type { Session } from '../session.ts';
import { balanceIn, findAccount, type FoundAccount } from './accounts.ts';
import { asOfHead, stateUnavailable } from './read.ts';

/**
 * A balance after a ledger; null if the account or the trustline did not exist. Only the unbroken run of
 * that balance's history around the ledger can tell, since anything may have happened in a gap.
 */
export async function balanceAt(
  session: Session,
  address: Address,
  asset: xdr.TrustLineAsset,
  ledger: number,
): Promise<bigint | null> {
  const account = unmuxed(address);
  const selection = balanceChanges.select({ account, asset }, session.network);

  async function heldRun(): Promise<LedgerRange> {
    const head = await currentHead(session);
    const held = heldFor(head, balanceChanges, selection, session.network);
    const found = holding(held, ledger);
    if (!found) throw historyUnavailable(head, ledger, held);
    return found;
  }

  async function nearest(
    fromLedger: number,
    toLedger: number,
    descending: boolean,
  ): Promise<BalanceChange | undefined> {
    const window = { above: null, below: null, descending, limit: 1 };
    return (
      await scan(session, balanceChanges, { ...selection, range: { fromLedger, toLedger } }, window)
    )[0];
  }

  // State is read first, so that the history that is read next reaches at least as far.
  const keepsState = !stateUnavailable(asOfHead(session.reader.head), 'all');
  const now = keepsState ? await findAccount(session, account) : null;
  const { first, last } = await heldRun();
  const earlier = await nearest(first, ledger, true);
  const later = earlier ? undefined : await nearest(ledger + 1, last, false);
  // Retention may have moved on meanwhile, and dropped a change that is nearer than the one found.
  const run = { first: Math.max(first, (await heldRun()).first), last };
  if (earlier && earlier.ledger.sequence < run.first) return balanceAt(session, address, asset, ledger);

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
