import { setImmediate as yieldToOthers } from 'node:timers/promises';
import type { Ledger } from '../normalize/ledger.ts';
import type { Transaction } from '../normalize/transaction.ts';
import { loadClosing, loadLedger } from '../resolvers/ledgers.ts';
import type { Session } from '../resolvers/session.ts';
import { transactionsOfLedger } from '../resolvers/transactions.ts';
import { inRange, pick, refined, type Selection } from '../subjects/selection.ts';
import type { AnySubject, Subject } from '../subjects/subject.ts';

/** Transactions derived between two turns of the event loop. */
const SLICE = 500;
/** A decoded transaction takes some 20 KB, and deriving all of a very large ledger takes seconds. */
const MOST_HELD_TRANSACTIONS = 2500;

/** A subject's records in one ledger, and where in that list each value of a facet occurs. */
interface Records<Item> {
  ledger: Ledger | null;
  items: Item[];
  byFacet: Map<string, Map<string, number[]>>;
}

/** One ledger, read and derived once however many subscribers ask what it holds for them. */
export class LiveLedger {
  /** Set when a read failed, so that the next subscriber starts afresh. */
  failed = false;
  /** Reads made through it at the same moment share their statements. */
  readonly session: Session;
  readonly #sequence: number;
  readonly #records = new Map<AnySubject, Promise<Records<unknown> | null>>();
  #ledger: Promise<Ledger | null> | undefined;
  #transactions: Promise<Transaction[]> | undefined;

  constructor(session: Session, sequence: number) {
    this.session = session;
    this.#sequence = sequence;
  }

  /** The selection's records in chain order, or null if the ledger is too large to hold. It must not be confined to transactions. */
  async select<Item>(subject: Subject<Item, never>, given: Selection<Item>): Promise<Item[] | null> {
    // This runs for every subscriber in every ledger, so it awaits as little as it can.
    const records = await this.#recordsOf(subject);
    if (!records) return null;
    const selection = given.refinements ? await refined(given, true) : given;
    if (!records.ledger || !inRange(selection.range, records.ledger)) return [];
    return pick(subject, selection, narrow(subject, records, selection));
  }

  ledger(): Promise<Ledger | null> {
    return (this.#ledger ??= loadLedger(this.session, this.#sequence));
  }

  #allTransactions(): Promise<Transaction[]> {
    return (this.#transactions ??= Array.fromAsync(transactionsOfLedger(this.session, this.#sequence)).then(
      (slices) => slices.flat(),
    ));
  }

  #recordsOf<Item>(subject: Subject<Item, never>): Promise<Records<Item> | null> {
    let records = this.#records.get(subject) as Promise<Records<Item> | null> | undefined;
    if (records) return records;
    this.#records.set(subject, (records = this.#derive(subject)));
    records.catch(() => (this.failed = true));
    return records;
  }

  async #derive<Item>(subject: Subject<Item, never>): Promise<Records<Item> | null> {
    const groups: (readonly Item[] | null | undefined)[] = [];
    const ledger = await this.ledger();
    const count = ledger ? ledger.successfulTransactionCount + ledger.failedTransactionCount : 0;
    if (count > MOST_HELD_TRANSACTIONS && subject.stages.length > 0) return null;
    groups.push(ledger && subject.ofLedger?.(ledger));
    for (const stage of subject.stages) {
      for (const [i, transaction] of (await this.#allTransactions()).entries()) {
        groups.push(subject.ofTransaction?.(transaction, stage));
        if (i % SLICE === SLICE - 1) await yieldToOthers();
      }
    }
    const closing = subject.ofClosing && (await loadClosing(this.session, this.#sequence));
    groups.push(closing && subject.ofClosing?.(closing));
    return { ledger, items: groups.flatMap((group) => group ?? []), byFacet: new Map() };
  }
}

/** The records that meet the selection's first condition, so that a subscriber costs its matches, not the ledger. */
function narrow<Item>(
  subject: Subject<Item, never>,
  { items, byFacet }: Records<Item>,
  selection: Selection<Item>,
): Item[] {
  const [condition] = selection.conditions;
  if (!condition) return items;
  let places = byFacet.get(condition.facet);
  if (!places) byFacet.set(condition.facet, (places = indexFacet(subject, items, condition.facet)));
  const matches = new Set<number>();
  for (const value of condition.values) for (const place of places.get(value) ?? []) matches.add(place);
  if (matches.size === 0) return [];
  return [...matches].sort((a, b) => a - b).map((place) => items[place]!);
}

function indexFacet<Item>(
  subject: Subject<Item, never>,
  items: Item[],
  facet: string,
): Map<string, number[]> {
  const places = new Map<string, number[]>();
  items.forEach((item, place) => {
    for (const value of [subject.facetsOf(item)[facet] ?? []].flat()) {
      const known = places.get(value);
      if (known) known.push(place);
      else places.set(value, [place]);
    }
  });
  return places;
}
