import { CONTRACTS_PROJECTIONS } from './contracts/projections.ts';
import { ledgerHashesProjection } from './ledger-hashes.ts';
import { MARKETS_PROJECTIONS } from './markets/projections.ts';
import type { Projection } from './projection.ts';
import { STATE_PROJECTIONS } from './state/projections.ts';
import { periodsProjection } from './statistics/periods.ts';

export const PROJECTIONS: readonly Projection[] = [
  ...STATE_PROJECTIONS,
  ...MARKETS_PROJECTIONS,
  ...CONTRACTS_PROJECTIONS,
  periodsProjection,
  ledgerHashesProjection,
];
