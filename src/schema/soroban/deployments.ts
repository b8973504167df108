import type { Deployment as DeploymentRecord } from '../../normalize/deployments.ts';
import { invocationOf } from '../../normalize/invocations.ts';
import { followedTags } from '../../resolvers/contracts/followed-tags.ts';
import { textOf } from '../../stellar/text.ts';
import { deployments } from '../../subjects/deployments.ts';
import { idOf } from '../../subjects/subject.ts';
import type { Context } from '../context.ts';
import { enumType } from '../enums.ts';
import { builder } from '../builder.ts';
import { Contract } from '../handles.ts';
import { transactionFilter } from '../history/filter-fields.ts';
import { HistoryList } from '../history/lists.ts';
import { Transaction } from '../history/refs.ts';
import { operationFields } from '../history/relations.ts';
import { catalogOf } from './catalog.ts';
import { Executable, type ExecutableAt } from './code.ts';

const DeploymentKind = enumType('DeploymentKind', "What happened to a contract's code.", {
  deployment: 'A contract was created, by a transaction or by a factory. A restore is none.',
  upgrade: 'A contract got other code. With a `tag`, so did every contract that refers to that tag.',
  publication: 'A contract put code under a new tag, for others to refer to (CAP-85).',
});

async function executableOn(
  side: 'before' | 'after',
  change: DeploymentRecord,
  { gateway }: Context,
): Promise<ExecutableAt | null> {
  const { entry, operation, [side]: executable } = change;
  if (executable?.type !== 'contractExecutableExternalRef')
    return executable && { executable, code: executable.value ?? null };
  const history = await catalogOf(gateway).covering(entry.contract, operation.transaction.ledger.sequence);
  return {
    executable,
    code: history.codesBehind(executable, operation).at(side === 'before' ? 0 : -1) ?? null,
  };
}

const Deployment = builder.objectRef<DeploymentRecord>('Deployment').implement({
  description: "One operation's net change to a contract's code.",
  fields: (t) => ({
    id: t.id({ description: 'Its id, and its cursor.', resolve: (change) => idOf(deployments, change) }),
    kind: t.expose('kind', { type: DeploymentKind, description: 'What happened.' }),
    contract: t.field({
      type: Contract,
      description: 'The contract; with a `tag`, the one that keeps it.',
      resolve: ({ entry }) => entry.contract,
    }),
    tag: t.string({
      nullable: true,
      description: "The tag that changed; null if the contract's own code did.",
      resolve: ({ tag }) => tag && textOf(tag),
    }),
    previousExecutable: t.field({
      type: Executable,
      nullable: true,
      description: 'The old code; null unless it is an upgrade.',
      resolve: (change, _, context) => executableOn('before', change, context),
    }),
    executable: t.field({
      type: Executable,
      description: 'The new code.',
      resolve: async (change, _, context) => (await executableOn('after', change, context))!,
    }),
    deployer: t.expose('deployer', {
      type: 'Address',
      nullable: true,
      description:
        "The address from which the contract's id is derived. Null for an upgrade, an asset's contract, and a factory whose salt the transaction does not show.",
    }),
    calledContract: t.field({
      type: Contract,
      nullable: true,
      description:
        'The contract that the transaction called, such as a factory; null if it deployed directly.',
      resolve: ({ operation }) => invocationOf(operation)?.call.contractAddress,
    }),
    ...operationFields(t, 'The operation that did it.'),
  }),
});

new HistoryList({
  subject: deployments,
  node: Deployment,
  prepare: (filter, { gateway }) => ({
    ...filter,
    tagsOf: (contracts, following) => followedTags(catalogOf(gateway), contracts, following),
  }),
  filter: (t) => ({
    contracts: t.field({
      type: ['Address'],
      description: 'It is of one of these contracts, or of a tag that one referred to then.',
    }),
    kinds: t.field({ type: [DeploymentKind], description: 'It is of one of these kinds.' }),
    wasmHashes: t.field({
      type: ['Hash'],
      description: 'The new code is one of these, named directly and not by a reference.',
    }),
    deployers: t.field({ type: ['Address'], description: 'Its `deployer` is one of these.' }),
    calledContracts: t.field({ type: ['Address'], description: 'Its `calledContract` is one of these.' }),
    ...transactionFilter(t),
  }),
})
  .atRoot('Deployments and upgrades of contracts.')
  .under(
    Contract,
    'Every change of its code, from its deployment on.',
    (address) => ({ contracts: [address] }),
    'codeChanges',
  )
  .under(Contract, 'Its upgrades.', (address) => ({ contracts: [address], kinds: ['upgrade'] }), 'upgrades')
  .within(Transaction, 'Its deployments and upgrades.');
