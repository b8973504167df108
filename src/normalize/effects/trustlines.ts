import type * as xdr from '../../stellar/xdr.ts';
import { changesOfType, sortedByKey } from '../entry-change.ts';
import { allowTrustAsset } from '../operation-mentions.ts';
import type { Operation } from '../transaction.ts';
import { type Revocation, revocationsOf } from '../revocations.ts';
import { addNewBalance } from './claimable-balances.ts';
import { type AddEffect, lineOf } from './effect.ts';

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
        ? 'trustline_created'
        : kind === 'removed'
          ? 'trustline_removed'
          : 'trustline_updated';
    return add(type, operation.source, { ...line, limit: body.limit });
  }
}

export function addAllowTrustEffects(operation: Operation, body: xdr.AllowTrustOp, add: AddEffect): void {
  const trust = { trustor: body.trustor, asset: allowTrustAsset(operation, body) };
  const setFlags = body.authorize & AUTHORIZED || body.authorize & MAINTAINS_LIABILITIES;
  if (setFlags === AUTHORIZED) add('trustline_authorized', operation.source, trust);
  else if (setFlags) add('trustline_authorized_to_maintain_liabilities', operation.source, trust);
  else add('trustline_deauthorized', operation.source, trust);
  const clearFlags = setFlags ? 0 : AUTHORIZED | MAINTAINS_LIABILITIES;
  addTrustFlagEffects(operation, { ...trust, setFlags, clearFlags }, add);
}

export function addTrustFlagEffects(
  operation: Operation,
  body: xdr.SetTrustLineFlagsOp,
  add: AddEffect,
): void {
  const { source } = operation;
  const { trustor, asset, setFlags: set, clearFlags: cleared } = body;
  add('trustline_flags_updated', source, { trustor, asset, set, cleared });
  for (const { latest } of sortedByKey(changesOfType(operation.changes, 'claimableBalance'))) {
    addNewBalance(source, latest, add);
  }
  const [first] = redemptionsOf(operation);
  if (first) add('liquidity_pool_revoked', source, first);
}

/** Horizon tells of one pool only. The others come last, so that every effect it has keeps its id. */
export function addFurtherRevocations(operation: Operation, add: AddEffect): void {
  const { type } = operation.body;
  if (type !== 'allowTrust' && type !== 'setTrustLineFlags') return;
  for (const further of redemptionsOf(operation).slice(1))
    add('liquidity_pool_revoked', operation.source, further);
}

/** The revocations that left a claimable balance. */
function redemptionsOf(operation: Operation): Revocation[] {
  return revocationsOf(operation)
    .map((revocation) => ({ ...revocation, reserves: revocation.reserves.filter(({ balance }) => balance) }))
    .filter(({ reserves }) => reserves.length > 0);
}
