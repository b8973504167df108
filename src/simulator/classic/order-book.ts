import type { Address } from '../../stellar/address.ts';
import { MAX_INT64 } from '../../stellar/amount.ts';
import type { AssetId } from '../../stellar/asset.ts';
import type * as xdr from '../../stellar/xdr.ts';
import { type Context, fail } from '../ledger/context.ts';
import { type Entry, keys } from '../ledger/entries.ts';
import { NO_EXT } from '../ledger/entry-xdr.ts';
import { emitTrades } from '../ledger/events.ts';
import type { LedgerState } from '../ledger/state.ts';
import { addBalance, canReceive, canSend, editHolding, requireAuthorized } from './holdings.ts';
import { addSubentry, removeSubentry } from './reserves.ts';
import { fill, liabilitiesOf, type Limits, min, restingAmount, type Rounding } from './rounding.ts';

type Offer = Entry<'offer'>;

export interface Order {
  selling: AssetId;
  buying: AssetId;
  limits: Limits;
  rounding: Rounding;
}

export interface Crossing {
  /** `filled` when the taker wants no more. */
  end: 'filled' | 'exhausted' | 'ownOffer';
  sent: bigint;
  received: bigint;
  atoms: xdr.ClaimAtom[];
}

function comparePrices(a: xdr.Price, b: xdr.Price): number {
  // Floats are exact below 2^53, which spares most comparisons a bigint.
  const [left, right] = [a.n * b.d, b.n * a.d];
  if (left !== right || left <= Number.MAX_SAFE_INTEGER) return left - right;
  return Number(BigInt(a.n) * BigInt(b.d) - BigInt(b.n) * BigInt(a.d));
}

function bestOffer(state: LedgerState, selling: AssetId, buying: AssetId): Offer | undefined {
  let best: Offer | undefined;
  for (const offer of state.offers(selling, buying))
    if (!best || (comparePrices(offer.price, best.price) || Number(offer.offerId - best.offerId)) < 0)
      best = offer;
  return best;
}

function addLiabilities(state: LedgerState, offer: Offer, sign: 1n | -1n): void {
  const { sold, bought } = liabilitiesOf(offer.price, { send: offer.amount, receive: MAX_INT64 });
  const selling = editHolding(state, offer.sellerId, offer.selling);
  if (selling) selling.selling += sign * sold;
  const buying = editHolding(state, offer.sellerId, offer.buying);
  if (buying) buying.buying += sign * bought;
}

function affordable(
  state: LedgerState,
  seller: Address,
  pair: Pick<Order, 'selling' | 'buying'>,
  wanted: Limits,
): Limits {
  return {
    send: min(wanted.send, canSend(state, seller, pair.selling)),
    receive: min(wanted.receive, canReceive(state, seller, pair.buying)),
  };
}

/** Leaves on the book as much of an offer as can be taken. Its liabilities must have been released. */
function rest(state: LedgerState, offer: Offer, wanted: Limits): Offer | null {
  const amount = restingAmount(offer.price, affordable(state, offer.sellerId, offer, wanted));
  if (amount === 0n) {
    removeSubentry(state, offer);
    return null;
  }
  const resting = state.put({ ...offer, amount });
  addLiabilities(state, resting, 1n);
  return resting;
}

export function cancelOffer(state: LedgerState, offer: Offer): void {
  addLiabilities(state, offer, -1n);
  removeSubentry(state, offer);
}

/** Takes offers, best first. It settles the makers' side only. */
export function crossBook(
  { state, source }: Context,
  { selling, buying, limits, rounding }: Order,
  accepts: (price: xdr.Price) => boolean = () => true,
): Crossing {
  const crossing: Crossing = { end: 'filled', sent: 0n, received: 0n, atoms: [] };
  while (crossing.sent < limits.send && crossing.received < limits.receive) {
    const offer = bestOffer(state, buying, selling);
    if (!offer || !accepts(offer.price)) return { ...crossing, end: 'exhausted' };
    if (offer.sellerId === source) return { ...crossing, end: 'ownOffer' };

    const { sellerId, offerId } = offer;
    addLiabilities(state, offer, -1n);
    const maker = affordable(state, sellerId, offer, { send: offer.amount, receive: MAX_INT64 });
    const taker = { send: limits.send - crossing.sent, receive: limits.receive - crossing.received };
    const { sold, bought, makerStays } = fill(offer.price, maker, taker, rounding);
    addBalance(state, sellerId, buying, -sold);
    addBalance(state, sellerId, selling, bought);
    rest(state, offer, { send: makerStays ? offer.amount - sold : 0n, receive: MAX_INT64 });

    crossing.sent += bought;
    crossing.received += sold;
    crossing.atoms.push({
      type: state.header.ledgerVersion < 18 ? 'claimAtomTypeV0' : 'claimAtomTypeOrderBook',
      value: {
        sellerId,
        offerId,
        assetSold: buying,
        amountSold: sold,
        assetBought: selling,
        amountBought: bought,
      },
    });
    if (makerStays) break;
  }
  return crossing;
}

interface OfferRequest extends Pick<Offer, 'selling' | 'buying' | 'price' | 'offerId'> {
  wanted: Limits;
  passive?: boolean;
}

const PASSIVE = 1;

export function manageOffer(context: Context, request: OfferRequest): xdr.ManageOfferSuccessResult {
  const { state, source } = context;
  const { selling, buying, price, offerId, wanted } = request;
  const key = keys.offer(source, offerId || state.header.idPool + 1n);
  if (wanted.send === 0n || wanted.receive === 0n) {
    cancelOffer(state, state.get(key) ?? fail('NotFound'));
    return { offersClaimed: [], offer: { type: 'manageOfferDeleted' } };
  }

  requireAuthorized(state, source, selling, 'Sell');
  requireAuthorized(state, source, buying, 'Buy');
  if (offerId) addLiabilities(state, state.get(key) ?? fail('NotFound'), -1n);
  else
    addSubentry(context, {
      ...key,
      selling,
      buying,
      price,
      amount: 0n,
      flags: request.passive ? PASSIVE : 0,
    });
  // In its new place on the book, the offer cannot meet itself.
  const offer = state.put({ ...state.get(key)!, selling, buying, price });

  const liabilities = liabilitiesOf(price, wanted);
  if (canReceive(state, source, buying) < liabilities.bought) fail('LineFull');
  if (canSend(state, source, selling) < liabilities.sold) fail('Underfunded');
  const limits = affordable(state, source, offer, wanted);
  const worst = { n: price.d, d: price.n };
  const { end, sent, received, atoms } = crossBook(
    context,
    { selling, buying, limits, rounding: 'offer' },
    (asked) => (offer.flags & PASSIVE ? comparePrices(asked, worst) < 0 : comparePrices(asked, worst) <= 0),
  );
  if (end === 'ownOffer') fail('CrossSelf');
  addBalance(state, source, selling, -sent);
  addBalance(state, source, buying, received);
  emitTrades(context, atoms);

  const left = { send: end === 'filled' ? 0n : wanted.send - sent, receive: wanted.receive - received };
  const resting = rest(state, offer, left);
  if (!resting) return { offersClaimed: atoms, offer: { type: 'manageOfferDeleted' } };
  if (!offerId) state.header.idPool++;
  const type = offerId ? 'manageOfferUpdated' : 'manageOfferCreated';
  return { offersClaimed: atoms, offer: { type, value: { ...resting, ext: NO_EXT } } };
}
