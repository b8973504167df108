import { pipeline } from 'node:stream/promises';
import type pg from 'pg';
import { from as copyFrom, to as copyTo } from 'pg-copy-streams';
import { messageOf, OperatorError } from '../../runtime/operator-error.ts';
import { type Database, inTransaction } from '../database.ts';
import { type Head, readHead } from '../head.ts';
import type { Lease } from '../lease.ts';
import { summarize } from '../partition-summaries.ts';
import { HISTORY_TABLES, listPartitions, type Partition, partitionName, tablesOf } from '../partitions.ts';
import { swapWhenFree, withMaintenance } from '../retention/maintenance.ts';
import { successorName } from '../retention/swap.ts';
import { connectTo, describeServer, registerServer, type ServerAddress } from './foreign-server.ts';
import { reserveSchema } from './remote-schemas.ts';
import { describeRemoteTable } from './remote-tables.ts';

export interface MoveOptions {
  database: Database;
  target: ServerAddress;
  /** Only partitions that end before this ledger move. */
  before: number;
  signal: AbortSignal;
  onMoved(partition: Partition): void;
}

/** A backfill can keep changing a partition for hours, so copying it again has a limit. */
const MOST_COPIES = 3;

/** The head has passed it, and retention is not about to replace it. */
function isMovable({ last, thinned, server }: Partition, head: Head): boolean {
  const finished = last < (head.projected.at(-1)?.last ?? 0);
  return server === null && finished && (thinned || last >= head.retainedFrom);
}

/**
 * Moves finished partitions one by one: each is copied whole, then swapped for foreign tables in one local
 * transaction. Until that commits the original serves, so a move can be killed at any point.
 */
export async function movePartitions(options: MoveOptions): Promise<void> {
  const { database, target, before, signal } = options;
  await (await connectTo(target)).end();
  const server = await withMaintenance(database, signal, (lease) =>
    lease.use((client) => registerServer(client, target)),
  );

  // The lock is given up between partitions, so that retention can run.
  for (let copies = 1, finished = false; !finished; copies++) {
    finished = await withMaintenance(database, signal, async (lease) => {
      const head = await lease.use(readHead);
      const partition = (await lease.use(listPartitions)).find(
        (listed) => listed.last < before && isMovable(listed, head),
      );
      if (!partition) return true;
      // Without its summary, every look-up by hash would need the other server.
      if (!partition.summarized) await lease.use((client) => summarize(client, partition, head));
      const named = `the partition of ledgers ${partition.first} to ${partition.last}`;
      const moved = await movePartition(lease, partition, server, options).catch((error: unknown) => {
        throw new OperatorError(`Cannot move ${named} to ${describeServer(target)}: ${messageOf(error)}`);
      });
      if (moved) {
        copies = 0;
        options.onMoved(partition);
      } else if (copies === MOST_COPIES) {
        throw new OperatorError(
          `Ledgers are still being stored in ${named}. Move it when that backfill has ended.`,
        );
      }
      return false;
    });
  }
}

async function movePartition(
  lease: Lease,
  partition: Partition,
  server: string,
  { database, target, signal }: MoveOptions,
): Promise<boolean> {
  const schema = await lease.use((client) => reserveSchema(client, partition, server));
  const connections: pg.Client[] = [];
  try {
    connections.push(await database.connect(), await connectTo(target));
    const [local, remote] = connections as [pg.Client, pg.Client];
    // The original is dropped on the strength of this commit.
    await remote.query('SET synchronous_commit = on');
    await remote.query(`CREATE SCHEMA ${schema}`);
    for (const table of HISTORY_TABLES) {
      const copy = await describeRemoteTable(local, table, { server, schema });
      await inTransaction(remote, async () => {
        await remote.query(copy.create);
        if (tablesOf(partition).includes(table))
          await copyTable({
            local,
            remote,
            original: partitionName(table, partition),
            copy: copy.name,
            signal,
          });
        await remote.query(`${copy.addIndexes}; ANALYZE ${copy.name}`);
      });
      // Making and analyzing it shows, before anything is dropped, that this server can reach the other.
      const successor = successorName(table, partition);
      await lease.use((client) => client.query(`${copy.createForeign(successor)}; ANALYZE ${successor}`));
    }
  } finally {
    await Promise.all(connections.map((connection) => connection.end()));
  }
  return swapWhenFree(lease, partition, { thinned: partition.thinned, remoteSchema: schema }, signal);
}

interface TableCopy {
  local: pg.Client;
  remote: pg.Client;
  original: string;
  copy: string;
  signal: AbortSignal;
}

async function copyTable({ local, remote, original, copy, signal }: TableCopy): Promise<void> {
  const out = local.query(copyTo(`COPY ${original} TO STDOUT (FORMAT binary)`));
  const into = remote.query(copyFrom(`COPY ${copy} FROM STDIN (FORMAT binary)`));
  await pipeline(out, into, { signal });
  // The stream ends before the server has said how many rows it sent.
  await local.query('SELECT');
  if (out.rowCount !== into.rowCount) throw new Error(`${into.rowCount} of ${out.rowCount} rows arrived`);
}
