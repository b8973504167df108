import type { Projection } from '../projection.ts';

export const STATE_PROJECTIONS: readonly Projection[] = [];
