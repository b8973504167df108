import { FormatError } from './formats/format-error.ts';
import { TransientError } from './http/retry.ts';
import { LakeSource } from './lake/lake-source.ts';
import { inRounds, Rounds, ROUNDS_OF_FAULTS, ROUNDS_OF_REFUSALS } from './rounds.ts';
import { type RpcSource, StalledError } from './rpc/rpc-source.ts';
import type { SourceSettings } from './settings.ts';
import { LeftBehindError, SourceFault, UnavailableLedgerError } from './source-fault.ts';
import type { LedgerSource, RawLedger, ReadRange } from './source.ts';

/** This near the tip, RPC is asked first: a lake trails it, and need not even be reachable. */
const NEAR_TIP = 64;
const WAY_OUT =
  'Add a --source that holds it, or pass --skip-gap to reload state and go on from the tip, leaving a gap';

export interface Sources {
  /** A lake or files. */
  history: LedgerSource | null;
  live: RpcSource | null;
  /** Whether `history` is on this machine, and so says where an empty database begins. */
  local: boolean;
  /** Looks again at addresses that did not answer at the start, one of which may be a lake. */
  findLake?(): Promise<LakeSource | null>;
}

/** Catches up from a lake or files, then follows RPC. Whatever one fails to give is asked of the other, in rounds. */
export class FailoverSource implements LedgerSource {
  readonly rpc: LedgerSource['rpc'];
  readonly #sources: Sources;
  readonly #settings: SourceSettings;

  constructor(sources: Sources, settings: SourceSettings) {
    this.rpc = sources.live?.rpc;
    this.#sources = sources;
    this.#settings = settings;
  }

  get description(): string {
    const { history, live } = this.#sources;
    return [history, live].flatMap((source) => source?.description ?? []).join(', then ');
  }

  defaultStart(signal: AbortSignal): Promise<number> {
    const { history, live, local } = this.#sources;
    const ask = (): Promise<number> => {
      if (local || !live) return history!.defaultStart(signal);
      return live.defaultStart(signal).catch((error: unknown) => {
        if (history && error instanceof SourceFault) return history.defaultStart(signal);
        throw error;
      });
    };
    return inRounds(ask, this.#settings.patient ? Infinity : 1, { ...this.#settings, signal });
  }

  knownTip(): number | null {
    const { history, live } = this.#sources;
    return Math.max(live?.knownTip() ?? 0, history?.knownTip() ?? 0) || null;
  }

  async *read(range: ReadRange): AsyncGenerator<RawLedger> {
    const { live, local } = this.#sources;
    const { log } = this.#settings;
    const rounds = new Rounds(this.#settings);
    const cursor = { next: range.from };
    const finished = (): boolean => cursor.next > (range.to ?? Infinity);
    let nearTip = !local && range.from >= (live?.knownTip() ?? Infinity) - NEAR_TIP;
    // Files are read to their end once, and again only for a ledger that RPC has dropped.
    let filesWanted = true;
    for (let stalled = false; !finished(); nearTip = false) {
      const from = cursor.next;
      const known = nearTip ? null : (this.#sources.history ??= (await this.#sources.findLake?.()) ?? null);
      const history = filesWanted || known instanceof LakeSource ? known : null;
      const historyFault = history && (yield* drain(this.#readHistory(history, { ...range, from }), cursor));
      if (finished() || (!live && !historyFault)) return;
      if (live && historyFault) log.warn(`${historyFault.message}; trying ${live.description}`);
      else if (live && history && !stalled)
        log.info(`reading ${live.description} from ledger ${cursor.next}`);
      const handedOverAt = cursor.next;
      const liveFault = live && (yield* drain(live.read({ ...range, from: handedOverAt }), cursor));
      if (finished()) return;
      filesWanted = liveFault instanceof UnavailableLedgerError;
      stalled = liveFault instanceof StalledError;
      if (cursor.next > from) rounds.reset();
      const historyUntried =
        this.#sources.history && (nearTip || cursor.next > handedOverAt || (!history && filesWanted));
      if (historyUntried) continue;
      const { fault, most } = this.#judge(cursor.next, historyFault, liveFault, range.follow);
      await rounds.fail(fault, most, range.signal, !stalled);
    }
  }

  /** Why a round gave no ledger, and how many such rounds to bear. */
  #judge(
    next: number,
    historyFault: Error | null,
    liveFault: Error | null,
    follow: boolean,
  ): { fault: Error; most: number } {
    const { history, live } = this.#sources;
    const { endless, skipsGap } = this.#settings;
    const faults = [historyFault, liveFault].filter((fault) => fault !== null);
    if (faults.some((fault) => !(fault instanceof UnavailableLedgerError))) {
      const waitMs = Math.min(
        ...faults.map((each) => (each instanceof TransientError ? each.retryAfterMs : 0)),
      );
      const fault = new TransientError(faults.map(({ message }) => message).join('; '), waitMs);
      return { fault, most: endless ? Infinity : ROUNDS_OF_FAULTS };
    }
    let cause = faults[0]!.message;
    if (live && historyFault) cause += `; nor does ${live.description} hold it any more`;
    else if (live && history)
      cause = `ledger ${next} is past the end of ${history.description} and before the retention of ${live.description}`;
    const tip = this.knownTip() ?? 0;
    if (skipsGap && tip > next) return { fault: new LeftBehindError(cause, tip), most: ROUNDS_OF_REFUSALS };
    const historyMayGrow = follow && history !== null && historyFault === null;
    return {
      fault: new UnavailableLedgerError(skipsGap === false ? `${cause}. ${WAY_OUT}` : cause),
      most: endless || historyMayGrow ? Infinity : ROUNDS_OF_REFUSALS,
    };
  }

  /** With RPC to go on with, nothing is waited for at the end of history. */
  async *#readHistory(history: LedgerSource, range: ReadRange): AsyncGenerator<RawLedger> {
    const { live, local } = this.#sources;
    const present = { ...range, follow: false };
    if (!(history instanceof LakeSource)) return yield* history.read(present);
    try {
      yield* live ? history.readPresent(present) : history.read(range);
    } catch (error) {
      // A server's half of a file, or something else in its place, is not yet a bad ledger.
      const garbled =
        !local && error instanceof FormatError && ['foreign', 'truncated'].includes(error.fault);
      throw garbled ? new SourceFault(error.message) : error;
    }
  }
}

/** Passes on consecutive ledgers. Returns the source's fault, if they stopped at one. */
async function* drain(
  ledgers: AsyncIterable<RawLedger>,
  cursor: { next: number },
): AsyncGenerator<RawLedger, SourceFault | null> {
  try {
    for await (const ledger of ledgers) {
      if (ledger.sequence > cursor.next)
        return new UnavailableLedgerError(`ledger ${cursor.next} is missing before ${ledger.origin}`);
      cursor.next++;
      yield ledger;
    }
    return null;
  } catch (error) {
    if (error instanceof SourceFault) return error;
    throw error;
  }
}
