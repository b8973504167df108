import { Option } from 'commander';
import { parseTables } from '../gateway/reindex.ts';
import { flag } from './flags.ts';

export const TABLES_FLAG = flag(
  '--tables <list>',
  'the tables to fill: all, none, or some of operations,effects,trades,events,transfers; the database remembers it, and begins with all',
  // Checked here too, so that a mistake is refused before a database is made.
  (text) => parseTables(text) && text,
);

export const TABLE_FLAGS = [
  TABLES_FLAG,
  new Option('--no-reindex', 'do not bring old ledgers up to date in the background').env(
    'SEXTANT_NO_REINDEX',
  ),
];
