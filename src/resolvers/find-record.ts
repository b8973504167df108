import { positionOf, Stage } from '../normalize/position.ts';
import { holding } from '../store/ranges.ts';
import { ledgerOfKey, parseKey } from '../subjects/key.ts';
import { idOf, type Subject } from '../subjects/subject.ts';
import { currentHead } from './availability.ts';
import { slotOf } from './candidates.ts';
import { slotOfKey } from './scan.ts';
import type { Session } from './session.ts';
import { loadSlots } from './slot-records.ts';

/** One record of any kind of history. Its id says where it is, so no postings are read. */
export async function findRecord<Item>(
  session: Session,
  subject: Subject<Item, never>,
  id: string,
): Promise<Item | null> {
  const key = parseKey(id);
  const ledger = ledgerOfKey(key);
  // The id may come from a gateway that has seen a later head.
  if (!holding(session.reader.head.ranges, ledger) && !holding((await currentHead(session)).ranges, ledger))
    return null;
  const slot = subject.ofLedger
    ? slotOf(ledger, positionOf(Stage.OPEN, 0))
    : await slotOfKey(session, subject, key, false);
  const [records] = await loadSlots(session, subject, { conditions: [], range: {} }, [slot]);
  return records?.().find((item) => idOf(subject, item) === id) ?? null;
}
