import { formatAmount } from '../../stellar/amount.ts';
import type * as xdr from '../../stellar/xdr.ts';
import { changesOfType, sortedByKey } from '../entry-change.ts';
import { allowTrustAsset } from '../participants.ts';
import type { Operation } from '../transaction.ts';
import { revocationsOf } from '../revocations.ts';
import { type EffectDetails, TRUSTLINE_FLAGS } from '../rows/effect-details.ts';
import { amountJson, poolJson } from '../rows/values.ts';
import { flagChanges } from './accounts.ts';
import { addNewBalance } from './claimable-balances.ts';
import type { AddEffect } from '../rows/effect-row.ts';
import { lineJson, lineOf } from './lines.ts';

const AUTHORIZED = 1;
const MAINTAINS_LIABILITIES = 2;

export function addChangeTrustEffect(operation: Operation, body: xdr.ChangeTrustOp, add: AddEffect): void {
  // Trusting a pool also changes the trustlines of its two assets, which have no effects.
  const forPool = body.line.type === 'assetTypePoolShare';
  for (const { kind, latest } of changesOfType(operation.changes, 'trustline')) {
    const line = lineOf(latest.asset);
    if (forPool !== (line.poolId !== null)) continue;
    const type =
      kind === 'created'
        ? 'TRUSTLINE_CREATED'
        : kind === 'removed'
          ? 'TRUSTLINE_REMOVED'
          : 'TRUSTLINE_UPDATED';
    return add(type, operation.source, { ...lineJson(line), limit: formatAmount(body.limit) }, line);
  }
}

export function addAllowTrustEffects(operation: Operation, body: xdr.AllowTrustOp, add: AddEffect): void {
  const { trustor } = body;
  const asset = allowTrustAsset(operation, body);
  const setFlags = body.authorize & AUTHORIZED || body.authorize & MAINTAINS_LIABILITIES;
  const granted =
    setFlags === AUTHORIZED ? 'TRUSTLINE_AUTHORIZED' : 'TRUSTLINE_AUTHORIZED_TO_MAINTAIN_LIABILITIES';
  add(setFlags ? granted : 'TRUSTLINE_DEAUTHORIZED', operation.source, { trustor }, { asset });
  const clearFlags = setFlags ? 0 : AUTHORIZED | MAINTAINS_LIABILITIES;
  addTrustFlagEffects(operation, { trustor, asset, setFlags, clearFlags }, add);
}

export function addTrustFlagEffects(
  operation: Operation,
  body: xdr.SetTrustLineFlagsOp,
  add: AddEffect,
): void {
  const { source } = operation;
  const { trustor, asset, setFlags: set, clearFlags: cleared } = body;
  add(
    'TRUSTLINE_FLAGS_UPDATED',
    source,
    { trustor, ...flagChanges(TRUSTLINE_FLAGS, set, cleared) },
    { asset },
  );
  for (const { latest } of sortedByKey(changesOfType(operation.changes, 'claimableBalance'))) {
    addNewBalance(source, latest, add);
  }
  const [first] = redemptionsOf(operation);
  if (first) add('LIQUIDITY_POOL_REVOKED', source, first);
}

/** Horizon tells of one pool only. The others come last, so that every effect it has keeps its id. */
export function addFurtherRevocations(operation: Operation, add: AddEffect): void {
  const { type } = operation.body;
  if (type !== 'allowTrust' && type !== 'setTrustLineFlags') return;
  for (const further of redemptionsOf(operation).slice(1))
    add('LIQUIDITY_POOL_REVOKED', operation.source, further);
}

/** The revocations that left a claimable balance. */
function redemptionsOf(operation: Operation): EffectDetails['LIQUIDITY_POOL_REVOKED'][] {
  return revocationsOf(operation)
    .map(({ pool, shares, reserves }) => ({
      pool: poolJson(pool),
      shares: formatAmount(shares),
      reserves: reserves.flatMap((reserve) =>
        reserve.balance ? { ...amountJson(reserve), claimableBalanceId: reserve.balance.balanceId } : [],
      ),
    }))
    .filter(({ reserves }) => reserves.length > 0);
}
