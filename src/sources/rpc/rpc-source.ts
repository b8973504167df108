import { ahead, pause } from '../../runtime/waiting.ts';
import { FormatError } from '../formats/format-error.ts';
import type { IdentifiedLedger } from '../formats/identify.ts';
import { TransientError } from '../http/retry.ts';
import { type RpcClient, RpcError, RpcUnavailableError } from '../rpc-client.ts';
import { OPENING_ATTEMPTS, type SourceSettings } from '../settings.ts';
import { SourceFault, UnavailableLedgerError } from '../source-fault.ts';
import type { LedgerSource, RawLedger, ReadRange } from '../source.ts';
import { type LedgerPage, limitOfError, pageOfRangeError, parsePage, sequenceOf } from './ledger-page.ts';
import { PollSchedule } from './poll-schedule.ts';
import { NetworkResetError, ResetCheck } from './reset-check.ts';
import type { Server } from './server-health.ts';

/** A page must be built within the server's ten seconds and parsed in one piece, so its size is kept near this. */
const PAGE_BYTES = 16 * 2 ** 20;
const MAX_PAGE_LEDGERS = 200;
/** Ledgers close about every five seconds. After this many empty polls, the servers take turns. */
const POLLS_OF_DOUBT = 14;
const POLLS_OF_A_STALL = 60;
/** One URL may balance over nodes that hold more or less, so each is asked this often before it is believed. */
const ASKS_BEHIND_RETENTION = 4;
/** RPC's own measure of health. A server whose newest ledgers stay older, this many in a row, is left. */
const FRESH_SECONDS = 30;
const STALE_LEDGERS_BORNE = 6;
/** Close times are whole seconds, and one slow ledger is no guide, so a guess from them is kept short. */
const MOST_GUESS_MS = 4500;
/** A healthy server is under 30 s behind its network, so one this many ledgers behind us is on another chain. */
const RESET_DISTANCE = 120;

/** The servers answer, and none has the next ledger. */
export class StalledError extends TransientError {}

/** It tries every server, and then throws a `SourceFault`. */
export class RpcSource implements LedgerSource {
  readonly rpc: RpcClient;
  readonly #settings: SourceSettings;
  readonly #chain: ResetCheck;
  readonly #schedule: PollSchedule;
  #staleLedgers = 0;
  #tip: number | null = null;
  #pageLedgers = 2;
  #maxPageLedgers = MAX_PAGE_LEDGERS;

  constructor(client: RpcClient, settings: SourceSettings) {
    this.rpc = client;
    this.#settings = settings;
    this.#chain = new ResetCheck(settings.newestStored ?? null);
    this.#schedule = new PollSchedule(settings.pollMs);
  }

  get description(): string {
    return `RPC ${this.rpc.description}`;
  }

