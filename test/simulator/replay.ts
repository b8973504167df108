// What a reader of the simulator's bytes can work out, with none of the simulator's own code.
import type { RawLedger } from '../../src/sources/source.ts';
import * as xdr from '../../src/stellar/xdr.ts';

export type State = Map<string, xdr.Encoded<xdr.LedgerEntry>>;

export function keyOf(entry: xdr.Encoded<xdr.LedgerEntry>): string {
  return xdr.Encoded.of(xdr.LedgerKey, entry.value.data as xdr.LedgerKey).toString();
}

export function stateOf(entries: xdr.Encoded<xdr.LedgerEntry>[]): State {
  return new Map(entries.map((entry) => [keyOf(entry), entry]));
}

export function sortedBytes(entries: Iterable<xdr.Encoded<xdr.LedgerEntry>>): string[] {
  return [...entries].map((entry) => entry.toString()).toSorted();
}

export function readLedger({ bytes }: RawLedger) {
  const { value } = xdr.decode(xdr.LedgerCloseMeta, bytes);
  const transactions = value.txProcessing.map((processing) => {
    const meta = processing.txApplyProcessing.value.value as Partial<xdr.TransactionMetaV4> &
      xdr.TransactionMetaV2;
    const { postTxApplyFeeProcessing } = processing as Partial<xdr.TransactionResultMetaV1>;
    const operations: (xdr.OperationMeta & Partial<xdr.OperationMetaV2>)[] = meta.operations;
    return {
      meta,
      result: processing.result.result.value,
      fee: processing.feeProcessing.value,
      changes: operations.flatMap((operation) => operation.changes.value),
      afterAll: postTxApplyFeeProcessing?.value ?? [],
      events: operations.flatMap((operation) => operation.events ?? []),
    };
  });
  return {
    header: value.ledgerHeader.header.value,
    transactions,
    evicted: 'evictedKeys' in value ? value.evictedKeys : [],
  };
}

/** Applies a ledger's changes, and throws at any that does not follow from the state before it. */
export function replay(state: State, ledger: RawLedger): void {
  const { transactions, evicted } = readLedger(ledger);
  const changes = [
    ...transactions.flatMap(({ fee }) => fee),
    ...transactions.flatMap((tx) => [
      ...tx.meta.txChangesBefore.value,
      ...tx.changes,
      ...tx.meta.txChangesAfter.value,
    ]),
    ...transactions.flatMap(({ afterAll }) => afterAll),
  ];
  let loaded = '';
  for (const { type, value } of changes) {
    const key = type === 'ledgerEntryRemoved' ? value.toString() : keyOf(value);
    const follows = {
      ledgerEntryState: () => state.get(key)?.bytes.equals(value.bytes),
      ledgerEntryCreated: () => !state.has(key),
      ledgerEntryRestored: () => true,
      ledgerEntryUpdated: () => loaded === key,
      ledgerEntryRemoved: () => loaded === key,
    }[type]();
    if (!follows) throw new Error(`${type} of ${key} in ledger ${ledger.sequence} does not follow`);
    loaded = type === 'ledgerEntryState' || type === 'ledgerEntryRestored' ? key : '';
    if (type === 'ledgerEntryRemoved') state.delete(key);
    else state.set(key, value);
  }
  for (const key of evicted) state.delete(key.toString());
}

export function eventParts({ body }: xdr.ContractEvent) {
  return { topics: body.value.topics.map((topic) => topic.value.value), data: body.value.data.value };
}
