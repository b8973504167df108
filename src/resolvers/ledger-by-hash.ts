import type { LedgerRow } from '../normalize/rows/ledger-row.ts';
import { RequestError } from '../runtime/request-error.ts';
import { heldLedgers, olderThan } from '../store/derived.ts';
import { hashKey } from '../store/formats.ts';
import { countLedgers, difference, intersection, union } from '../store/ranges.ts';
import { loadLedgerRow } from './ledgers.ts';
import type { Session } from './session.ts';
import { loadUncounted } from './statistics/periods.ts';

/** Of the ledgers that `ledger_hashes` lacks, the newest so many are read one by one. */
const MOST_SCANNED = 20_000;

export async function findLedgerByHash(session: Session, hash: string): Promise<LedgerRow | null> {
  const { head } = session.reader;
  const uncounted = await loadUncounted(session);
  for (const { sequence } of await session.prisma.ledgerHash.findMany({
    where: { hashKey: hashKey(hash) },
  })) {
    const ledger = await loadLedgerRow(session, sequence);
    if (ledger?.hash === hash) return ledger;
  }

  const unlisted = union(
    olderThan(head),
    intersection(uncounted, head.whole),
    difference(heldLedgers(head), head.projected),
  );
  let room = MOST_SCANNED;
  for (const { first, last } of unlisted.toReversed()) {
    if (room <= 0) break;
    const found = await session.prisma.ledger.findFirst({
      where: {
        sequence: { gte: Math.max(first, last - room + 1), lte: last },
        hashBytes: Buffer.from(hash, 'hex'),
      },
      select: { sequence: true },
    });
    if (found) return loadLedgerRow(session, found.sequence);
    room -= last - first + 1;
  }
  if (countLedgers(unlisted) <= MOST_SCANNED) return null;
  throw new RequestError(
    'UNAVAILABLE',
    'Some ledgers cannot be found by hash until they are reindexed, and no other has this hash.',
  );
}