  /** Asks for the tip, which also checks the network. */
  async defaultStart(
    signal: AbortSignal,
    attempts = OPENING_ATTEMPTS + this.rpc.serverCount,
  ): Promise<number> {
    this.#tip = await this.rpc.call('getLatestLedger', null, {
      signal,
      attempts,
      parse: (result) => sequenceOf(result.sequence),
    });
    return this.#tip;
  }

  knownTip(): number | null {
    return this.#tip;
  }

  async *read({ from, to, signal: outerSignal }: ReadRange): AsyncGenerator<RawLedger> {
    const last = to ?? Infinity;
    const stop = new AbortController();
    const signal = AbortSignal.any([outerSignal, stop.signal]);
    try {
      let upcoming = from <= last ? this.#awaitLedgers(from, last, signal) : null;
      for (let next = from; upcoming;) {
        const ledgers: IdentifiedLedger[] = (await upcoming).filter(({ sequence }) => sequence <= last);
        next += ledgers.length;
        upcoming = next <= last ? ahead(this.#awaitLedgers(next, last, signal)) : null;
        for (const ledger of ledgers) {
          signal.throwIfAborted();
          yield ledger;
        }
      }
    } finally {
      stop.abort();
    }
  }

  /** At least one ledger from `start` on. */
  async #awaitLedgers(start: number, last: number, signal: AbortSignal): Promise<IdentifiedLedger[]> {
    const { pollMs } = this.#settings;
    const quietMs = this.#schedule.quietMs(performance.now());
    if (quietMs > 0) await pause(quietMs, signal);
    let newest = 0;
    let resetChecks = 0;
    for (let polls = 0; polls < POLLS_OF_A_STALL; polls++) {
      const askedAt = performance.now();
      const { ledgers, latest } = await this.#pageOfAnyServer(start, last, signal);
      this.#tip = Math.max(this.#tip ?? 0, latest);
      if (ledgers.length > 0) {
        this.#take(
          ledgers,
          latest,
          polls > 0 || quietMs > 0 ? { at: askedAt, atFirstPoll: polls === 0 } : null,
        );
        return ledgers;
      }
      newest = Math.max(newest, latest);
      const behind = latest < start - 1;
      if (behind && resetChecks++ % POLLS_OF_DOUBT === 0) await this.#refuseReset(start, latest, signal);
      if (behind || polls + quietMs / pollMs >= POLLS_OF_DOUBT) this.rpc.health.rotate();
      await pause(pollMs, signal);
    }
    this.#schedule.reset();
    throw new StalledError(`${this.description} is at ledger ${newest}; waiting for ${start}`);
  }

  /** "No longer held" counts only when every server has said so, several times. */
  async #pageOfAnyServer(start: number, last: number, signal: AbortSignal): Promise<LedgerPage> {
    for (let asks = 1; ; asks++) {
      const young = new Map<Server, LedgerPage>();
      try {
        return await this.#page(start, last, signal, young);
      } catch (error) {
        if (young.size === 0 || !(error instanceof SourceFault)) throw error;
        const ranges = [...young.values()];
        this.#tip = Math.max(this.#tip ?? 0, ...ranges.map(({ latest }) => latest));
        const names = Array.from(young.keys(), ({ address }) => address.description).join(', ');
        const oldest = Math.min(...ranges.map((range) => range.oldest));
        const cause = `RPC ${names} no longer holds ledger ${start}: its retention begins at ledger ${oldest}`;
        if (young.size < this.rpc.serverCount) throw new SourceFault(`${cause}; ${error.message}`);
        if (asks === ASKS_BEHIND_RETENTION) throw new UnavailableLedgerError(cause);
      }
      await pause(this.#settings.pollMs, signal);
    }
  }

  /** `young` gets the servers whose retention begins after `start`. */
  async #page(
    start: number,
    last: number,
    signal: AbortSignal,
    young = new Map<Server, LedgerPage>(),
  ): Promise<LedgerPage> {
    const { maxLedgerBytes, log } = this.#settings;
    for (;;) {
      const limit = Math.min(this.#pageLedgers, this.#maxPageLedgers, last - start + 1);
      const isOverLimit = (error: unknown): boolean => (limitOfError(error) ?? limit) < limit;
      try {
        return await this.rpc.call(
          'getLedgers',
          { startLedger: start, pagination: { limit } },
          {
            signal,
            // A large page may be the cause of a fault, so it is soon given up for the smallest.
            attempts: limit === 1 ? this.rpc.serverCount + 2 : 2,
            parse: (result, server) => parsePage(result, { start, server, maxLedgerBytes }),
            isAnswer(error, server) {
              const range = pageOfRangeError(error);
              if (range && start < range.oldest) young.set(server, range);
              return range ? start >= range.oldest : isOverLimit(error);
            },
          },
        );
      } catch (error) {
        const range = pageOfRangeError(error);
        if (range && start >= range.oldest) return range;
        const refused = error instanceof RpcError && !range;
        const mayBeTooMuch = refused || error instanceof RpcUnavailableError || error instanceof FormatError;
        if (isOverLimit(error)) this.#maxPageLedgers = limitOfError(error)!;
        else if (mayBeTooMuch && limit > 1) {
          log.warn(`${error.message}; asking for fewer ledgers at a time`);
          this.#pageLedgers = 1;
        } else throw error;
      }
    }
  }

  /** `arrival` is null if the ledgers were there without waiting. */
  #take(
    ledgers: IdentifiedLedger[],
    latest: number,
    arrival: { at: number; atFirstPoll: boolean } | null,
  ): void {
    const previous = this.#chain.newest;
    this.#chain.remember(ledgers);
    const largest = Math.max(...ledgers.map(({ bytes }) => bytes.length));
    this.#pageLedgers = Math.max(1, Math.min(this.#pageLedgers * 2, Math.floor(PAGE_BYTES / largest)));

    const { sequence, closeTime } = this.#chain.newest!;
    const age = Date.now() / 1000 - closeTime;
    const followsOn = previous?.sequence === sequence - 1 && Math.abs(age) <= FRESH_SECONDS;
    const guessMs = followsOn ? Math.min(1000 * (closeTime - previous.closeTime - 1), MOST_GUESS_MS) : null;
    if (arrival === null || ledgers.length > 1 || sequence < latest) this.#schedule.reset();
    else this.#schedule.arrived(arrival.at, { atFirstPoll: arrival.atFirstPoll, guessMs });

    this.#staleLedgers = sequence >= latest && age > FRESH_SECONDS ? this.#staleLedgers + 1 : 0;
    if (this.#staleLedgers > 0 && this.#staleLedgers % STALE_LEDGERS_BORNE === 0) this.rpc.health.rotate();
  }

  /** A server that is behind us is catching up, and can be waited for, or else its network began again. */
  async #refuseReset(start: number, latest: number, signal: AbortSignal): Promise<void> {
    if (latest <= (this.#chain.newest?.sequence ?? 0)) {
      const [tip] = (await this.#page(latest, latest, signal)).ledgers;
      if (tip) this.#chain.check(tip);
    } else if (
      start - latest > RESET_DISTANCE &&
      start - ((await this.#healthyTip(signal)) ?? start) > RESET_DISTANCE
    ) {
      throw new NetworkResetError(
        `${this.description} is in step with its network at ledger ${latest}, far short of ledger ${start}. ` +
          'Either --from is too high or the network was reset',
      );
    }
  }

  async #healthyTip(signal: AbortSignal): Promise<number | null> {
    try {
      return await this.rpc.call('getHealth', null, {
        signal,
        attempts: 1,
        parse: (result) => (result.status === 'healthy' ? sequenceOf(result.latestLedger) : null),
      });
    } catch (error) {
      if (error instanceof SourceFault) return null;
      throw error;
    }
  }
}
