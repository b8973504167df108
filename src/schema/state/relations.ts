// From pools and claimable balances to their history, and from history to what stands today.
import type { ObjectRef } from '@pothos/core';
import type { OperationType } from '../../normalize/transaction.ts';
import type { Trade as TradeRecord } from '../../normalize/trades.ts';
import { findClaimableBalance } from '../../resolvers/state/claimable-balances.ts';
import { findOffer, findPool } from '../../resolvers/state/markets.ts';
import type { Address } from '../../stellar/address.ts';
import type { Types } from '../builder.ts';
import { addFields, type Field, type Fields, optional } from '../fields.ts';
import { effectList } from '../history/effects.ts';
import type { OperationOf } from '../history/operation-kinds/kind.ts';
import { operationList } from '../history/operations.ts';
import { Trade, tradeList } from '../history/trades.ts';
import { transactionList } from '../history/transactions.ts';
import { transferList } from '../history/transfers.ts';
import { variantName } from '../variants.ts';
import { ClaimableBalanceType, LiquidityPoolType, OfferType } from './refs.ts';

function addHistory<Entry extends { id: Address }>(type: ObjectRef<Types, Entry>): void {
  const involving = ({ id }: Entry): { addresses: Address[] } => ({ addresses: [id] });
  transactionList.under(type, 'The transactions that involve it.', involving);
  operationList.under(type, 'The operations that involve it.', involving);
  effectList.under(type, 'The effects that involve it.', involving);
  transferList.under(type, 'The transfers into and out of it.', involving);
}

addHistory(LiquidityPoolType);
addHistory(ClaimableBalanceType);
tradeList.under(LiquidityPoolType, 'Its trades.', ({ id }) => ({ liquidityPoolIds: [id] }));

const TODAY = 'as it is now; null if there is none, or it is gone or unknown.';

function offerField<Parent>(
  what: string,
  idOf: (parent: Parent) => bigint | null | undefined,
): Field<Parent> {
  return optional(OfferType, `${what} ${TODAY}`, (parent, { session }) => {
    const id = idOf(parent);
    return id ? findOffer(session, id) : null;
  });
}

function poolField<Parent>(what: string, idOf: (parent: Parent) => Address): Field<Parent> {
  return optional(LiquidityPoolType, `${what} ${TODAY}`, (parent, { session }) =>
    idOf(parent)[0] === 'L' ? findPool(session, idOf(parent)) : null,
  );
}

function balanceField<Parent>(idOf: (parent: Parent) => Address | null): Field<Parent> {
  return optional(ClaimableBalanceType, `The claimable balance ${TODAY}`, (parent, { session }) => {
    const id = idOf(parent);
    return id ? findClaimableBalance(session, id) : null;
  });
}

for (const side of ['base', 'counter'] as const) {
  addFields(Trade, {
    [`${side}Offer`]: offerField(`The ${side} side's offer`, (trade: TradeRecord) => trade[side].offerId),
    [`${side}LiquidityPool`]: poolField(`The ${side} side's pool`, (trade: TradeRecord) => trade[side].party),
  });
}

/** Pothos also finds a type by its name. */
function addToOperations<Type extends OperationType>(types: Type[], fields: Fields<OperationOf<Type>>): void {
  for (const type of types) addFields<OperationOf<Type>>(variantName('Operation', type) as never, fields);
}

addToOperations(['manageSellOffer', 'manageBuyOffer', 'createPassiveSellOffer'], {
  restingOffer: offerField(
    'The offer that it left in the book,',
    ({ offerResult }) => offerResult?.offer.value?.offerId,
  ),
});
addToOperations(['manageSellOffer', 'manageBuyOffer'], {
  offer: offerField('The offer that `offerId` names,', ({ body }) => body.value.offerId),
});
addToOperations(['liquidityPoolDeposit', 'liquidityPoolWithdraw'], {
  liquidityPool: poolField('The pool', ({ body }) => body.value.liquidityPoolId),
});
addToOperations(['claimClaimableBalance', 'clawbackClaimableBalance'], {
  claimableBalance: balanceField(({ body }) => body.value.balanceId),
});
addToOperations(['createClaimableBalance'], {
  claimableBalance: balanceField(
    ({ changes }) => changes.find((change) => change.is('claimableBalance'))?.latest.balanceId ?? null,
  ),
});
