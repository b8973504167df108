import type { Queryable } from '../database.ts';
import type { Projection } from '../projection.ts';
import { SAMPLE_SIZE } from './account-sample.ts';
import { CONTRACT_SUMS, NETWORK_SUMS, type PeriodRows, Tally, TOKEN_SUMS } from './tally.ts';

interface Merge {
  table: string;
  key: string[];
  sums: object;
  /** The other columns, each with how a stored value `p` and a new one combine. */
  others?: Record<string, string>;
  /** Under `--derive kept`, one of these columns must be a kept name. */
  names?: string[];
}

function merge({ table, key, sums, others, names }: Merge, parameter: string): string {
  const updates = {
    ...Object.fromEntries(Object.keys(sums).map((column) => [column, `p.${column} + excluded.${column}`])),
    ...others,
  };
  const columns = [...key, ...Object.keys(updates)].join();
  const assignments = Object.entries(updates).map(([column, value]) => `${column} = ${value}`);
  return `
    INSERT INTO ${table} AS p (${columns}) SELECT ${columns} FROM json_populate_recordset(NULL::${table}, ${parameter})
    ${names ? `WHERE coalesce((SELECT derived_for FROM head) ?| ARRAY[${names.join()}], true)` : ''}
    ON CONFLICT (${key.join()}) DO UPDATE SET ${assignments.join()}`;
}

const NETWORK: Merge = {
  table: 'network_periods',
  key: ['span', 'started_at'],
  sums: NETWORK_SUMS,
  others: {
    first_ledger: 'least(p.first_ledger, excluded.first_ledger)',
    last_ledger: 'greatest(p.last_ledger, excluded.last_ledger)',
    account_sample: `ARRAY(
      SELECT DISTINCT unnest(p.account_sample || excluded.account_sample) ORDER BY 1 LIMIT ${SAMPLE_SIZE})`,
  },
};

const TOKENS: Merge = {
  table: 'token_periods',
  key: ['token', 'span', 'started_at'],
  sums: TOKEN_SUMS,
  names: ['token', 'asset'],
  others: { asset: 'coalesce(p.asset, excluded.asset)' },
};

const CONTRACTS: Merge = {
  table: 'contract_periods',
  key: ['contract', 'span', 'started_at'],
  sums: CONTRACT_SUMS,
  names: ['contract'],
};

const MERGE = {
  name: 'merge-periods',
  text: `WITH network AS (${merge(NETWORK, '$1')}), tokens AS (${merge(TOKENS, '$2')}) ${merge(CONTRACTS, '$3')}`,
};

export async function addPeriods(client: Queryable, values: PeriodRows): Promise<void> {
  await client.query({ ...MERGE, values });
}

/** Sums and samples are the same in any order of batches. */
export const periodsProjection: Projection<PeriodRows> = {
  collect: ({ network }) => new Tally(network),
  write: addPeriods,
};
