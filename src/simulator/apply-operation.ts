import { MAX_INT64 } from '../stellar/amount.ts';
import { sha256 } from '../stellar/network.ts';
import * as xdr from '../stellar/xdr.ts';
import {
  accountMerge,
  bumpSequence,
  createAccount,
  inflation,
  manageData,
  setOptions,
} from './classic/accounts.ts';
import {
  claimClaimableBalance,
  clawbackClaimableBalance,
  createClaimableBalance,
} from './classic/claimable-balances.ts';
import { manageOffer } from './classic/order-book.ts';
import { payment, strictReceive, strictSend } from './classic/payments.ts';
import { depositInPool, withdrawFromPool } from './classic/pools.ts';
import { beginSponsoring, endSponsoring, revokeSponsorship } from './classic/reserves.ts';
import { allowTrust, changeTrust, clawback, setTrustLineFlags } from './classic/trustlines.ts';
import { type Context, type Event, OperationFailure } from './ledger/context.ts';
import { keys } from './ledger/entries.ts';
import { encodeEvent } from './ledger/events.ts';
import { sc } from './ledger/sc.ts';
import type { Change } from './ledger/state.ts';
import type { Operation } from './operations.ts';

export interface AppliedOperation {
  result: xdr.OperationResult;
  /** Null if it failed. */
  changes: Change[] | null;
  events: Event[];
}

export function applyOperation(context: Context, operation: Operation): AppliedOperation {
  const { type } = operation.body;
  if (!context.state.get(keys.account(context.source)))
    return { result: { type: 'opNoAccount' }, changes: null, events: [] };
  const prefix = type === 'createPassiveSellOffer' ? 'manageSellOffer' : type;
  const resultOf = (reason: string, value?: unknown): xdr.OperationResult => ({
    type: 'opInner',
    value: { type, value: { type: prefix + reason, value } } as xdr.OperationResultTr,
  });
  try {
    let value: unknown;
    const changes = context.state.track(() => (value = perform(context, operation)));
    return { result: resultOf('Success', value), changes, events: context.events };
  } catch (error) {
    if (!(error instanceof OperationFailure)) throw error;
    return { result: resultOf(error.reason), changes: null, events: [] };
  }
}

/** Returns what the operation's successful result holds. */
function perform(context: Context, { body: { type, value }, effect }: Operation): unknown {
  switch (type) {
    case 'createAccount':
      return createAccount(context, value);
    case 'payment':
      return payment(context, value);
    case 'pathPaymentStrictReceive':
      return strictReceive(context, value);
    case 'pathPaymentStrictSend':
      return strictSend(context, value);
    case 'manageSellOffer':
      return manageOffer(context, { ...value, wanted: { send: value.amount, receive: MAX_INT64 } });
    case 'createPassiveSellOffer':
      return manageOffer(context, {
        ...value,
        offerId: 0n,
        passive: true,
        wanted: { send: value.amount, receive: MAX_INT64 },
      });
    case 'manageBuyOffer': {
      const price = { n: value.price.d, d: value.price.n };
      return manageOffer(context, { ...value, price, wanted: { send: MAX_INT64, receive: value.buyAmount } });
    }
    case 'setOptions':
      return setOptions(context, value);
    case 'changeTrust':
      return changeTrust(context, value);
    case 'allowTrust':
      return allowTrust(context, value);
    case 'setTrustLineFlags':
      return setTrustLineFlags(context, value);
    case 'accountMerge':
      return accountMerge(context, value);
    case 'inflation':
      return inflation(context);
    case 'manageData':
      return manageData(context, value);
    case 'bumpSequence':
      return bumpSequence(context, value.bumpTo);
    case 'createClaimableBalance':
      return createClaimableBalance(context, value);
    case 'claimClaimableBalance':
      return claimClaimableBalance(context, value.balanceId);
    case 'clawbackClaimableBalance':
      return clawbackClaimableBalance(context, value.balanceId);
    case 'clawback':
      return clawback(context, value);
    case 'beginSponsoringFutureReserves':
      return beginSponsoring(context, value.sponsoredId);
    case 'endSponsoringFutureReserves':
      return endSponsoring(context);
    case 'revokeSponsorship':
      return revokeSponsorship(context, value);
    case 'liquidityPoolDeposit':
      return depositInPool(context, value);
    case 'liquidityPoolWithdraw':
      return withdrawFromPool(context, value);
    case 'invokeHostFunction':
      context.trace.returnValue = effect?.(context) ?? sc.void;
      return successHash(context.trace.returnValue, context.events);
    case 'extendFootprintTtl':
    case 'restoreFootprint':
      return effect?.(context);
  }
}

/** The hash of InvokeHostFunctionSuccessPreImage. */
function successHash(returnValue: xdr.ScVal, events: Event[]): string {
  const writer = new xdr.Writer();
  xdr.ScVal.write(writer, returnValue);
  writer.int32(events.length);
  for (const event of events) xdr.ContractEvent.write(writer, encodeEvent(event));
  return sha256(writer.finish()).toString('hex');
}
