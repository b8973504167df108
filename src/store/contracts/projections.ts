import type { Projection } from '../projection.ts';

export const CONTRACTS_PROJECTIONS: readonly Projection[] = [];
