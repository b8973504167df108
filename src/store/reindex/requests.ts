// What makes ledgers pending. It is recorded in the head, so that any process can go on with the work.
import type { RecordTable } from '../../subjects/subject.ts';
import type { Database } from '../database.ts';
import { heldLedgers, olderThan } from '../derived.ts';
import { changeHead, type Head, readHead } from '../head.ts';
import { difference, intersection, type LedgerRange, type Ranges, union } from '../ranges.ts';
import { beginSums, finishSums, SUMS_DERIVATION } from './sums.ts';

export async function chooseTables(database: Database, tables: RecordTable[]): Promise<void> {
  if ((await readHead(database.pool)).tables.join() === tables.join()) return;
  await changeHead(database, (head) => ({ ...head, tables }));
}

function withRequest(head: Head, asked: Ranges, left: Ranges): Head {
  const before = head.derived.requested ?? { asked: [], left: [] };
  const requested = { asked: union(before.asked, asked), left: union(before.left, left) };
  return { ...head, derived: { ...head.derived, requested } };
}

/** What an unfinished request has rebuilt is not asked for again. A range that has all ledgers includes the sums. */
export function requestReindex(database: Database, range: LedgerRange): Promise<void> {
  return changeHead(database, async (head, client) => {
    const asked = intersection(heldLedgers(head), [range]);
    const fresh = difference(asked, head.derived.requested?.asked ?? []);
    const isAll = difference(heldLedgers(head), [range]).length === 0;
    const forSums = isAll && fresh.length > 0 ? await beginSums(client, head) : [];
    return withRequest(head, asked, union(fresh, forSums));
  });
}

/** Before and after reindexing: begins the sums if an older version made them, and finishes them if they are done. */
export function settleSums(database: Database): Promise<void> {
  return changeHead(database, async (head, client) => {
    await finishSums(client, head);
    const forSums = olderThan(head, SUMS_DERIVATION).length > 0 ? await beginSums(client, head) : [];
    return withRequest(head, forSums, forSums);
  });
}
