// From pools and claimable balances to their history, and from history to what stands today.
import type { FieldMap, FieldRef, ObjectRef } from '@pothos/core';
import type { OperationType } from '../../normalize/transaction.ts';
import type { Trade as TradeRecord } from '../../normalize/trades.ts';
import { addressOfBalance, findClaimableBalance } from '../../resolvers/state/claimable-balances.ts';
import { findOffer, findPool } from '../../resolvers/state/markets.ts';
import type { Address } from '../../stellar/address.ts';
import { builder, type ObjectFields, type Types } from '../builder.ts';
import { effectList } from '../history/effects.ts';
import type { OperationOf } from '../history/operation-kinds/kind.ts';
import { operationList } from '../history/operations.ts';
import { Trade, tradeList } from '../history/trades.ts';
import { transactionList } from '../history/transactions.ts';
import { transferList } from '../history/transfers.ts';
import { variantName } from '../variants.ts';
import { ClaimableBalanceType, LiquidityPoolType, OfferType } from './refs.ts';

function addHistory<Entry>(type: ObjectRef<Types, Entry>, addressOf: (entry: Entry) => Address): void {
  const involving = (entry: Entry): { addresses: Address[] } => ({ addresses: [addressOf(entry)] });
  transactionList.under(type, 'The transactions that involve it.', involving);
  operationList.under(type, 'The operations that involve it.', involving);
  effectList.under(type, 'The effects that involve it.', involving);
  transferList.under(type, 'The transfers into and out of it.', involving);
}

addHistory(LiquidityPoolType, ({ id }) => id);
addHistory(ClaimableBalanceType, addressOfBalance);
tradeList.under(LiquidityPoolType, 'Its trades.', ({ id }) => ({ liquidityPoolIds: [id] }));

const TODAY = 'as it is now; null if there is none, or it is gone or unknown.';

function offerField<Parent>(
  t: ObjectFields<Parent>,
  what: string,
  idOf: (parent: Parent) => bigint | null | undefined,
): FieldRef<Types> {
  return t.field({
    type: OfferType,
    nullable: true,
    description: `${what} ${TODAY}`,
    resolve: (parent, _, { session }) => {
      const id = idOf(parent);
      return id ? findOffer(session, id) : null;
    },
  });
}

function poolField<Parent>(
  t: ObjectFields<Parent>,
  what: string,
  idOf: (parent: Parent) => Address,
): FieldRef<Types> {
  return t.field({
    type: LiquidityPoolType,
    nullable: true,
    description: `${what} ${TODAY}`,
    resolve: (parent, _, { session }) => (idOf(parent)[0] === 'L' ? findPool(session, idOf(parent)) : null),
  });
}

function balanceField<Parent>(
  t: ObjectFields<Parent>,
  idOf: (parent: Parent) => Address | null,
): FieldRef<Types> {
  return t.field({
    type: ClaimableBalanceType,
    nullable: true,
    description: `The claimable balance ${TODAY}`,
    resolve: (parent, _, { session }) => {
      const id = idOf(parent);
      return id ? findClaimableBalance(session, id) : null;
    },
  });
}

for (const side of ['base', 'counter'] as const) {
  builder.objectFields(Trade, (t) => ({
    [`${side}Offer`]: offerField(t, `The ${side} side's offer`, (trade: TradeRecord) => trade[side].offerId),
    [`${side}LiquidityPool`]: poolField(
      t,
      `The ${side} side's pool`,
      (trade: TradeRecord) => trade[side].party,
    ),
  }));
}

function addToOperations<Type extends OperationType>(
  types: Type[],
  fields: (t: ObjectFields<OperationOf<Type>>) => FieldMap,
): void {
  for (const type of types) {
    // Pothos also finds a type by its name.
    const variant = variantName('Operation', type) as unknown as ObjectRef<Types, OperationOf<Type>>;
    builder.objectFields(variant, (t) => fields(t as ObjectFields<OperationOf<Type>>));
  }
}

addToOperations(['manageSellOffer', 'manageBuyOffer', 'createPassiveSellOffer'], (t) => ({
  restingOffer: offerField(
    t,
    'The offer that it left in the book,',
    ({ offerResult }) => offerResult?.offer.value?.offerId,
  ),
}));
addToOperations(['manageSellOffer', 'manageBuyOffer'], (t) => ({
  offer: offerField(t, 'The offer that `offerId` names,', ({ body }) => body.value.offerId),
}));
addToOperations(['liquidityPoolDeposit', 'liquidityPoolWithdraw'], (t) => ({
  liquidityPool: poolField(t, 'The pool', ({ body }) => body.value.liquidityPoolId),
}));
addToOperations(['claimClaimableBalance', 'clawbackClaimableBalance'], (t) => ({
  claimableBalance: balanceField(t, ({ body }) => body.value.balanceId),
}));
addToOperations(['createClaimableBalance'], (t) => ({
  claimableBalance: balanceField(
    t,
    ({ changes }) => changes.find((change) => change.is('claimableBalance'))?.latest.balanceId ?? null,
  ),
}));
