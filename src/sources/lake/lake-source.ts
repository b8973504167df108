import { OperatorError } from '../../runtime/operator-error.ts';
import type { ObjectStore } from '../objects/object-store.ts';
import type { SourceSettings } from '../settings.ts';
import { type LedgerSource, type RawLedger, type ReadRange } from '../source.ts';
import { SourceFault, UnavailableLedgerError } from '../source-fault.ts';
import { pause } from '../../runtime/waiting.ts';
import { Lake } from './lake.ts';
import { batchStart, FIRST_LEDGER, type LakeLayout } from './layout.ts';
import { prefetchBatches } from './prefetch.ts';

/** While waiting, look beyond the absent file once in this many polls. */
const POLLS_PER_SURVEY = 20;
/** Exporters upload side by side, so a hole gets this many polls to be filled. */
const POLLS_OF_GRACE = 10;

export class LakeSource implements LedgerSource {
  readonly description: string;
  readonly #store: ObjectStore;
  readonly #layout: LakeLayout | undefined;
  readonly #settings: SourceSettings;
  #lake: Lake | null = null;
  #tip: number | null = null;

  constructor(store: ObjectStore, layout: LakeLayout | undefined, settings: SourceSettings) {
    this.description = `lake ${store.description}`;
    this.#store = store;
    this.#layout = layout;
    this.#settings = settings;
  }

  /** Learns the layout and checks the network. Reading does this too when it has not been done. */
  async open(signal: AbortSignal): Promise<Lake> {
    if (this.#lake) return this.#lake;
    const request = { signal };
    const lake = await Lake.open(this.#store, this.#layout, this.#settings, request);
    if (!lake) {
      throw new SourceFault(
        `${this.#store.description} has no lake manifest (.config.json) and lists no batches${this.#denial()}; ` +
          'if it is a lake, pass --ledgers-per-batch and --batches-per-partition',
      );
    }
    this.#tip = await lake.edge('newest', request);
    return (this.#lake = lake);
  }

  async defaultStart(signal: AbortSignal): Promise<number> {
    const lake = await this.open(signal);
    const { remote } = this.#store;
    for (;;) {
      const start = await (remote ? lake.newest({ signal }) : lake.edge('oldest', { signal }));
      const file = start === null ? null : await lake.fetch(start, { signal });
      if (start !== null && !file) throw this.#missing(lake, start, 'though a file of that range is listed');
      let last = null;
      for await (const { sequence } of file ? lake.unpack(file) : []) {
        if (!remote) return sequence;
        this.#tip = last = sequence;
      }
      if (last !== null) return last;
      if (remote || !this.#settings.patient) {
        throw new SourceFault(
          `found no ledgers in ${this.description}${this.#denial()}${remote ? '; pass --from' : ''}`,
        );
      }
      await pause(this.#settings.pollMs, signal);
    }
  }

  knownTip(): number | null {
    return this.#tip;
  }

  read(range: ReadRange): AsyncGenerator<RawLedger> {
    return this.#read(range, range.follow || this.#store.remote);
  }

  /** Reads up to the tip, and does not wait there. */
  readPresent(range: ReadRange): AsyncGenerator<RawLedger> {
    return this.#read(range, false);
  }

  async *#read({ from, to, signal }: ReadRange, wait: boolean): AsyncGenerator<RawLedger> {
    const lake = await this.open(signal);
    const { pollMs, log, onWait } = this.#settings;
    let next = Math.max(from, FIRST_LEDGER);
    let polls = 0;
    let giveUpAt = Infinity;
    while (next <= (to ?? Infinity)) {
      for await (const ledger of this.#readRun(lake, { from: next, to }, signal)) {
        [next, polls, giveUpAt] = [ledger.sequence + 1, 0, Infinity];
        this.#tip = Math.max(this.#tip ?? 0, ledger.sequence);
        yield ledger;
      }
      if (next > (to ?? Infinity)) return;
      polls++;
      const suspect = !wait || (this.#tip ?? 0) > next || (next === from && polls === 1);
      if (giveUpAt === Infinity && (suspect || polls % POLLS_PER_SURVEY === 0)) {
        // Even without waiting there is one more try: the file may have come while we looked beyond it.
        if ((await lake.later(next, { signal })) !== null) giveUpAt = polls + (wait ? POLLS_OF_GRACE : 1);
        else if (!wait && this.#store.denied) throw this.#missing(lake, next, 'or withheld');
        else if (!wait) return;
        else if (polls % (POLLS_PER_SURVEY * 6) === 0) {
          const reason = `${lake.locate(next)} has not come${this.#denial()}`;
          log.warn(`Waiting: ${reason}`);
          onWait?.(reason);
        }
      }
      if (polls >= giveUpAt) {
        const oldest = next === from ? await lake.edge('oldest', { signal }) : null;
        const cause =
          oldest !== null && oldest > next ? `which begins at ledger ${oldest}` : 'which holds later ones';
        throw this.#missing(lake, next, cause);
      }
      if (wait) await pause(pollMs, signal);
    }
  }

  /** Consecutive ledgers, until a file is absent or stops short. */
  async *#readRun(
    lake: Lake,
    range: Pick<ReadRange, 'from' | 'to'>,
    signal: AbortSignal,
  ): AsyncGenerator<RawLedger> {
    let next = range.from;
    for await (const { start, ledgers } of prefetchBatches(lake, range, signal)) {
      if (next < start) return;
      for await (const ledger of ledgers) {
        signal.throwIfAborted();
        if (batchStart(lake.layout, ledger.sequence) !== start) {
          throw new OperatorError(`${ledger.origin} holds ledger ${ledger.sequence}, not what its name says`);
        }
        if (ledger.sequence > next)
          throw this.#missing(lake, next, `whose file goes on at ledger ${ledger.sequence}`);
        if (ledger.sequence < next) continue;
        yield ledger;
        if (next++ === range.to) return;
      }
    }
  }

  #missing(lake: Lake, sequence: number, cause: string): SourceFault {
    return new (this.#store.denied ? SourceFault : UnavailableLedgerError)(
      `ledger ${sequence} is missing from the lake, ${cause}: expected it in ${lake.locate(sequence)}${this.#denial()}`,
    );
  }

  #denial(): string {
    return this.#store.denied ? ' (the server denied access)' : '';
  }
}
