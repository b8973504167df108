import type { Projection } from '../projection.ts';
import { candlesProjection } from './candles.ts';
import { changeLogProjection } from './change-log.ts';

export const MARKETS_PROJECTIONS: readonly Projection[] = [candlesProjection, changeLogProjection];
