import type { Check } from './check.ts';

export const marketsChecks: Check[] = [];
