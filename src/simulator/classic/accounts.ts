import { type Address, unmuxed } from '../../stellar/address.ts';
import { NATIVE } from '../../stellar/asset.ts';
import * as xdr from '../../stellar/xdr.ts';
import { type Context, fail } from '../ledger/context.ts';
import { ACCOUNT_FLAGS, keys, newAccount } from '../ledger/entries.ts';
import { assetEvent, emitMovement } from '../ledger/events.ts';
import { sc } from '../ledger/sc.ts';
import { addBalance, canReceive, debit } from './holdings.ts';
import {
  addSubentry,
  moveReserve,
  releaseSponsor,
  releaseSubentry,
  removeSubentry,
  reserveOf,
  takeSubentry,
} from './reserves.ts';

const MAX_SIGNERS = 20;

export function createAccount(
  context: Context,
  { destination, startingBalance: amount }: xdr.CreateAccountOp,
): void {
  const { state, source, memo } = context;
  if (state.get(keys.account(destination))) fail('AlreadyExist');
  const sponsor = context.sponsors.get(destination) ?? null;
  const account = state.put({ ...newAccount(destination, amount, firstSequence(context)), sponsor });
  moveReserve(state, reserveOf(account), null, sponsor);
  debit(state, source, NATIVE, amount);
  emitMovement(context, { asset: NATIVE, from: source, to: destination, amount, memo });
}

function firstSequence({ state }: Context): bigint {
  return BigInt(state.header.ledgerSeq) << 32n;
}

export function accountMerge(context: Context, to: Address): bigint {
  const { state, source, memo } = context;
  const account = state.edit(keys.account(source));
  const destination = unmuxed(to);
  if (destination === source) fail('Malformed');
  if (!state.get(keys.account(destination))) fail('NoAccount');
  if (account.flags & ACCOUNT_FLAGS.authImmutable) fail('ImmutableSet');
  if (account.numSubEntries !== account.signers.length) fail('HasSubEntries');
  if (account.seqNum >= firstSequence(context)) fail('SeqnumTooFar');
  if (account.numSponsoring > 0) fail('IsSponsor');
  if (canReceive(state, destination, NATIVE) < account.balance) fail('DestFull');

  for (const signer of account.signers) releaseSponsor(state, { owner: source, count: 1 }, signer.sponsor);
  releaseSponsor(state, reserveOf(account), account.sponsor);
  addBalance(state, destination, NATIVE, account.balance);
  state.remove(account);
  emitMovement(context, { asset: NATIVE, from: source, to, amount: account.balance, memo });
  return account.balance;
}

export function setOptions(context: Context, op: xdr.SetOptionsOp): void {
  const account = context.state.edit(keys.account(context.source));
  if (op.inflationDest && !context.state.get(keys.account(op.inflationDest))) fail('InvalidInflation');
  if ((op.setFlags || op.clearFlags) && account.flags & ACCOUNT_FLAGS.authImmutable) fail('CantChange');
  account.flags = (account.flags & ~(op.clearFlags ?? 0)) | (op.setFlags ?? 0);
  if (account.flags & ACCOUNT_FLAGS.clawbackEnabled && !(account.flags & ACCOUNT_FLAGS.authRevocable))
    fail('AuthRevocableRequired');
  account.inflationDest = op.inflationDest ?? account.inflationDest;
  account.homeDomain = op.homeDomain ?? account.homeDomain;
  const thresholds = [op.masterWeight, op.lowThreshold, op.medThreshold, op.highThreshold];
  account.thresholds = Buffer.from(thresholds.map((value, i) => value ?? account.thresholds[i]!));
  if (op.signer) setSigner(context, op.signer);
}

function setSigner(context: Context, { key, weight }: xdr.Signer): void {
  const { state, source } = context;
  if (key === source) fail('BadSigner');
  const account = state.edit(keys.account(source));
  const existing = account.signers.find((signer) => signer.key === key);
  const signers = account.signers.filter((signer) => signer !== existing);
  if (weight > 0) {
    if (signers.length === MAX_SIGNERS) fail('TooManySigners');
    signers.push({ key, weight, sponsor: existing ? existing.sponsor : takeSubentry(context, source, 1) });
  } else if (existing) releaseSubentry(state, { owner: source, count: 1 }, existing.sponsor);
  account.signers = signers.toSorted((a, b) =>
    xdr.encode(xdr.SignerKey, a.key).compare(xdr.encode(xdr.SignerKey, b.key)),
  );
}

export function manageData(context: Context, { dataName, dataValue }: xdr.ManageDataOp): void {
  const { state, source } = context;
  const key = keys.data(source, dataName);
  const existing = state.get(key);
  if (!dataValue) removeSubentry(state, existing ?? fail('NameNotFound'));
  else if (existing) state.edit(key).dataValue = dataValue;
  else addSubentry(context, { ...key, dataValue });
}

/** Raises the source's sequence number, noting when it was touched from protocol 19. */
export function bumpSequence({ state, source }: Pick<Context, 'state' | 'source'>, bumpTo: bigint): void {
  const account = state.edit(keys.account(source));
  if (bumpTo > account.seqNum) account.seqNum = bumpTo;
  if (state.header.ledgerVersion < 19) return;
  account.seqLedger = state.header.ledgerSeq;
  account.seqTime = state.header.closeTime;
}

const TRILLION = 10n ** 12n;
const WEEKLY_INFLATION_PER_TRILLION = 190_721_000n;
const WINNING_VOTES_PER_TRILLION = 500_000_000n;

/** Core retired inflation in protocol 12. Here it runs in any protocol, as often as asked. */
export function inflation(context: Context): xdr.InflationPayout[] {
  const { state } = context;
  const { header } = state;
  const votes = new Map<Address, bigint>();
  for (const { inflationDest, balance } of state.all('account'))
    if (inflationDest) votes.set(inflationDest, (votes.get(inflationDest) ?? 0n) + balance);

  const minted = (header.totalCoins * WEEKLY_INFLATION_PER_TRILLION) / TRILLION;
  const prize = minted + header.feePool;
  const payouts = [...votes]
    .filter(([, count]) => count * TRILLION >= header.totalCoins * WINNING_VOTES_PER_TRILLION)
    .filter(([destination]) => state.get(keys.account(destination)))
    .toSorted(([, a], [, b]) => Number(b - a))
    .map(([destination, count]) => ({ destination, amount: (prize * count) / header.totalCoins }));

  header.totalCoins += minted;
  header.feePool = prize;
  header.inflationSeq++;
  for (const { destination, amount } of payouts) {
    addBalance(state, destination, NATIVE, amount);
    header.feePool -= amount;
    if (context.classicEvents)
      context.events.push(assetEvent(context.network, NATIVE, 'mint', [destination], sc.i128(amount)));
  }
  return payouts;
}
