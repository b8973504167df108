import { type Deployment as DeploymentRecord, deploymentsOf } from '../../normalize/deployments.ts';
import { invocationOf } from '../../normalize/invocations.ts';
import { followedTags } from '../../resolvers/contracts/followed-tags.ts';
import { textOf } from '../../stellar/text.ts';
import { deployments } from '../../subjects/deployments.ts';
import { idOf } from '../../subjects/subject.ts';
import type { Context } from '../context.ts';
import { enumType, field, objectType, optional } from '../fields.ts';
import { Contract } from '../handles.ts';
import { transactionFilter } from '../history/filter-fields.ts';
import { HistoryList } from '../history/lists.ts';
import { Operation, Transaction, transactionFields } from '../history/refs.ts';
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

const Deployment = objectType<DeploymentRecord>(
  'Deployment',
  "One operation's net change to a contract's code.",
  {
    id: field('ID', 'Its id, and its cursor.', (change) => idOf(deployments, change)),
    kind: field(DeploymentKind, 'What happened.', ({ kind }) => kind),
    contract: field(
      Contract,
      'The contract; with a `tag`, the one that keeps it.',
      ({ entry }) => entry.contract,
    ),
    tag: optional(
      'String',
      "The tag that changed; null if the contract's own code did.",
      ({ tag }) => tag && textOf(tag),
    ),
    previousExecutable: optional(
      Executable,
      'The old code; null unless it is an upgrade.',
      (change, context) => executableOn('before', change, context),
    ),
    executable: field(
      Executable,
      'The new code.',
      async (change, context) => (await executableOn('after', change, context))!,
    ),
    deployer: optional(
      'Address',
      "The address from which the contract's id is derived. Null for an upgrade, an asset's contract, and a factory whose salt the transaction does not show.",
      ({ deployer }) => deployer,
    ),
    calledContract: optional(
      Contract,
      'The contract that the transaction called, such as a factory; null if it deployed directly.',
      ({ operation }) => invocationOf(operation)?.call.contractAddress,
    ),
    operation: field(Operation, 'The operation that did it.', ({ operation }) => operation),
    ...transactionFields('createdAt', ({ operation }: DeploymentRecord) => operation.transaction),
  },
);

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
  .within(Transaction, 'Its deployments and upgrades.', (transaction) => ({
    transaction,
    items: deploymentsOf(transaction),
  }));
