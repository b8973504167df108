import { deploymentsOf } from '../../normalize/deployments.ts';
import { hashOfDataKey, targetOf } from '../../soroban/executables.ts';
import * as xdr from '../../stellar/xdr.ts';
import { copyInto, CopyRows } from '../copy.ts';
import type { Projection } from '../projection.ts';

/** Each row has the code on both sides, so that none depends on another, nor on the order of batches. */
export const codeChanges: Projection<Uint8Array> = {
  collect() {
    const rows = new CopyRows();
    return {
      addTransaction(transaction) {
        for (const { operation, entry, tag, before, after, deployer } of deploymentsOf(transaction)) {
          const target = targetOf(after);
          rows
            .row(9)
            .bigint(operation.id)
            .bigint(BigInt(transaction.ledger.closedAt))
            .bytea(Buffer.from(hashOfDataKey(entry), 'hex'))
            .text(tag === null ? entry.contract : null)
            .bytea(before && xdr.encode(xdr.ContractExecutable, before))
            .bytea(xdr.encode(xdr.ContractExecutable, after))
            .bytea(target === null ? null : Buffer.from(target, 'hex'))
            .text(deployer)
            .bytea(Buffer.from(transaction.parts.hash, 'hex'));
        }
      },
      finish: () => rows.finish(),
    };
  },
  write: (client, rows) => copyInto(client, 'code_changes', rows),
};
