// The rule `several-pools`: Horizon tells of one pool for each revocation, however many it redeemed shares in.
// What we say of each pool is compared with the ledger in revoked-pools.ts.
import { isDeepStrictEqual } from 'node:util';
import type { Loose } from '../support/graphql-client.ts';
import type { Run } from './check.ts';

export const operationOf = (effectId: string) => effectId.split('-')[0];

/** Horizon's own `reserves_revoked`, in our shape. */
const asOurs = ({ reserves_revoked: reserves }: Loose) =>
  reserves.map(({ claimable_balance_id: id, ...rest }: Loose) => ({ ...rest, claimableBalanceId: id }));

const commonPart = (effect: Loose) => ({
  ...effect,
  id: null,
  liquidityPool: null,
  sharesRevoked: null,
  reservesRevoked: null,
});

/** Our effects as Horizon would give them, where our revocations name exactly the balances that it saw created. */
export function withOneRevocation(run: Run, effects: Loose[]): Loose[] {
  const reference = Map.groupBy<unknown, Loose>(run.expected.effects, (effect) =>
    operationOf(effect.paging_token),
  );
  const revoked = effects.filter(({ type }) => type === 'LIQUIDITY_POOL_REVOKED');
  const replacements = new Map<Loose, Loose[]>();
  for (const [operation, ours] of Map.groupBy(revoked, ({ id }) => operationOf(id))) {
    const theirsOf = (type: string) =>
      (reference.get(operation) ?? []).filter((effect) => effect.type === type);
    const [theirs] = theirsOf('liquidity_pool_revoked');
    const [first, ...others] = ours;
    // Its one pool can be one in which the account had no shares.
    const wasEmpty = theirs && Number(theirs.shares_revoked) === 0;
    if (!theirs || (others.length === 0 && !wasEmpty)) continue;
    const created = theirsOf('claimable_balance_created').map(
      ({ balance_id: id, asset, amount }) => `${id} ${asset} ${amount}`,
    );
    const named = ours
      .flatMap(({ reservesRevoked }) => reservesRevoked)
      .map(({ claimableBalanceId: id, asset, amount }) => `${id} ${asset.id} ${amount}`);
    if (!isDeepStrictEqual(named.sort(), created.sort())) continue;
    // The further ones follow Horizon's last effect, and differ from the first only in what they say of the pool.
    const next = reference.get(operation)!.length + 1;
    const follows = (other: Loose, i: number) =>
      other.id === `${operation}-${next + i}` && isDeepStrictEqual(commonPart(other), commonPart(first));
    if (!others.every(follows)) continue;

    run.rule('several-pools');
    const {
      fee_bp: feeBp,
      total_shares: totalShares,
      total_trustlines: totalTrustlines,
      ...pool
    } = theirs.liquidity_pool;
    const emptyPool = {
      liquidityPool: { ...pool, feeBp, totalShares, totalTrustlines },
      sharesRevoked: theirs.shares_revoked,
    };
    replacements.set(first, [{ ...first, ...(wasEmpty && emptyPool), reservesRevoked: asOurs(theirs) }]);
    for (const other of others) replacements.set(other, []);
  }
  return effects.flatMap((effect) => replacements.get(effect) ?? effect);
}
