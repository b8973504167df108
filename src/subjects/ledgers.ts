import { type LedgerRow, ledgerRow } from '../normalize/rows/ledger-row.ts';
import { toid } from '../stellar/toid.ts';
import { formatToid } from './key.ts';
import { indexes, type Subject } from './subject.ts';

export const ledgers: Subject<LedgerRow> = {
  name: 'ledgers',
  table: 'ledgers',
  stages: [],
  ofLedger: (ledger) => [ledgerRow(ledger)],
  keyOf: (ledger) => ({ toid: toid(ledger.sequence), index: null }),
  formatKey: formatToid,
  facetsOf: () => ({}),
  indexes: indexes('ledgers', []),
  select: (range) => ({ conditions: [], range }),
};
