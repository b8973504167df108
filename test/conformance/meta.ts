// Each transaction's meta, as the SDK reads it from the case's own ledgers.
import { xdr } from '@stellar/stellar-sdk';
import type { Loose } from '../support/graphql-client.ts';
import { rawLedgersOf } from './case-files.ts';
import type { Check, Run } from './check.ts';
import { readAll } from './history.ts';
import { compareRevocations, REVOCATION_SOURCE } from './revoked-pools.ts';

const SELECTION = `{ hash feeMetaXdr resultMetaXdr ${REVOCATION_SOURCE} }`;
const SUCCESSES = ['txSuccess', 'txFeeBumpInnerSuccess'];

function isError({ event }: Loose) {
  const [name] = event.body.value.topics;
  return (
    event.type.name === 'diagnostic' &&
    name?.type === 'scvSymbol' &&
    ['error', 'host_fn_failed'].includes(String(name.value))
  );
}

/** The rule `diagnostic-events`: only a failed transaction's errors stay. It changes `meta`. */
function dropDiagnostics(run: Run, meta: Loose, successful: boolean) {
  const holder = meta.type === 'v3' ? meta.value.sorobanMeta : meta.type === 'v4' ? meta.value : null;
  if (!holder) return;
  const kept = successful ? [] : holder.diagnosticEvents.filter(isError);
  if (kept.length < holder.diagnosticEvents.length) run.rule('diagnostic-events');
  holder.diagnosticEvents = kept;
}

function byteDifferences(field: string, ours: string, wanted: Uint8Array) {
  const bytes = Buffer.from(ours, 'base64');
  if (ours === Buffer.from(wanted).toString('base64')) return [];
  const first = bytes.findIndex((byte, i) => byte !== wanted[i]);
  return [
    `${field} (${bytes.length} bytes) differs from the ledger's (${wanted.length}) at byte ${first < 0 ? bytes.length : first}`,
  ];
}

export const metaCheck: Check = {
  covers: [],
  async run(run) {
    if (!run.case.source) return;
    const served = await readAll(run, 'transactions', SELECTION, '{ outcome: ANY }');
    const unmatched = Map.groupBy(served, ({ hash }) => hash);
    for await (const bytes of rawLedgersOf(run)) {
      for (const applied of xdr.LedgerCloseMeta.fromXdr(bytes).value.txProcessing) {
        const { result, feeProcessing, txApplyProcessing: meta } = applied;
        const hash = result.transactionHash.toXdr('hex');
        const ours = unmatched.get(hash)?.shift();
        if (!ours) {
          run.record('transaction meta', hash, ['is missing']);
          continue;
        }
        const successful = SUCCESSES.includes(result.result.result.type);
        dropDiagnostics(run, meta, successful);
        run.record('transaction meta', hash, [
          ...byteDifferences(
            'feeMetaXdr',
            ours.feeMetaXdr,
            xdr.encodeArray(xdr.LedgerEntryChange, feeProcessing),
          ),
          ...byteDifferences('resultMetaXdr', ours.resultMetaXdr, meta.toXdr()),
        ]);
        if (successful) await compareRevocations(run, ours, applied);
      }
    }
    for (const { hash } of [...unmatched.values()].flat())
      run.record('transaction meta', hash, ['is not in the ledgers']);
  },
};
