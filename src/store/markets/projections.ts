import type { Projection } from '../projection.ts';

export const MARKETS_PROJECTIONS: readonly Projection[] = [];
