// How much of each token changed hands each day.
//
//   sextant start --processor examples/processors/daily-volume.ts
import { defineProcessor } from 'stellar-sextant';

export default defineProcessor({
  name: 'volume',
  version: 1,
  tables: {
    daily: {
      description: 'Transfers by day and token, without mints, burns and fees.',
      columns: {
        day: { type: 'time', description: 'Midnight UTC.' },
        token: { type: 'text', description: "The token's contract." },
        asset: { type: 'text?', description: 'The classic asset; null for any other token.' },
        units: { type: 'bigint', description: "The sum, in the token's smallest units." },
        transfers: 'int',
      },
      key: ['day', 'token'],
      indexes: ['token', 'transfers'],
    },
  },
  filter: { transfers: { kinds: ['TRANSFER'] } },

  async onTransfer({ createdAt, token, asset, units }, { tables }) {
    const key = { day: createdAt.slice(0, 10), token: token.id };
    const before = await tables.daily.get(key);
    tables.daily.put({
      ...key,
      asset: asset?.id ?? null,
      units: (before?.units ?? 0n) + BigInt(units),
      transfers: (before?.transfers ?? 0) + 1,
    });
  },
});
