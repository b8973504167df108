import type pg from 'pg';
import { copyInto } from '../copy.ts';
import type { StateScope } from '../head.ts';
import { STATE_TABLES, type StateRows } from './rows.ts';
import { amongKeys } from './table.ts';
import { type Total, TotalsChange, totalsOf } from './totals.ts';

/**
 * An entry is replaced by deleting its rows and copying in the new ones, which needs no knowledge of what
 * was there. With `totals`, every added entry must be among the cleared ones.
 */
export async function writeState(
  client: pg.ClientBase,
  rows: StateRows,
  totals?: TotalsChange,
): Promise<void> {
  for (const table of STATE_TABLES) {
    const changes = rows.get(table.name);
    if (!changes) continue;
    const { cleared, added, archived } = changes;
    const keyed = `${table.name} WHERE ${amongKeys(table)}`;
    const counts = totals && table.holdings;
    const count = async (statement: string, sign: 1 | -1): Promise<void> =>
      totals?.add((await client.query<Total>(totalsOf(table, statement), cleared)).rows, sign);

    if (cleared[0]!.length > 0) {
      await (counts
        ? count(`DELETE FROM ${keyed} RETURNING *`, -1)
        : client.query(`DELETE FROM ${keyed}`, cleared));
    }
    await copyInto(client, table.name, added);
    if (counts && added.length > 0) await count(`SELECT * FROM ${keyed}`, 1);
    if (archived[0]!.length > 0) {
      await client.query(`UPDATE ${table.name} SET archived = true WHERE ${amongKeys(table)}`, archived);
    }
  }
}

/** Applies the changes of some ledgers. Assets' totals are kept only where every holding is in scope. */
export async function advanceState(client: pg.ClientBase, rows: StateRows, scope: StateScope): Promise<void> {
  const totals = scope === 'all' ? new TotalsChange() : undefined;
  await writeState(client, rows, totals);
  await totals?.write(client);
}
