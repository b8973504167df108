import type pg from 'pg';
import { copyInto } from '../copy.ts';
import type { StateScope } from '../head.ts';
import { columnArrays, columnsOf } from './column-arrays.ts';
import { STATE_TABLES, type StateRows } from './rows.ts';
import { amongKeys, type StateTable } from './table.ts';
import { type Total, TotalsChange, totalsOf } from './totals.ts';

interface WriteOptions {
  /** Takes the difference that removed and replaced entries make. */
  totals?: TotalsChange;
  /** For tables that were truncated in this transaction: their rows need not be visited again to be marked visible. */
  freeze?: boolean;
}

export async function writeState(
  client: pg.ClientBase,
  rows: StateRows,
  { totals, freeze }: WriteOptions = {},
): Promise<void> {
  for (const table of STATE_TABLES) {
    const changes = rows.get(table.name);
    if (!changes) continue;
    const { removed, added, replaced, archived } = changes;
    const counted = table.holdings ? totals : undefined;
    if (removed[0]!.length > 0) {
      const remove = `DELETE FROM ${table.name} WHERE ${amongKeys(table)}`;
      const gone = await client.query<Total>(
        counted ? totalsOf(table, `${remove} RETURNING *`, -1) : remove,
        removed,
      );
      counted?.add(gone.rows);
    }
    await copyInto(client, table.copy.target(), added, { freeze });
    if (replaced.length > 0) await replace(client, table, replaced, counted);
    if (archived[0]!.length > 0) {
      await client.query(`UPDATE ${table.name} SET archived = true WHERE ${amongKeys(table)}`, archived);
    }
  }
}

/** An update in place leaves the indexes alone unless an indexed value changes, and reuses the row's space. */
async function replace(
  client: pg.ClientBase,
  table: StateTable,
  rows: Uint8Array,
  totals?: TotalsChange,
): Promise<void> {
  const columns = await columnsOf(client, table.copy);
  const key = columns.filter(({ inPrimaryKey }) => inPrimaryKey).map(({ name }) => name);
  const rest = columns.filter(({ inPrimaryKey }) => !inPrimaryKey).map(({ name }) => name);
  const given = `
    WITH given (${columns.map(({ name }) => name).join()}) AS (
      SELECT ${columns.map(({ type }, i) => `unnest($${i + 1}::${type}[])`).join()})`;
  const upsert = `
    INSERT INTO ${table.copy.target()} TABLE given
    ON CONFLICT (${key.join()}) DO UPDATE SET ${rest.map((name) => `${name} = excluded.${name}`).join()}`;
  // The parts of one statement all see the table as it was before it.
  const before = `
    SELECT old.* FROM given,
      LATERAL (SELECT * FROM ${table.name} WHERE ${key.map((name) => `${name} = given.${name}`).join(' AND ')} LIMIT 1) old`;
  const statement = totals
    ? `${given}, written AS (${upsert}) (${totalsOf(table, 'TABLE given')}) UNION ALL (${totalsOf(table, before, -1)})`
    : given + upsert;
  const { rows: differences } = await client.query<Total>(statement, columnArrays(rows, columns));
  totals?.add(differences);
}

/** Applies the changes of some ledgers. Assets' totals are kept only where every holding is in scope. */
export async function advanceState(client: pg.ClientBase, rows: StateRows, scope: StateScope): Promise<void> {
  const totals = scope === 'all' ? new TotalsChange() : undefined;
  await writeState(client, rows, { totals });
  await totals?.write(client);
}
