import { tablesFor } from '../../store/derived.ts';
import type { Head } from '../../store/head.ts';
import type { Lease } from '../../store/lease.ts';
import type { Partition } from '../../store/partitions.ts';
import { intersection } from '../../store/ranges.ts';
import { keptNames } from '../../store/retention/coverage.ts';
import { copyIntoSuccessors, createSuccessors } from '../../store/retention/swap.ts';
import { readSlice } from '../../store/stored-ledgers.ts';
import { Rebuilder } from '../rebuilder.ts';

/** Copies what a partition has of the kept names into its successors. */
export class Thinner {
  readonly #head: Head;
  readonly #rebuilder: Rebuilder;

  constructor(head: Head) {
    // The ends of a name's ranges stay, so that a time can be told to lie inside or outside of them.
    const boundaries = Object.values(head.kept).flatMap((ranges) =>
      ranges.flatMap(({ first, last }) => [first, last]),
    );
    this.#head = head;
    this.#rebuilder = new Rebuilder({
      passphrase: head.passphrase,
      only: { names: keptNames(head), boundaries },
    });
  }

  static isNeeded({ kept }: Head, partition: Partition): boolean {
    return Object.values(kept).some((ranges) => intersection(ranges, [partition]).length > 0);
  }

  /** Returns whether anything stays. */
  async writeSuccessors(lease: Lease, partition: Partition, signal: AbortSignal): Promise<boolean> {
    await lease.use((client) => createSuccessors(client, partition));
    // Rows of an older version are not read here, but the head still says that they are there.
    const tables = tablesFor(this.#head, partition, { anyVersion: true });
    let stays = false;
    for (let first = partition.first; ;) {
      signal.throwIfAborted();
      const ledgers = await lease.use((client) => readSlice(client, { first, last: partition.last }));
      if (ledgers.length === 0) return stays;
      first = ledgers.at(-1)!.sequence + 1;
      const { history } = await this.#rebuilder.rebuild({ ledgers, tables });
      stays ||= history.ledgers.length > 0;
      await lease.use((client) => copyIntoSuccessors(client, partition, history));
    }
  }

  close(): Promise<void> {
    return this.#rebuilder.close();
  }
}
