import type { Address } from '../../stellar/address.ts';
import { MAX_INT64 } from '../../stellar/amount.ts';
import type { AssetId } from '../../stellar/asset.ts';
import { sha256 } from '../../stellar/network.ts';
import { encodeStrkey } from '../../stellar/strkey.ts';
import * as xdr from '../../stellar/xdr.ts';
import { type Context, fail } from '../ledger/context.ts';
import { ACCOUNT_FLAGS, type Entry, keys, TRUSTLINE_FLAGS } from '../ledger/entries.ts';
import { emitClawback, emitMovement } from '../ledger/events.ts';
import type { LedgerState } from '../ledger/state.ts';
import { credit, debit, issues } from './holdings.ts';
import { moveReserve, releaseSponsor, reserveOf } from './reserves.ts';
import { min } from './rounding.ts';

const CLAWBACK_ENABLED = 1;

interface NewBalance extends xdr.CreateClaimableBalanceOp {
  preimage: xdr.HashIdPreimage;
  /** The account whose asset it was, which decides whether it can be clawed back. */
  holder: Address;
  sponsor: Address;
}

export function addClaimableBalance(
  state: LedgerState,
  { preimage, holder, ...fields }: NewBalance,
): Address {
  const hash = sha256(xdr.encode(xdr.HashIdPreimage, preimage));
  const key = keys.claimableBalance(encodeStrkey('B', Buffer.concat([Buffer.alloc(1), hash])));
  const flags = allowsClawback(state, holder, fields.asset) ? CLAWBACK_ENABLED : 0;
  moveReserve(state, reserveOf(state.put({ ...key, ...fields, flags })), null, fields.sponsor);
  return key.balanceId;
}

function allowsClawback(state: LedgerState, holder: Address, asset: AssetId): boolean {
  if (issues(holder, asset))
    return Boolean(state.get(keys.account(holder))!.flags & ACCOUNT_FLAGS.clawbackEnabled);
  return Boolean((state.get(keys.trustline(holder, asset))?.flags ?? 0) & TRUSTLINE_FLAGS.clawbackEnabled);
}

export function createClaimableBalance(context: Context, op: xdr.CreateClaimableBalanceOp): Address {
  const { state, source } = context;
  const { asset, amount } = op;
  debit(state, source, asset, amount);
  const balanceId = addClaimableBalance(state, {
    asset,
    amount,
    claimants: op.claimants.map(({ type, value }) => ({
      type,
      value: { ...value, predicate: withAbsoluteTimes(value.predicate, state.header.closeTime) },
    })),
    preimage: { type: 'envelopeTypeOpId', value: context.operationId },
    holder: source,
    sponsor: context.sponsors.get(source) ?? source,
  });
  emitMovement(context, { asset, from: source, to: balanceId, amount });
  return balanceId;
}

/** An entry holds absolute times only. */
function withAbsoluteTimes(predicate: xdr.ClaimPredicate, now: bigint): xdr.ClaimPredicate {
  switch (predicate.type) {
    case 'claimPredicateAnd':
    case 'claimPredicateOr':
      return { type: predicate.type, value: predicate.value.map((part) => withAbsoluteTimes(part, now)) };
    case 'claimPredicateNot':
      return { type: predicate.type, value: withAbsoluteTimes(predicate.value!, now) };
    case 'claimPredicateBeforeRelativeTime':
      return { type: 'claimPredicateBeforeAbsoluteTime', value: min(now + predicate.value, MAX_INT64) };
    default:
      return predicate;
  }
}

function holds(predicate: xdr.ClaimPredicate, now: bigint): boolean {
  switch (predicate.type) {
    case 'claimPredicateUnconditional':
      return true;
    case 'claimPredicateAnd':
      return predicate.value.every((part) => holds(part, now));
    case 'claimPredicateOr':
      return predicate.value.some((part) => holds(part, now));
    case 'claimPredicateNot':
      return !holds(predicate.value!, now);
    default:
      return now < predicate.value;
  }
}

function takeBalance(state: LedgerState, balanceId: Address): Entry<'claimableBalance'> {
  const balance = state.get(keys.claimableBalance(balanceId)) ?? fail('DoesNotExist');
  releaseSponsor(state, reserveOf(balance), balance.sponsor);
  state.remove(balance);
  return balance;
}

export function claimClaimableBalance(context: Context, balanceId: Address): void {
  const { state, source } = context;
  const { asset, amount, claimants } = takeBalance(state, balanceId);
  const claimant = claimants.find(({ value }) => value.destination === source);
  if (!claimant || !holds(claimant.value.predicate, state.header.closeTime)) fail('CannotClaim');
  credit(state, source, asset, amount);
  emitMovement(context, { asset, from: balanceId, to: source, amount });
}

export function clawbackClaimableBalance(context: Context, balanceId: Address): void {
  const { asset, amount, flags } = takeBalance(context.state, balanceId);
  if (!issues(context.source, asset)) fail('NotIssuer');
  if (!(flags & CLAWBACK_ENABLED)) fail('NotClawbackEnabled');
  emitClawback(context, asset, balanceId, amount);
}
