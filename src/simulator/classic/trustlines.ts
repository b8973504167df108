import { type Address, unmuxed } from '../../stellar/address.ts';
import { type AssetId, assetIssuer, NATIVE } from '../../stellar/asset.ts';
import { liquidityPoolId } from '../../stellar/network.ts';
import type * as xdr from '../../stellar/xdr.ts';
import { type Context, fail } from '../ledger/context.ts';
import { ACCOUNT_FLAGS, type Entry, keys, TRUSTLINE_FLAGS } from '../ledger/entries.ts';
import { assetEvent, emitClawback, emitMovement } from '../ledger/events.ts';
import { sc } from '../ledger/sc.ts';
import type { LedgerState } from '../ledger/state.ts';
import { addClaimableBalance } from './claimable-balances.ts';
import { addBalance, canSend, issues } from './holdings.ts';
import { cancelOffer } from './order-book.ts';
import { redeemShares } from './pools.ts';
import { addSubentry, removeSubentry } from './reserves.ts';

const { authorized, maintainLiabilities, clawbackEnabled } = TRUSTLINE_FLAGS;
const ANY_AUTHORIZATION = authorized | maintainLiabilities;

export function changeTrust(context: Context, { line, limit }: xdr.ChangeTrustOp): void {
  const { state, source } = context;
  const asset = line.type === 'assetTypePoolShare' ? liquidityPoolId(line.value) : line.value;
  if (!asset || issues(source, asset)) fail('Malformed');
  const key = keys.trustline(source, asset);
  const existing = state.get(key);
  if (existing ? limit < existing.balance + existing.buying : limit === 0n) fail('InvalidLimit');

  if (!existing) {
    if (line.type === 'assetTypePoolShare') joinPool(state, source, asset, line.value.value);
    const flags = line.type === 'assetTypePoolShare' ? 0 : initialFlags(state, asset);
    addSubentry(context, { ...key, balance: 0n, buying: 0n, selling: 0n, limit, flags, poolUseCount: 0 });
  } else if (limit > 0n) state.edit(key).limit = limit;
  else if (existing.poolUseCount > 0) fail('CannotDelete');
  else if (line.type === 'assetTypePoolShare') leavePool(state, existing);
  else removeSubentry(state, existing);
}

function initialFlags(state: LedgerState, asset: AssetId): number {
  const { flags } = state.get(keys.account(assetIssuer(asset)!)) ?? fail('NoIssuer');
  return (
    (flags & ACCOUNT_FLAGS.authRequired ? 0 : authorized) |
    (flags & ACCOUNT_FLAGS.clawbackEnabled ? clawbackEnabled : 0)
  );
}

type PoolAssets = xdr.LiquidityPoolConstantProductParameters;

function poolTrustlines(
  state: LedgerState,
  holder: Address,
  { assetA, assetB }: PoolAssets,
): Entry<'trustline'>[] {
  return [assetA, assetB]
    .filter((asset) => asset !== NATIVE && !issues(holder, asset))
    .map((asset) => state.edit(state.get(keys.trustline(holder, asset)) ?? fail('TrustLineMissing')));
}

function joinPool(state: LedgerState, holder: Address, id: Address, params: PoolAssets): void {
  for (const line of poolTrustlines(state, holder, params)) {
    if (!(line.flags & ANY_AUTHORIZATION)) fail('NotAuthMaintainLiabilities');
    line.poolUseCount++;
  }
  const key = keys.liquidityPool(id);
  if (state.get(key)) state.edit(key).poolSharesTrustLineCount++;
  else
    state.put({
      ...key,
      params,
      reserveA: 0n,
      reserveB: 0n,
      totalPoolShares: 0n,
      poolSharesTrustLineCount: 1n,
    });
}

function leavePool(state: LedgerState, shares: Entry<'trustline'>): void {
  const pool = state.edit(keys.liquidityPool(shares.asset));
  for (const line of poolTrustlines(state, shares.accountId, pool.params)) line.poolUseCount--;
  if (--pool.poolSharesTrustLineCount === 0n) state.remove(pool);
  removeSubentry(state, shares);
}

export function allowTrust(context: Context, { trustor, asset: code, authorize }: xdr.AllowTrustOp): void {
  const asset = `${code}:${context.source}`;
  setTrustLineFlags(context, { trustor, asset, clearFlags: ANY_AUTHORIZATION, setFlags: authorize });
}

export function setTrustLineFlags(context: Context, op: xdr.SetTrustLineFlagsOp): void {
  const { state, source } = context;
  const { trustor, asset } = op;
  if (!issues(source, asset)) fail('Malformed');
  const line = state.get(keys.trustline(trustor, asset)) ?? fail('NoTrustLine');
  const [before, after] = [line.flags, (line.flags & ~op.clearFlags) | op.setFlags];
  if ((after & ANY_AUTHORIZATION) === ANY_AUTHORIZATION) fail('InvalidState');
  const revoked = before & ANY_AUTHORIZATION && !(after & ANY_AUTHORIZATION);
  const revocable = state.get(keys.account(source))!.flags & ACCOUNT_FLAGS.authRevocable;
  if ((revoked || before & ~after & authorized) && !revocable) fail('CantRevoke');

  if (revoked) withdrawFromMarkets(context, trustor, asset);
  state.edit(line).flags = after;
  if (context.classicEvents && (before ^ after) & authorized)
    context.events.push(
      assetEvent(context.network, asset, 'set_authorized', [trustor], sc.bool(!(before & authorized))),
    );
}

function withdrawFromMarkets(context: Context, trustor: Address, asset: AssetId): void {
  const { state } = context;
  for (const offer of state.all('offer'))
    if (offer.sellerId === trustor && (offer.selling === asset || offer.buying === asset))
      cancelOffer(state, offer);
  for (const { liquidityPoolId: id, params } of state.all('liquidityPool')) {
    const shares = state.get(keys.trustline(trustor, id));
    if (shares && (params.assetA === asset || params.assetB === asset)) redeemIntoBalances(context, shares);
  }
}

/** CAP-38: whoever paid the reserve of the pool shares pays that of the balances they become. */
function redeemIntoBalances(context: Context, shares: Entry<'trustline'>): void {
  const { state } = context;
  const { accountId: holder, asset: pool, balance } = shares;
  const payer = shares.sponsor ?? holder;
  const worth = balance > 0n ? redeemShares(state, holder, pool, balance) : [];
  leavePool(state, shares);
  for (const [asset, amount] of worth) {
    if (amount === 0n) continue;
    const to = issues(holder, asset)
      ? holder
      : addClaimableBalance(state, {
          asset,
          amount,
          claimants: [
            {
              type: 'claimantTypeV0',
              value: { destination: holder, predicate: { type: 'claimPredicateUnconditional' } },
            },
          ],
          preimage: {
            type: 'envelopeTypePoolRevokeOpId',
            value: { ...context.operationId, liquidityPoolId: pool, asset },
          },
          holder,
          sponsor: context.sponsors.get(payer) ?? payer,
        });
    emitMovement(context, { asset, from: pool, to, amount });
  }
}

export function clawback(context: Context, { asset, from, amount }: xdr.ClawbackOp): void {
  const { state } = context;
  const holder = unmuxed(from);
  if (!issues(context.source, asset)) fail('Malformed');
  const line = state.get(keys.trustline(holder, asset)) ?? fail('NoTrust');
  if (!(line.flags & clawbackEnabled)) fail('NotClawbackEnabled');
  if (canSend(state, holder, asset) < amount) fail('Underfunded');
  addBalance(state, holder, asset, -amount);
  emitClawback(context, asset, holder, amount);
}
