// From pools and claimable balances to their history, and from history to what stands today.
import type { FieldMap, FieldRef, ObjectRef } from '@pothos/core';
import type { OperationType } from '../../models/generated/client.ts';
import type { OperationRowOf } from '../../normalize/rows/operation-row.ts';
import { addressOfBalance, findClaimableBalance } from '../../resolvers/state/claimable-balances.ts';
import { findOffer, findPool } from '../../resolvers/state/markets.ts';
import type { Address } from '../../stellar/address.ts';
import { builder, type ObjectFields, type Types } from '../builder.ts';
import { effectList } from '../history/effects.ts';
import { OPERATION_TYPES, operationList } from '../history/operations.ts';
import { tradeList } from '../history/trades.ts';
import { transactionList } from '../history/transactions.ts';
import { transferList } from '../history/transfers.ts';
import { ClaimableBalanceType, LiquidityPoolType, OfferType, TODAY } from './refs.ts';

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
    resolve: (parent, _, { session }) => findPool(session, idOf(parent)),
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

function addToOperations<Type extends OperationType>(
  types: Type[],
  fields: (t: ObjectFields<OperationRowOf<Type>>) => FieldMap,
): void {
  for (const type of types) {
    const variant = OPERATION_TYPES[type] as unknown as ObjectRef<Types, OperationRowOf<Type>>;
    builder.objectFields(variant, (t) => fields(t as ObjectFields<OperationRowOf<Type>>));
  }
}

addToOperations(['MANAGE_SELL_OFFER', 'MANAGE_BUY_OFFER', 'CREATE_PASSIVE_SELL_OFFER'], (t) => ({
  restingOffer: offerField(t, 'The offer that it left in the book,', ({ details }) =>
    BigInt(details.restingOfferId ?? 0),
  ),
}));
addToOperations(['MANAGE_SELL_OFFER', 'MANAGE_BUY_OFFER'], (t) => ({
  offer: offerField(t, 'The offer that `offerId` names,', ({ details }) => BigInt(details.offerId)),
}));
addToOperations(['LIQUIDITY_POOL_DEPOSIT', 'LIQUIDITY_POOL_WITHDRAW'], (t) => ({
  liquidityPool: poolField(t, 'The pool', ({ details }) => details.liquidityPoolId),
}));
addToOperations(
  ['CREATE_CLAIMABLE_BALANCE', 'CLAIM_CLAIMABLE_BALANCE', 'CLAWBACK_CLAIMABLE_BALANCE'],
  (t) => ({
    claimableBalance: balanceField(t, ({ details }) => details.balanceId),
  }),
);
