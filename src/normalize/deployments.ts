import { type Executable, executableIn, targetOf } from '../soroban/executables.ts';
import type { Address } from '../stellar/address.ts';
import type { ByteString } from '../stellar/text.ts';
import type * as xdr from '../stellar/xdr.ts';
import { findDeployers } from './deployers.ts';
import type { Operation, Transaction } from './transaction.ts';

export type DeploymentKind = 'deployment' | 'upgrade' | 'publication';

/** What one operation did to the code of a contract, or of a tag that contracts can refer to (CAP-85). */
export interface Deployment {
  kind: DeploymentKind;
  operation: Operation;
  /** Place among the operation's deployments, from 1. */
  index: number;
  /** The contract's instance, or its entry under `tag`. */
  entry: xdr.ContractDataEntry;
  tag: ByteString | null;
  before: Executable | null;
  after: Executable;
  deployer: Address | null;
}

export function deploymentsOf(transaction: Transaction): Deployment[] {
  return transaction.sorobanData === null ? [] : transaction.operations.flatMap(operationDeployments);
}

function operationDeployments(operation: Operation): Deployment[] {
  const found: Omit<Deployment, 'index' | 'deployer'>[] = [];
  if (operation.body.type !== 'invokeHostFunction') return [];
  for (const change of operation.changes) {
    if (!change.is('contractData') || change.kind === 'restored' || change.kind === 'removed') continue;
    const entry = change.after!;
    const after = executableIn(entry);
    if (!after) continue;
    const before = change.before && executableIn(change.before);
    // An instance is updated whenever its storage is.
    if (change.kind === 'updated' && (!before || targetOf(before) === targetOf(after))) continue;
    const tag = entry.key.value.type === 'scvExecutableTag' ? entry.key.value.value : null;
    const kind = before ? 'upgrade' : tag === null ? 'deployment' : 'publication';
    found.push({ kind, operation, entry, tag, before, after });
  }
  if (found.length === 0) return [];

  const deployed = found.filter(({ kind, after }) => kind === 'deployment' && targetOf(after) !== null);
  const deployers = findDeployers(operation, new Set(deployed.map(({ entry }) => entry.contract)));
  return found.map((deployment, i) => ({
    ...deployment,
    index: i + 1,
    deployer: deployment.kind === 'deployment' ? (deployers.get(deployment.entry.contract) ?? null) : null,
  }));
}
