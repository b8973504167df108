// A list of history, as a page or as a stream.
import { historyPage } from '../../resolvers/history.ts';
import { MAX_INT64 } from '../../stellar/amount.ts';
import { toid } from '../../stellar/toid.ts';
import { oldestLedger } from '../../store/head.ts';
import type { Selection } from '../../subjects/selection.ts';
import type { Subject } from '../../subjects/subject.ts';
import { follow } from '../../subscriptions/follow.ts';
import type { HorizonCall, Resource } from './endpoint.ts';
import {
  givenCursor,
  halPage,
  type PagedRecord,
  type Paging,
  pagingOf,
  readRecords,
  type Translate,
  translateAll,
} from './pages.ts';
import { beforeHistory, invalidField } from './problems.ts';

/** As for a subscription, a search of history counts as one request for each so many milliseconds. */
const SEARCH_MS_OF_A_REQUEST = 100;

export interface HistoryList<Item> {
  subject: Subject<Item, never>;
  selection: Selection<Item>;
  translate: Translate<Item>;
  /** Throws if a page is empty because its parent is unknown. */
  checkParent?(): Promise<void>;
}

/** Horizon's cursor as ours. */
function startOf({ session }: HorizonCall, { cursor, order }: Paging, hasIndex: boolean): string {
  if (cursor === '') return '';
  const [, id, index] = /^(\d{1,19})(?:-(\d{1,19}))?$/.exec(cursor) ?? [];
  if (!id || BigInt(id) > MAX_INT64) throw invalidField('cursor', 'It must be a paging token, or `now`.');
  const { head } = session.reader;
  const oldest = oldestLedger(head) ?? 0;
  if (order === 'desc' && BigInt(id) <= toid(oldest)) throw beforeHistory(oldest);
  // Before the first ledger that was ever indexed, a list starts at its beginning. What was dropped is refused.
  if (order === 'asc' && BigInt(id) < toid(head.ingested[0]?.first ?? 0) && head.retainedFrom === 0)
    return '';
  // An id alone stands after all of its operation's records, in either direction.
  return hasIndex && id !== '0' ? `${id}-${index ?? MAX_INT64}` : id;
}

export function historyList<Item>(call: HorizonCall, list: HistoryList<Item>): Resource {
  const { session, gateway } = call;
  const { subject, selection, translate } = list;
  const paging = pagingOf(call);
  const cursor = startOf(call, paging, subject.table === 'effects' || subject.table === 'trades');
  const readPage = (from: string): Promise<PagedRecord[]> =>
    readRecords(
      { ...paging, cursor: from },
      (page) => historyPage(session, subject, selection, page),
      translate,
    );

  async function* backwards(): AsyncGenerator<PagedRecord[]> {
    for (
      let records = await readPage(cursor);
      records.length > 0;
      records = await readPage(records.at(-1)!.paging_token)
    ) {
      yield records;
      await call.spend(1);
    }
  }

  return {
    async read() {
      const records = await readPage(cursor);
      if (records.length === 0) await list.checkParent?.();
      return halPage(call, paging, records);
    },
    async *stream() {
      if (paging.order === 'desc') {
        for await (const records of backwards())
          for (const record of records) yield { id: record.paging_token, record };
        return;
      }
      const fromNow = givenCursor(call) === 'now';
      const options = { after: fromNow ? 'now' : cursor || '0', signal: session.signal };
      for await (const batch of follow(gateway.feed, subject, selection, options)) {
        if (batch.nodes.length === 0) yield { id: fromNow ? batch.cursor : undefined };
        for (const record of await translateAll(batch.nodes, translate))
          yield { id: record.paging_token, record };
        await call.spend(Math.ceil((batch.searchMs ?? 0) / SEARCH_MS_OF_A_REQUEST));
      }
    },
  };
}
