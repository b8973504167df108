import type { Ledger } from '../normalize/ledger.ts';
import { toid } from '../stellar/toid.ts';
import { formatToid } from './key.ts';
import { indexes, type Subject } from './subject.ts';

export const ledgers: Subject<Ledger> = {
  name: 'ledgers',
  stages: [],
  ofLedger: (ledger) => [ledger],
  keyOf: (ledger) => ({ toid: toid(ledger.sequence), index: null }),
  formatKey: formatToid,
  facetsOf: () => ({}),
  indexes: indexes('ledgers', []),
  select: (range) => ({ conditions: [], range }),
};
