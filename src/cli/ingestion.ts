import { DEFAULT_THREADS } from '../gateway/ingestion.ts';
import { flag, wholeNumber } from './flags.ts';
import { RETENTION_FLAGS } from './retention.ts';
import { REJOIN_FLAGS, SOURCE_FLAGS } from './sources.ts';
import { STATE_FLAGS } from './state.ts';

export const INGESTION_FLAGS = [
  ...SOURCE_FLAGS,
  ...REJOIN_FLAGS,
  ...STATE_FLAGS,
  ...RETENTION_FLAGS,
  flag('--threads <count>', 'the threads that decode ledgers', wholeNumber(1, 64)).default(DEFAULT_THREADS),
];
