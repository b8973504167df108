import type { Check } from './check.ts';

export const stateChecks: Check[] = [];
