// Who pays the reserve of an entry, and the three sponsorship operations.
import type { Address } from '../../stellar/address.ts';
import { NATIVE } from '../../stellar/asset.ts';
import type * as xdr from '../../stellar/xdr.ts';
import { type Context, fail } from '../ledger/context.ts';
import { type Entry, type Key, keys } from '../ledger/entries.ts';
import type { LedgerState } from '../ledger/state.ts';
import { canSend } from './holdings.ts';

type Subentry = Entry<'trustline' | 'offer' | 'data'>;

/** A number of base reserves, owed by an account or, for a claimable balance, by nobody but its sponsor. */
interface Reserve {
  owner: Address | null;
  count: number;
}

export function reserveOf(entry: Entry): Reserve {
  switch (entry.type) {
    case 'account':
      return { owner: entry.accountId, count: 2 };
    case 'trustline':
      return { owner: entry.accountId, count: entry.asset.includes(':') ? 1 : 2 };
    case 'offer':
      return { owner: entry.sellerId, count: 1 };
    case 'data':
      return { owner: entry.accountId, count: 1 };
    case 'claimableBalance':
      return { owner: null, count: entry.claimants.length };
    default:
      return fail('Malformed');
  }
}

/** Moves a reserve between sponsors, null being its owner. Whoever takes it on must afford it. */
export function moveReserve(
  state: LedgerState,
  reserve: Reserve,
  from: Address | null,
  to: Address | null,
): void {
  if (from) countSponsorship(state, reserve, from, -reserve.count);
  if (to) countSponsorship(state, reserve, to, reserve.count);
  const payer = to ?? reserve.owner;
  if (payer && canSend(state, payer, NATIVE) < 0n) fail('LowReserve');
}

export function releaseSponsor(
  state: LedgerState,
  reserve: Reserve,
  sponsor: Address | null | undefined,
): void {
  if (sponsor) countSponsorship(state, reserve, sponsor, -reserve.count);
}

function countSponsorship(state: LedgerState, { owner }: Reserve, sponsor: Address, count: number): void {
  state.edit(keys.account(sponsor)).numSponsoring += count;
  if (owner) state.edit(keys.account(owner)).numSponsored += count;
}

/** Counts a new subentry of an account and returns its sponsor. */
export function takeSubentry({ state, sponsors }: Context, owner: Address, count: number): Address | null {
  const sponsor = sponsors.get(owner) ?? null;
  state.edit(keys.account(owner)).numSubEntries += count;
  moveReserve(state, { owner, count }, null, sponsor);
  return sponsor;
}

export function releaseSubentry(
  state: LedgerState,
  reserve: Reserve,
  sponsor: Address | null | undefined,
): void {
  state.edit(keys.account(reserve.owner!)).numSubEntries -= reserve.count;
  releaseSponsor(state, reserve, sponsor);
}

export function addSubentry(context: Context, entry: Subentry): void {
  const { owner, count } = reserveOf(entry);
  context.state.put({ ...entry, sponsor: takeSubentry(context, owner!, count) });
}

export function removeSubentry(state: LedgerState, entry: Subentry): void {
  releaseSubentry(state, reserveOf(entry), entry.sponsor);
  state.remove(entry);
}

export function beginSponsoring({ sponsors, source }: Context, sponsored: Address): void {
  if (sponsors.has(sponsored)) fail('AlreadySponsored');
  if (sponsors.has(source) || sponsors.values().some((sponsor) => sponsor === sponsored)) fail('Recursive');
  sponsors.set(sponsored, source);
}

export function endSponsoring({ sponsors, source }: Context): void {
  if (!sponsors.delete(source)) fail('NotSponsored');
}

export function revokeSponsorship(context: Context, op: xdr.RevokeSponsorshipOp): void {
  const { state } = context;
  if (op.type === 'revokeSponsorshipLedgerEntry') {
    const { type, value } = op.value.value;
    const entry = state.get({ type, ...value } as Key) ?? fail('DoesNotExist');
    const sponsor = moveToCurrentSponsor(context, reserveOf(entry), entry.sponsor ?? null);
    state.edit(entry).sponsor = sponsor;
    return;
  }
  const { accountId, signerKey } = op.value;
  const signers = state.get(keys.account(accountId))?.signers ?? [];
  const signer = signers.find(({ key }) => key === signerKey) ?? fail('DoesNotExist');
  const sponsor = moveToCurrentSponsor(context, { owner: accountId, count: 1 }, signer.sponsor);
  state.edit(keys.account(accountId)).signers = signers.with(signers.indexOf(signer), { ...signer, sponsor });
}

/** The reserve passes to whoever sponsors the source now, or else back to its owner. */
function moveToCurrentSponsor(
  { state, source, sponsors }: Context,
  reserve: Reserve,
  current: Address | null,
): Address | null {
  if (source !== (current ?? reserve.owner)) fail('NotSponsor');
  const heir = sponsors.get(source) ?? null;
  if (!heir && !reserve.owner) fail('OnlyTransferable');
  const sponsor = heir === reserve.owner ? null : heir;
  moveReserve(state, reserve, current, sponsor);
  return sponsor;
}
