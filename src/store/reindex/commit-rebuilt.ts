import { isDeepStrictEqual } from 'node:util';
import type pg from 'pg';
import type { RecordTable } from '../../subjects/subject.ts';
import { copyHistory, OverlapError } from '../commit.ts';
import { type TokenFacts, writeTokenFacts } from '../contracts/token-facts.ts';
import { completePartitions } from '../create-partitions.ts';
import { inTransaction } from '../database.ts';
import { tablesFor, withWritten } from '../derived.ts';
import { announceHead, lockHead, writeCoverage } from '../head.ts';
import type { HistoryRows } from '../history-rows.ts';
import { addLedgerHashes } from '../ledger-hashes.ts';
import { type BlockRows, mergeBlocks } from '../postings.ts';
import { difference, type LedgerRange, type Ranges } from '../ranges.ts';
import { clearHistory } from '../retention/clear.ts';
import type { PeriodRows } from '../statistics/tally.ts';
import { countableIn, countLate } from '../statistics/uncounted.ts';
import type { StoredLedger } from '../stored-ledgers.ts';
import { addSums, finishSums, type TokenSums } from './sums.ts';

export interface Rebuilt {
  history: HistoryRows & { blocks: BlockRows };
  sums: TokenSums;
  periods: PeriodRows;
  facts: TokenFacts;
}

export interface Rebuilding {
  range: LedgerRange;
  /** All that the range held when it was read. */
  ledgers: StoredLedger[];
  tables: RecordTable[];
  /** The ledgers to add to statistics. */
  countable: Ranges;
}

/** Replaces all that was derived from a range in one transaction, so that no reader sees a ledger half rebuilt. */
export async function commitRebuilt(
  client: pg.ClientBase,
  { range, ledgers, tables, countable }: Rebuilding,
  { history, sums, periods, facts }: Rebuilt,
): Promise<void> {
  await completePartitions(client, range);
  await inTransaction(client, async () => {
    const cleared = await clearHistory(client, range, history.postings);
    // Retention or a backfill may have changed the range since it was read.
    const found = [cleared.ledgers.map(({ sequence }) => sequence), cleared.transactionIds];
    const read = [
      ledgers.map(({ sequence }) => sequence),
      ledgers.flatMap(({ transactions }) => transactions.map(({ id }) => id)),
    ];
    if (!isDeepStrictEqual(found, read)) throw new OverlapError();
    await copyHistory(client, history);

    const head = await lockHead(client);
    if (!isDeepStrictEqual(tablesFor(head, range), tables)) throw new OverlapError();
    if (!(await addSums(client, head, range, sums))) throw new OverlapError();
    await finishSums(client, head);
    if (!isDeepStrictEqual(await countableIn(client, head, range), countable)) throw new OverlapError();
    await countLate(client, countable, periods);
    await addLedgerHashes(client, ledgers);
    await writeTokenFacts(client, facts);
    await mergeBlocks(client, history.blocks);
    const { requested } = head.derived;
    await writeCoverage(client, {
      ...head,
      derived: {
        ...withWritten(head.derived, range, tables),
        requested: requested && { ...requested, left: difference(requested.left, [range]) },
      },
    });
    await client.query(
      'UPDATE partitions SET writes = writes + 1 WHERE last_ledger >= $1 AND first_ledger <= $2',
      [range.first, range.last],
    );
    await announceHead(client);
  });
}
