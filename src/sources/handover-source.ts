import { OperatorError } from '../runtime/operator-error.ts';
import { LakeSource } from './lake/lake-source.ts';
import type { SourceSettings } from './settings.ts';
import type { LedgerSource, RawLedger, ReadRange } from './source.ts';
import { UnavailableLedgerError } from './unavailable-ledger.ts';
import { pause } from '../runtime/waiting.ts';

/** This near the tip, RPC is asked first: a lake trails it, and need not even be reachable. */
const NEAR_TIP = 64;
const POLLS_BETWEEN_ROUNDS = 10;

/** Catches up from a lake or files, then follows RPC. Whatever one of them lacks is asked of the other. */
export class HandoverSource implements LedgerSource {
  readonly description: string;
  readonly rpc: LedgerSource['rpc'];
  readonly #history: LedgerSource;
  readonly #live: LedgerSource;
  /** The one that says where an empty database begins. */
  readonly #defaultStartSource: LedgerSource;
  readonly #settings: SourceSettings;

  constructor(
    sources: { history: LedgerSource; live: LedgerSource; starter: LedgerSource },
    settings: SourceSettings,
  ) {
    this.description = `${sources.history.description}, then ${sources.live.description}`;
    this.rpc = sources.live.rpc;
    this.#history = sources.history;
    this.#live = sources.live;
    this.#defaultStartSource = sources.starter;
    this.#settings = settings;
  }

  defaultStart(signal: AbortSignal): Promise<number> {
    return this.#defaultStartSource.defaultStart(signal);
  }

  knownTip(): number | null {
    return Math.max(this.#live.knownTip() ?? 0, this.#history.knownTip() ?? 0) || null;
  }

  async *read(range: ReadRange): AsyncGenerator<RawLedger> {
    const { log, pollMs } = this.#settings;
    const cursor = { next: range.from };
    const finished = (): boolean => cursor.next > (range.to ?? Infinity);
    let nearTip =
      this.#defaultStartSource === this.#live && range.from >= (this.#live.knownTip() ?? Infinity) - NEAR_TIP;
    for (; !finished(); nearTip = false) {
      const from = cursor.next;
      const hole = nearTip
        ? null
        : yield* drain(this.#readHistory({ ...range, from, follow: false }), cursor);
      if (finished()) return;
      log.info(`reading ${this.#live.description} from ledger ${cursor.next}`);
      const handedOverAt = cursor.next;
      const forgotten = yield* drain(this.#live.read({ ...range, from: handedOverAt }), cursor);
      if (!forgotten || nearTip || cursor.next > handedOverAt) continue;
      if (hole)
        throw new OperatorError(`${hole.message}; nor does ${this.#live.description} hold it any more`);
      const gap = `ledger ${cursor.next} is past the end of ${this.#history.description} and before the retention of ${this.#live.description}`;
      if (!range.follow) throw new OperatorError(gap);
      log.warn(`${gap}; waiting for more`);
      await pause(pollMs * POLLS_BETWEEN_ROUNDS, range.signal);
    }
  }

  #readHistory(range: ReadRange): AsyncIterable<RawLedger> {
    return this.#history instanceof LakeSource ? this.#history.readPresent(range) : this.#history.read(range);
  }
}

/** Passes on consecutive ledgers. Returns the reason if they stopped at one that the source lacks. */
async function* drain(
  ledgers: AsyncIterable<RawLedger>,
  cursor: { next: number },
): AsyncGenerator<RawLedger, Error | null> {
  try {
    for await (const ledger of ledgers) {
      if (ledger.sequence > cursor.next)
        return new Error(`ledger ${cursor.next} is missing before ${ledger.origin}`);
      cursor.next++;
      yield ledger;
    }
    return null;
  } catch (error) {
    if (error instanceof UnavailableLedgerError) return error;
    throw error;
  }
}
