import type { Check } from './check.ts';

export const contractsChecks: Check[] = [];
