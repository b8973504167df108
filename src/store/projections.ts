import { CONTRACTS_PROJECTIONS } from './contracts/projections.ts';
import { MARKETS_PROJECTIONS } from './markets/projections.ts';
import type { Projection } from './projection.ts';
import { STATE_PROJECTIONS } from './state/projections.ts';

export const PROJECTIONS: readonly Projection[] = [
  ...STATE_PROJECTIONS,
  ...MARKETS_PROJECTIONS,
  ...CONTRACTS_PROJECTIONS,
];
