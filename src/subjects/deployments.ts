import { type Deployment, type DeploymentKind, deploymentsOf } from '../normalize/deployments.ts';
import { invocationOf } from '../normalize/invocations.ts';
import { Stage } from '../normalize/position.ts';
import { hashOfDataKey } from '../soroban/executables.ts';
import type { Address } from '../stellar/address.ts';
import { formatPair } from './key.ts';
import { type AnyOf, conditions, type RangeFilter, type Refinement } from './selection.ts';
import { indexes, type Subject } from './subject.ts';

/** The tags that some contracts have ever referred to, by the hashes of their keys. */
export interface FollowedTags {
  keyHashes: string[];
  /** Whether one of the contracts referred to this tag when it changed. */
  affects(change: Deployment): boolean;
}

export interface DeploymentFilter extends RangeFilter {
  contracts?: AnyOf<Address>;
  kinds?: AnyOf<DeploymentKind>;
  wasmHashes?: AnyOf<string>;
  deployers?: AnyOf<Address>;
  calledContracts?: AnyOf<Address>;
  transactionHashes?: AnyOf<string>;
  /** With this, `contracts` also finds the changes of tags that upgraded them. */
  tagsOf?: (contracts: readonly Address[], following: boolean) => Promise<FollowedTags>;
}

export const deployments: Subject<Deployment, DeploymentFilter> = {
  name: 'deployments',
  stages: [Stage.APPLY],
  ofTransaction: deploymentsOf,
  keyOf: ({ operation, index }) => ({ toid: operation.id, index }),
  formatKey: formatPair,
  facetsOf: ({ kind, entry, tag, after, deployer, operation }) => ({
    kind,
    owner: tag === null ? entry.contract : [entry.contract, hashOfDataKey(entry)],
    wasm: after.type === 'contractExecutableWasm' ? after.value : null,
    deployer,
    called: invocationOf(operation)?.call.contractAddress ?? null,
  }),
  indexes: indexes('deployments', [], ['kind'], ['owner'], ['wasm'], ['deployer'], ['called']),
  select({ contracts, tagsOf, ...filter }) {
    // Tags join this set as they are found, so that until then the selection is plainly one of these contracts.
    const owners = new Set(contracts);
    async function addTags(following: boolean): Promise<Refinement<Deployment>> {
      const tags = await tagsOf!(contracts!, following);
      for (const keyHash of tags.keyHashes) owners.add(keyHash);
      return {
        conditions: [],
        accepts: (change) => contracts!.includes(change.entry.contract) || tags.affects(change),
      };
    }
    return {
      conditions: [
        ...(contracts ? [{ facet: 'owner', values: owners }] : []),
        ...conditions(
          ['deployer', filter.deployers],
          ['called', filter.calledContracts],
          ['wasm', filter.wasmHashes],
          ['kind', filter.kinds],
        ),
      ],
      range: filter,
      transactionHashes: filter.transactionHashes,
      refinements: contracts && tagsOf ? [addTags] : [],
    };
  },
};
