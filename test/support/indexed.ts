import { expect, vi } from 'vitest';
import type { Chain } from '../../src/simulator/index.ts';
import { createDatabase } from './postgres.ts';
import { ingestLedgers, startSextant } from './sextant.ts';

/** A database that holds a chain's ledgers, with `sextant serve` on it. The caller stops it. */
export async function serveChain(chain: Chain, { ingest = [] as string[], serve = [] as string[] } = {}) {
  const databaseUrl = await createDatabase();
  let indexed = 0;
  async function index() {
    const ledgers = chain.ledgers.slice(indexed);
    indexed = chain.ledgers.length;
    if (ledgers.length > 0) await ingestLedgers(databaseUrl, chain.network.passphrase, ledgers, ...ingest);
  }
  const [, server] = await Promise.all([
    index(),
    startSextant([
      'serve',
      '--database-url',
      databaseUrl,
      '--passphrase',
      chain.network.passphrase,
      ...serve,
    ]),
  ]);
  /** Indexes, from a process of its own, the ledgers that the chain has closed since. */
  async function catchUp() {
    await index();
    await untilLedger(server, chain.sequence);
  }
  return { ...server, databaseUrl, catchUp };
}

export type ServedChain = Awaited<ReturnType<typeof serveChain>>;

export async function untilLedger({ query }: Pick<ServedChain, 'query'>, sequence: number) {
  const latest = async () => (await query('{ status { latestLedger } }')).status.latestLedger ?? 0;
  await vi.waitFor(async () => expect(await latest()).toBeGreaterThanOrEqual(sequence), { timeout: 40_000 });
}
