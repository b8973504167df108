import type { Ledger } from '../normalize/ledger.ts';
import type { Queryable } from './database.ts';
import { hashKey } from './formats.ts';
import type { Projection } from './projection.ts';

type Hashed = Pick<Ledger, 'sequence' | 'hash'>;

const ADD = {
  name: 'add-ledger-hashes',
  text: 'INSERT INTO ledger_hashes SELECT * FROM unnest($1::bigint[], $2::int[]) ON CONFLICT DO NOTHING',
};

export async function addLedgerHashes(client: Queryable, ledgers: readonly Hashed[]): Promise<void> {
  const values = [ledgers.map(({ hash }) => hashKey(hash)), ledgers.map(({ sequence }) => sequence)];
  await client.query({ ...ADD, values });
}

export const ledgerHashesProjection: Projection<Hashed[]> = {
  collect() {
    const ledgers: Hashed[] = [];
    return {
      addLedger: ({ sequence, hash }) => void ledgers.push({ sequence, hash }),
      finish: () => ledgers,
    };
  },
  write: addLedgerHashes,
};
