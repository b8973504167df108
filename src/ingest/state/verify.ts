import type pg from 'pg';
import { OperatorError } from '../../runtime/operator-error.ts';
import { inTransaction } from '../../store/database.ts';
import { type Head, missingRanges, readHead } from '../../store/head.ts';
import { tableShapes } from '../../store/state/loading.ts';
import { tablesInScope } from '../../store/state/rows.ts';
import { ALL_TOTALS } from '../../store/state/totals.ts';
import { writeState } from '../../store/state/write.ts';
import { checkSameChain } from './bootstrap.ts';
import { type BucketLoad, loadBuckets } from './buckets.ts';
import { replayRun } from './replay.ts';

/** Of each table's differences, this many are described. */
const MOST_LISTED = 100;
const MOST_SHOWN_CHARACTERS = 120;

export interface Verdict {
  checkpoint: number;
  /** The ledger that state stood at. */
  ledger: number;
  /** How many entries differ, listed or not. */
  count: number;
  differences: string[];
}

/**
 * Loads a checkpoint into temporary tables, which take the names of the real ones on this connection, brings
 * them up to state's ledger from stored history, and compares. Ingestion can go on meanwhile.
 */
export async function verifyState(load: BucketLoad, wanted: number | null): Promise<Verdict> {
  const { lease, mirrors, scope } = load;
  const before = await lease.use(readHead);
  checkComparable(before, wanted ?? before.stateLedger);
  const sequence = wanted ?? (await mirrors.newestUpTo(before.stateLedger));
  if (sequence === null)
    throw new OperatorError(
      `State is at ledger ${before.stateLedger}, before the archive's first checkpoint.`,
    );
  checkComparable(before, sequence);
  const checkpoint = await mirrors.checkpoint(sequence);
  await lease.use((client) => checkSameChain(client, checkpoint));
  const schema = await lease.use(shadowTables);
  await loadBuckets(load, checkpoint);

  async function compareAll(client: pg.ClientBase): Promise<Verdict> {
    const head = await readHead(client);
    checkComparable(head, sequence!);
    for (let first = sequence! + 1; first <= head.stateLedger;) {
      load.signal.throwIfAborted();
      const { rows, last } = await replayRun(client, { first, last: head.stateLedger }, load);
      await writeState(client, rows);
      first = last + 1;
    }
    const verdict: Verdict = { checkpoint: sequence!, ledger: head.stateLedger, count: 0, differences: [] };
    const comparisons = tablesInScope(scope).map(({ name, keyColumns }) => ({
      name,
      key: Object.keys(keyColumns),
      expected: `TABLE ${name}`,
    }));
    if (scope === 'all')
      comparisons.push({ name: 'asset_totals', key: ['asset', 'kind'], expected: ALL_TOTALS });
    for (const { name, key, expected } of comparisons) {
      const rows = await differingRows(client, `TABLE ${schema}.${name}`, expected, key);
      verdict.count += rows[0]?.count ?? 0;
      verdict.differences.push(...rows.map((row) => `${name} ${row.key}: ${describe(row)}`));
    }
    return verdict;
  }
  return lease.use((client) => inTransaction(client, compareAll, 'ISOLATION LEVEL REPEATABLE READ'));
}

function checkComparable(head: Head, checkpoint: number): void {
  const { stateLedger, stateCoverage, stateScope } = head;
  if (stateScope === 'none') throw new OperatorError('This database keeps no state.');
  if (stateCoverage !== 'COMPLETE') {
    throw new OperatorError(
      `State is ${stateCoverage.toLowerCase()}, and only complete state can be verified. Load it with \`sextant ingest --archive\`.`,
    );
  }
  if (checkpoint > stateLedger)
    throw new OperatorError(`State is at ledger ${stateLedger}, before the checkpoint ${checkpoint}.`);
  const [gap] = missingRanges(head, { first: checkpoint + 1, last: stateLedger });
  if (gap) {
    throw new OperatorError(
      `State is at ledger ${stateLedger}. Comparing it with the checkpoint ${checkpoint} needs ledgers ${gap.first} to ${gap.last}, which are not indexed.`,
    );
  }
}

/** Returns the schema of the real tables. */
async function shadowTables(client: pg.ClientBase): Promise<string> {
  const shapes = await tableShapes(client, 'all');
  for (const { table, keyDefinition } of shapes)
    await client.query(`CREATE TEMPORARY TABLE ${table} (LIKE ${table}, ${keyDefinition})`);
  return shapes[0]!.schema;
}

type Columns = Record<string, string | null>;

interface Differing {
  key: string;
  count: number;
  stored: Columns[] | null;
  expected: Columns[] | null;
}

async function differingRows(
  client: pg.ClientBase,
  stored: string,
  expected: string,
  key: string[],
): Promise<Differing[]> {
  // As text, since a JSON number cannot hold every amount.
  const asText = `(SELECT jsonb_object_agg(key, value) FROM jsonb_each_text(to_jsonb(differing) - 'is_stored'))`;
  const { rows } = await client.query<Differing>(`
    WITH differing AS (
      SELECT true AS is_stored, * FROM ((${stored}) EXCEPT (${expected})) surplus
      UNION ALL SELECT false, * FROM ((${expected}) EXCEPT (${stored})) lacking)
    SELECT concat_ws(' ', ${key.join()}) AS key, (count(*) OVER ())::int AS count,
      jsonb_agg(${asText}) FILTER (WHERE is_stored) AS stored,
      jsonb_agg(${asText}) FILTER (WHERE NOT is_stored) AS expected
    FROM differing GROUP BY ${key.join()} ORDER BY ${key.join()} LIMIT ${MOST_LISTED}`);
  return rows;
}

function describe({ stored, expected }: Differing): string {
  if (!stored) return 'is missing';
  if (!expected) return 'is not in the archive';
  const [ours, theirs] = [stored[0]!, expected[0]!];
  return Object.keys(theirs)
    .filter((column) => ours[column] !== theirs[column])
    .map((column) =>
      `${ours[column]}${theirs[column]}`.length > 2 * MOST_SHOWN_CHARACTERS
        ? `${column} differs`
        : `${column} is ${ours[column]}, not ${theirs[column]}`,
    )
    .join('; ');
}
