// What a revocation redeemed in each pool, from the SDK's reading of the ledger. Horizon tells of one pool only.
import { createHash } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { Asset, Keypair, xdr } from '@stellar/stellar-sdk';
import type { Loose } from '../support/graphql-client.ts';
import type { Run } from './check.ts';
import { decimalOf } from './market-entries.ts';

/** The fields of a transaction that `compareRevocations` needs. */
export const REVOCATION_SOURCE = 'id sourceAccount { id } sourceAccountSequence';

const EFFECTS = `query ($id: ID!, $after: String) { operation(id: $id) { effects(first: 200, after: $after, order: ASC) {
  nodes { type ... on LiquidityPoolRevokedEffect {
    liquidityPool { id feeBp totalShares totalTrustlines reserves { asset { id } amount } }
    sharesRevoked reservesRevoked { asset { id } amount claimableBalanceId }
  } }
  pageInfo { hasNextPage endCursor }
} } }`;
const REVOKING = ['allowTrust', 'setTrustLineFlags'];

function amountOf(asset: Loose, stroops: bigint) {
  return { asset: { id: Asset.fromOperation(asset).toString() }, amount: decimalOf(stroops) };
}

/** CAP-38 derives a balance's id from the operation, the pool and the asset. */
function balanceIdOf(transaction: Loose, opNum: number, liquidityPoolId: Loose, asset: Loose) {
  const preimage = xdr.HashIdPreimage.envelopeTypePoolRevokeOpId(
    new xdr.HashIdPreimageRevokeId({
      sourceAccount: Keypair.fromPublicKey(transaction.sourceAccount.id).xdrAccountId(),
      seqNum: BigInt(transaction.sourceAccountSequence),
      opNum,
      liquidityPoolId,
      asset,
    }),
  );
  return `00000000${createHash('sha256').update(preimage.toXdr()).digest('hex')}`;
}

/** The effects that one operation should have: one for each pool that left a claimable balance. */
function revocationsIn(transaction: Loose, index: number, changes: Loose[]) {
  const entries = (kind: string, type: string) =>
    changes.flatMap((change) =>
      change.type === kind && change.value.data.type === type ? [change.value.data.value] : [],
    );
  const created = entries('ledgerEntryCreated', 'claimableBalance').map(({ balanceId }) =>
    balanceId.toXdr('hex'),
  );
  const updated = entries('ledgerEntryUpdated', 'liquidityPool');
  return entries('ledgerEntryState', 'liquidityPool').flatMap(
    ({ liquidityPoolId, body: { value: before } }) => {
      const id = liquidityPoolId.toXdr('hex');
      const after = updated.find((pool) => pool.liquidityPoolId.toXdr('hex') === id)?.body.value;
      const taken = (field: string) => before[field] - (after?.[field] ?? 0n);
      // A pool that is removed is shown as it last stood.
      const shown = after ?? before;
      const sides = ['A', 'B'].map((side) => ({
        asset: before.params[`asset${side}`],
        field: `reserve${side}`,
      }));
      const reservesRevoked = sides
        .map(({ asset, field }) => ({
          ...amountOf(asset, taken(field)),
          claimableBalanceId: balanceIdOf(transaction, index, liquidityPoolId, asset),
        }))
        .filter(({ claimableBalanceId }) => created.includes(claimableBalanceId));
      if (reservesRevoked.length === 0) return [];
      const liquidityPool = {
        id,
        feeBp: shown.params.fee,
        totalShares: decimalOf(shown.totalPoolShares),
        totalTrustlines: String(shown.poolSharesTrustLineCount),
        reserves: sides.map(({ asset, field }) => amountOf(asset, shown[field])),
      };
      const sharesRevoked = decimalOf(taken('totalPoolShares'));
      return [{ type: 'LIQUIDITY_POOL_REVOKED', liquidityPool, sharesRevoked, reservesRevoked }];
    },
  );
}

/** `applied` is the result and meta of `transaction`, which succeeded. */
export async function compareRevocations(run: Run, transaction: Loose, applied: Loose) {
  const outer = applied.result.result.result;
  const results: Loose[] = (outer.type === 'txSuccess' ? outer : outer.value.result.result).value;
  for (const [index, result] of results.entries()) {
    if (!REVOKING.includes(result.value.type)) continue;
    const meta = applied.txApplyProcessing.value;
    const wanted = revocationsIn(transaction, index, (meta.operations ?? meta)[index].changes).sort((a, b) =>
      a.liquidityPool.id < b.liquidityPool.id ? -1 : 1,
    );
    const id = String(BigInt(transaction.id) + BigInt(index + 1));
    const effects = await run.sextant.all(EFFECTS, { id }, ({ operation }) => operation.effects);
    const ours = effects.filter(({ type }) => type === 'LIQUIDITY_POOL_REVOKED');
    run.record(
      'revocations',
      id,
      isDeepStrictEqual(ours, wanted) ? [] : [`are ${JSON.stringify(ours)}`, `not ${JSON.stringify(wanted)}`],
    );
  }
}
