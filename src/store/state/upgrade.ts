// Fills the readable columns of rows that release 0.1.0 wrote. Of GraphQL's answers, only balances in a u128 wait for it.
import { HOUR } from '../../markets/candle.ts';
import { tokenBalance } from '../../soroban/tokens.ts';
import { encodeStrkey } from '../../stellar/strkey.ts';
import { snakeCase } from '../../stellar/text.ts';
import * as xdr from '../../stellar/xdr.ts';
import type { Database, Queryable } from '../database.ts';
import { lockHead } from '../head.ts';
import { claimableBy, readableAccount } from './readable.ts';
import { STATE_TABLES } from './rows.ts';
import { type Total, TotalsChange, totalsOf } from './totals.ts';

/** Ingestion waits while a batch is filled. */
const BATCH_ROWS = 1000;

interface Upgrade {
  key: string;
  /** Null only in a row that is still to be filled. */
  marker: string;
  /** What `fill` needs of a row. */
  reads: string;
  /** The readable columns of a row, by the model's names. */
  fill(row: Record<string, unknown>): Record<string, unknown>;
  /** Set where a row counts in `asset_totals` only once it is filled. */
  addsHoldings?: true;
}

const UPGRADES: Record<string, Upgrade> = {
  accounts: {
    key: 'id',
    marker: 'balance',
    reads: 'entry',
    fill: ({ entry }: { entry: Buffer }) => readableAccount(xdr.decode(xdr.LedgerEntry, entry)),
  },
  claimable_balances: {
    key: 'id',
    marker: 'address',
    reads: 'id, claimants',
    fill: ({ id, claimants }: { id: Buffer; claimants: Buffer }) => ({
      address: encodeStrkey('B', id),
      claimableBy: claimableBy(xdr.decodeAll(xdr.Claimant, claimants)),
    }),
  },
  contract_data: {
    key: 'contract, temporary, sort_key',
    marker: `nullif(holder IS NULL AND NOT temporary AND position('Balance' IN sort_key) > 0, true)`,
    reads: `CASE WHEN position('Balance' IN sort_key) > 0 THEN entry END AS entry`,
    fill({ entry }: { entry: Buffer }) {
      const { key, val } = xdr.decode(xdr.ContractDataEntry, entry);
      const balance = tokenBalance(key.value, val.value);
      return { holder: balance?.holder ?? null, units: balance?.units ?? null };
    },
    addsHoldings: true,
  },
  candles: {
    key: 'pair, span, start',
    marker: 'started_at',
    reads: `start, (SELECT assets FROM candles hours WHERE pair = stored.pair AND span = ${HOUR} ORDER BY start LIMIT 1)`,
    fill({ start, assets }: { start: bigint; assets: string }) {
      const [baseAsset, counterAsset] = assets.split('/');
      return { startedAt: new Date(1000 * Number(start)), baseAsset, counterAsset };
    },
  },
};

/** The tables that have rows still to fill. */
export async function pendingStateUpgrades(client: Queryable): Promise<string[]> {
  const { rows } = await client.query<{ name: string }>('SELECT name FROM state_upgrades ORDER BY name');
  return rows.map(({ name }) => name);
}

/**
 * Goes on from wherever it last stopped, and throws once `signal` aborts. Several processes may run it at once.
 * While state is being loaded from an archive it leaves accounts and claimable balances pending, to be called again.
 */
export async function upgradeState(
  database: Database,
  signal: AbortSignal,
  onProgress: (progress: { table: string; rows: number }) => void = () => {},
): Promise<void> {
  for (const table of await pendingStateUpgrades(database.pool)) {
    for (let rows = 0; ;) {
      signal.throwIfAborted();
      const visited = await database.transaction((client) => fillBatch(client, table));
      if (visited === 0) break;
      onProgress({ table, rows: (rows += visited) });
    }
  }
}

/** Returns how many rows it visited. Every writer of these tables holds the head's lock, so no row changes meanwhile. */
async function fillBatch(client: Queryable, table: string): Promise<number> {
  const { stateCoverage } = await lockHead(client);
  // A load writes without that lock, and at times without the primary key.
  if (stateCoverage === 'LOADING' && table !== 'candles') return 0;
  const [progress] = (
    await client.query<{ reached: object | null }>('SELECT reached FROM state_upgrades WHERE name = $1', [
      table,
    ])
  ).rows;
  if (!progress) return 0;

  const upgrade = UPGRADES[table]!;
  const { key, marker, reads } = upgrade;
  const after = `WHERE (${key}) > (SELECT ${key} FROM jsonb_populate_record(NULL::${table}, $1))`;
  const { rows } = await client.query<{ key: object; filled: boolean }>(
    `SELECT (SELECT to_jsonb(k) FROM (SELECT ${key}) k) AS key, ${marker} IS NOT NULL AS filled, ${reads}
     FROM ${table} stored ${progress.reached ? after : ''} ORDER BY ${key} LIMIT ${BATCH_ROWS}`,
    progress.reached ? [progress.reached] : [],
  );
  if (rows.length === 0) {
    await client.query('DELETE FROM state_upgrades WHERE name = $1', [table]);
    return 0;
  }

  const unfilled = rows.filter(({ filled }) => !filled);
  const values = unfilled.map((row) => byColumn(upgrade.fill(row)));
  if (values[0]) {
    const given = values.map((columns, i) => ({ ...unfilled[i]!.key, ...columns }));
    const update = `UPDATE ${table} stored SET ${Object.keys(values[0])
      .map((name) => `${name} = given.${name}`)
      .join()}
       FROM jsonb_populate_recordset(NULL::${table}, $1) given
       WHERE ${key
         .split(', ')
         .map((name) => `stored.${name} = given.${name}`)
         .join(' AND ')}`;
    const counted = upgrade.addsHoldings && STATE_TABLES.find(({ name }) => name === table);
    const statement = counted ? totalsOf(counted, `${update} RETURNING stored.*`) : update;
    const totals = new TotalsChange();
    totals.add((await client.query<Total>(statement, [JSON.stringify(given)])).rows);
    await totals.write(client);
  }
  await client.query('UPDATE state_upgrades SET reached = $2 WHERE name = $1', [table, rows.at(-1)!.key]);
  return rows.length;
}

function byColumn(fields: Record<string, unknown>): Record<string, unknown> {
  return Object.fromEntries(
    Object.entries(fields).map(([field, value]) => [
      snakeCase(field),
      typeof value === 'bigint' ? String(value) : value,
    ]),
  );
}
