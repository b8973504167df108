import type { Database } from '../../store/database.ts';
import { readHead } from '../../store/head.ts';
import { recentFrom, summarize } from '../../store/partition-summaries.ts';
import { listPartitions, type Partition } from '../../store/partitions.ts';
import { withMaintenance } from '../../store/retention/maintenance.ts';

async function unsummarized(database: Database): Promise<Partition[]> {
  const last = recentFrom(await readHead(database.pool)) - 1;
  return (await listPartitions(database.pool, { first: 0, last })).filter(({ summarized }) => !summarized);
}

/** Summarizes finished partitions. One on a server that is down does not hold up the others. */
export class Summarizer {
  readonly #database: Database;
  /** Each partition's count of writes at the last look. */
  #writes = new Map<number, number>();

  constructor(database: Database) {
    this.#database = database;
  }

  /** Those that nothing has been stored in since the last call: a backfill may be in the others. */
  async settled(signal: AbortSignal): Promise<void> {
    const [before, waiting] = [this.#writes, await unsummarized(this.#database)];
    this.#writes = new Map(waiting.map(({ first, writes }) => [first, writes]));
    await this.#summarize(
      waiting.filter(({ first, writes }) => before.get(first) === writes),
      signal,
    );
  }

  async all(signal: AbortSignal): Promise<void> {
    await this.#summarize(await unsummarized(this.#database), signal);
  }

  async #summarize(partitions: Partition[], signal: AbortSignal): Promise<void> {
    if (partitions.length === 0) return;
    await withMaintenance(this.#database, signal, async (lease) => {
      const head = await lease.use(readHead);
      // Closing the connection is the way not to wait for a long statement.
      const close = (): void => void lease.close();
      signal.addEventListener('abort', close);
      try {
        const failures = new Map<string | null, unknown>();
        for (const listed of partitions.toReversed()) {
          const [partition] = await lease.use((client) => listPartitions(client, listed));
          if (!partition || partition.summarized || failures.has(partition.server)) continue;
          await lease
            .use((client) => summarize(client, partition, head))
            .catch((error: unknown) => failures.set(partition.server, error));
        }
        if (failures.size > 0) throw [...failures.values()][0];
      } finally {
        signal.removeEventListener('abort', close);
      }
    });
  }
}
