import type { CodeChange } from '../../models/generated/client.ts';
import { deploymentsOf } from '../../normalize/deployments.ts';
import { hashOfDataKey, targetOf } from '../../soroban/executables.ts';
import * as xdr from '../../stellar/xdr.ts';
import { bigint, bytea, text } from '../column-types.ts';
import { CopyTable } from '../copy-table.ts';
import { copyInto } from '../copy.ts';
import type { Projection } from '../projection.ts';
import type { Written } from '../state/table.ts';

const table = new CopyTable<Written<CodeChange>>('code_changes', {
  operation: bigint,
  closedAt: bigint,
  keyHash: bytea,
  contract: text,
  before: bytea,
  after: bytea,
  target: bytea,
  deployer: text,
  transactionHash: bytea,
});

/** Each row has the code on both sides, so that none depends on another, nor on the order of batches. */
export const codeChanges: Projection<Uint8Array> = {
  collect() {
    const rows = table.rows();
    return {
      addTransaction(transaction) {
        for (const { operation, entry, tag, before, after, deployer } of deploymentsOf(transaction)) {
          const target = targetOf(after);
          rows.add({
            operation: operation.id,
            closedAt: BigInt(transaction.ledger.closedAt),
            keyHash: Buffer.from(hashOfDataKey(entry), 'hex'),
            contract: tag === null ? entry.contract : null,
            before: before && xdr.encode(xdr.ContractExecutable, before),
            after: xdr.encode(xdr.ContractExecutable, after),
            target: target === null ? null : Buffer.from(target, 'hex'),
            deployer,
            transactionHash: Buffer.from(transaction.parts.hash, 'hex'),
          });
        }
      },
      finish: () => rows.finish(),
    };
  },
  write: (client, rows) => copyInto(client, table.target(), rows),
};
