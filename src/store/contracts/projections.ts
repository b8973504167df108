import type { Projection } from '../projection.ts';
import { codeChanges } from './code-changes.ts';
import { revealedEntries } from './revealed-entries.ts';
import { tokenFacts } from './token-facts.ts';
import { tokenSums } from './token-sums.ts';

export const CONTRACTS_PROJECTIONS: readonly Projection[] = [
  codeChanges,
  revealedEntries,
  tokenSums,
  tokenFacts,
];
