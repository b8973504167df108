import { type Address, unmuxed } from '../../stellar/address.ts';
import type { Projection } from '../projection.ts';

const ADD = {
  name: 'add-token-sums',
  text: `
    INSERT INTO token_sums SELECT * FROM unnest($1::text[], $2::text[], $3::numeric[]) AS given(token, holder, units)
    WHERE $4::text[] IS NULL OR token = ANY($4) OR holder = ANY($4)
    ON CONFLICT (token, holder) DO UPDATE SET units = token_sums.units + excluded.units`,
};

/** The balances of tokens whose storage has no known layout. A sum is the same in any order of batches. */
export const tokenSums: Projection<[tokens: Address[], holders: Address[], units: string[]]> = {
  collect() {
    const sums = new Map<string, { token: Address; holder: Address; units: bigint }>();
    function add(token: Address, address: Address | null, units: bigint): void {
      if (address === null) return;
      const holder = unmuxed(address);
      sums.set(token + holder, { token, holder, units: units + (sums.get(token + holder)?.units ?? 0n) });
    }
    return {
      addTransaction(transaction) {
        if (transaction.sorobanData === null) return;
        for (const { tokenEvents } of transaction.operations) {
          for (const { token, asset, from, to, units } of tokenEvents) {
            if (asset !== null) continue;
            add(token, from, -units);
            add(token, to, units);
          }
        }
      },
      finish() {
        const rows = [...sums.values()];
        return [
          rows.map(({ token }) => token),
          rows.map(({ holder }) => holder),
          rows.map(({ units }) => `${units}`),
        ];
      },
    };
  },
  async write(client, values, { head }) {
    if (values[0].length > 0) await client.query({ ...ADD, values: [...values, head.derivedFor] });
  },
};
