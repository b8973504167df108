import { type Address, unmuxed } from '../../stellar/address.ts';
import { MAX_INT64 } from '../../stellar/amount.ts';
import type { AssetId } from '../../stellar/asset.ts';
import type * as xdr from '../../stellar/xdr.ts';
import { type Context, fail } from '../ledger/context.ts';
import { keys } from '../ledger/entries.ts';
import { emitMovement, emitTrades } from '../ledger/events.ts';
import { credit, debit, issues } from './holdings.ts';
import { crossBook, type Crossing, type Order } from './order-book.ts';
import { quotePool, swapInPool } from './pools.ts';

type PathResult = xdr.PathPaymentStrictSendResultSuccess;

export function payment(context: Context, { destination, asset, amount }: xdr.PaymentOp): void {
  const route = { sendAsset: asset, sendMax: amount, destAsset: asset, destAmount: amount, path: [] };
  strictReceive(context, { ...route, destination });
}

export function strictReceive(context: Context, op: xdr.PathPaymentStrictReceiveOp): PathResult {
  const { state } = context;
  credit(state, payee(context, op), op.destAsset, op.destAmount);
  const atoms: xdr.ClaimAtom[] = [];
  let amount = op.destAmount;
  for (const hop of hops(op).toReversed()) {
    const limits = { send: MAX_INT64, receive: amount };
    const crossing = convert(context, { ...hop, limits, rounding: 'strictReceive' });
    if (crossing.received !== amount) fail('TooFewOffers');
    atoms.unshift(...crossing.atoms);
    amount = crossing.sent;
  }
  if (amount > op.sendMax) fail('OverSendmax');
  debit(state, context.source, op.sendAsset, amount, 'Src');
  return delivered(context, atoms, op.destination, op.destAsset, op.destAmount);
}

export function strictSend(context: Context, op: xdr.PathPaymentStrictSendOp): PathResult {
  const { state } = context;
  const destination = payee(context, op);
  debit(state, context.source, op.sendAsset, op.sendAmount, 'Src');
  const atoms: xdr.ClaimAtom[] = [];
  let amount = op.sendAmount;
  for (const hop of hops(op)) {
    const limits = { send: amount, receive: MAX_INT64 };
    const crossing = convert(context, { ...hop, limits, rounding: 'strictSend' });
    if (crossing.sent !== amount) fail('TooFewOffers');
    atoms.push(...crossing.atoms);
    amount = crossing.received;
  }
  if (amount < op.destMin) fail('UnderDestmin');
  credit(state, destination, op.destAsset, amount);
  return delivered(context, atoms, op.destination, op.destAsset, amount);
}

/** An asset can be sent back to an issuer whose account is gone. */
function payee({ state }: Context, op: { destination: Address; destAsset: AssetId }): Address {
  const account = unmuxed(op.destination);
  return state.get(keys.account(account)) || issues(account, op.destAsset) ? account : fail('NoDestination');
}

function hops(op: {
  sendAsset: AssetId;
  path: AssetId[];
  destAsset: AssetId;
}): Pick<Order, 'selling' | 'buying'>[] {
  const assets = [op.sendAsset, ...op.path, op.destAsset];
  const pairs = assets.slice(1).map((buying, i) => ({ selling: assets[i]!, buying }));
  return pairs.filter(({ selling, buying }) => selling !== buying);
}

/** One hop, wholly on the book or wholly in the pool. The pool wins ties. */
function convert(context: Context, order: Order): Crossing {
  const { state } = context;
  const swap = quotePool(state, order);
  state.begin();
  const book = crossBook(context, order);
  if (!swap || (book.end === 'filled' && book.received * swap.amountBought > swap.amountSold * book.sent)) {
    state.commit();
    return book.end === 'filled' ? book : fail(book.end === 'ownOffer' ? 'OfferCrossSelf' : 'TooFewOffers');
  }
  state.rollback();
  swapInPool(state, swap);
  const atoms = [{ type: 'claimAtomTypeLiquidityPool' as const, value: swap }];
  return { end: 'filled', sent: swap.amountBought, received: swap.amountSold, atoms };
}

function delivered(
  context: Context,
  offers: xdr.ClaimAtom[],
  to: Address,
  asset: AssetId,
  amount: bigint,
): PathResult {
  emitTrades(context, offers);
  emitMovement(context, { asset, from: context.source, to, amount, memo: context.memo });
  return { offers, last: { destination: unmuxed(to), asset, amount } };
}
