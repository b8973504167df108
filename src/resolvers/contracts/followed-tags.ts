import { hashOfDataKey } from '../../soroban/executables.ts';
import type { Address } from '../../stellar/address.ts';
import type { FollowedTags } from '../../subjects/deployments.ts';
import type { Catalog } from './catalog.ts';

/** A change of a tag upgrades the contracts that refer to it, and leaves no record under their own addresses. */
export async function followedTags(
  catalog: Catalog,
  contracts: readonly Address[],
  following: boolean,
): Promise<FollowedTags> {
  const histories = await Promise.all(
    contracts.map((id) => (following ? catalog.recent(id) : catalog.current(id))),
  );
  return {
    keyHashes: histories.flatMap(({ tags }) => [...tags.keys()]),
    affects: ({ kind, entry, operation }) =>
      kind === 'upgrade' && histories.some((history) => history.refersTo(hashOfDataKey(entry), operation)),
  };
}
