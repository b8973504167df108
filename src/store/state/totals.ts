import type { Queryable } from '../database.ts';
import { STATE_TABLES } from './rows.ts';
import type { StateTable } from './table.ts';

/** Trustlines by authorization, the other places where an asset is held, and its contract's being deployed. */
export type HoldingKind =
  'authorized' | 'maintaining' | 'unauthorized' | 'claimable' | 'pools' | 'contractBalances' | 'deployed';

export interface Total {
  asset: string;
  kind: HoldingKind;
  holders: number;
  /** It can exceed 64 bits. */
  amount: string;
}

/** A query of the totals of the rows that the statement `rows` returns. */
export function totalsOf({ holdings }: StateTable, rows: string, sign: 1 | -1 = 1): string {
  return `
    WITH rows AS (${rows})
    SELECT asset, kind, ${sign} * count(*)::int AS holders, ${sign} * sum(amount) AS amount
    FROM (${holdings}) AS holding (asset, kind, amount) GROUP BY asset, kind`;
}

/** A query of what `asset_totals` should hold, which reads every holding. */
export const ALL_TOTALS = STATE_TABLES.filter(({ holdings }) => holdings)
  .map((table) => `(${totalsOf(table, `SELECT * FROM ${table.name}`)})`)
  .join(' UNION ALL ');

const ADJUST = `
  WITH adjusted AS (
    INSERT INTO asset_totals AS total SELECT * FROM unnest($1::text[], $2::text[], $3::int[], $4::numeric[])
    ON CONFLICT (asset, kind) DO UPDATE
    SET holders = total.holders + excluded.holders, amount = total.amount + excluded.amount
    RETURNING asset, holders)
  SELECT asset FROM adjusted WHERE holders = 0`;

/** The difference that a batch makes to `asset_totals`. */
export class TotalsChange {
  readonly #changes = new Map<string, Omit<Total, 'amount'> & { amount: bigint }>();

  add(totals: Total[]): void {
    for (const { asset, kind, holders, amount } of totals) {
      const change = this.#changes.get(kind + asset) ?? { asset, kind, holders: 0, amount: 0n };
      change.holders += holders;
      change.amount += BigInt(amount);
      this.#changes.set(kind + asset, change);
    }
  }

  async write(client: Queryable): Promise<void> {
    const changes = [...this.#changes.values()].filter(
      ({ holders, amount }) => holders !== 0 || amount !== 0n,
    );
    if (changes.length === 0) return;
    const columns = (['asset', 'kind', 'holders', 'amount'] as const).map((name) =>
      changes.map((change) => change[name]),
    );
    const { rows: emptied } = await client.query<{ asset: string }>(ADJUST, columns);
    if (emptied.length === 0) return;
    await client.query('DELETE FROM asset_totals WHERE asset = ANY ($1) AND holders = 0', [
      emptied.map(({ asset }) => asset),
    ]);
  }
}
