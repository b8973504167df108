// Keeping less of what is worked out from every transaction, whatever history is stored.
import { DAY, MINUTE } from '../../markets/candle.ts';
import { OperatorError } from '../../runtime/operator-error.ts';
import type { Database } from '../database.ts';
import { announceHead, latestLedger, lockHead, readHead } from '../head.ts';
import { keptNames } from './coverage.ts';

/** Each ledger is counted once, so the choice is made before the first and holds for good. */
export function deriveForKeptNames(database: Database): Promise<void> {
  return database.transaction(async (client) => {
    const head = await lockHead(client);
    if (head.derivedFor) return;
    if (head.projected.length > 0)
      throw new OperatorError(
        '--derive kept needs a new database: this one has the whole network in its sums.',
      );
    await client.query('UPDATE head SET derived_for = $1', [JSON.stringify(keptNames(head))]);
    await announceHead(client);
  });
}

/** Moves by whole days, back from the newest ledger's close. Returns the time before which none are needed. */
export async function raiseMinuteFloor(database: Database, seconds: number): Promise<number> {
  const head = await readHead(database.pool);
  const [latest] = await database.rows<{ time: bigint }>(
    'SELECT close_time AS time FROM ledgers WHERE sequence = $1',
    [latestLedger(head)],
  );
  const floor = Math.floor((Number(latest?.time ?? 0) - seconds) / DAY) * DAY;
  if (floor <= head.minuteCandlesFrom) return head.minuteCandlesFrom;
  await database.rows('UPDATE head SET minute_candles_from = greatest(minute_candles_from, $1)', [floor]);
  await announceHead(database.pool);
  return floor;
}

/** It reads the whole table, which once a day costs less than an index that every ledger must keep up. */
export async function dropMinuteCandles(database: Database, before: number): Promise<void> {
  await database.rows(`DELETE FROM candles WHERE span = ${MINUTE} AND start < $1`, [before]);
}
