import { OperatorError } from '../../runtime/operator-error.ts';
import { peekHeader } from '../../stellar/ledger-header.ts';
import { FormatError } from '../formats/format-error.ts';
import type { IdentifiedLedger } from '../formats/identify.ts';
import { RecentHashes } from '../recent-hashes.ts';
import { type RpcClient, RpcError, RpcUnavailableError } from '../rpc-client.ts';
import { openingAttempts, type SourceSettings } from '../settings.ts';
import type { LedgerSource, RawLedger, ReadRange } from '../source.ts';
import { UnavailableLedgerError } from '../unavailable-ledger.ts';
import { ahead, pause } from '../../runtime/waiting.ts';
import { type LedgerPage, limitOfError, pageOfRangeError, parsePage, sequenceOf } from './ledger-page.ts';

/** A page must be built within the server's ten seconds and parsed in one piece, so its size is kept near this. */
const PAGE_BYTES = 16 * 2 ** 20;
const MAX_PAGE_LEDGERS = 200;
/** Ledgers close about every five seconds: this many empty polls mean a server that has stopped. */
const POLLS_OF_A_STALL = 60;
/** A healthy server is under 30 s behind its network, so one this many ledgers behind us is on another chain. */
const RESET_DISTANCE = 120;

export class RpcSource implements LedgerSource {
  readonly description: string;
  readonly rpc: RpcClient;
  readonly #settings: SourceSettings;
  readonly #hashes = new RecentHashes();
  #newestCloseTime: bigint | null = null;
  #tip: number | null = null;
  #pageLedgers = 2;
  #maxPageLedgers = MAX_PAGE_LEDGERS;

  constructor(client: RpcClient, settings: SourceSettings) {
    this.description = `RPC ${client.description}`;
    this.rpc = client;
    this.#settings = settings;
  }

  /** Asks for the tip, which also checks the network. */
  async defaultStart(signal: AbortSignal): Promise<number> {
    const attempts = this.#tip === null ? openingAttempts(this.#settings) + this.rpc.serverCount : Infinity;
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

  /** At least one ledger from `start` on, however long it takes. */
  async #awaitLedgers(start: number, last: number, signal: AbortSignal): Promise<IdentifiedLedger[]> {
    const { pollMs, log } = this.#settings;
    let refusals = 0;
    for (let polls = 0; ;) {
      const { ledgers, oldest, latest } = await this.#page(start, last, signal);
      this.#tip = Math.max(this.#tip ?? 0, latest);
      if (ledgers.length > 0) return this.#remember(ledgers);
      if (start < oldest) {
        if (++refusals >= this.rpc.serverCount) throw this.#behindRetention(start, oldest);
        this.rpc.rotate();
        continue;
      }
      const behind = latest < start - 1;
      const periodic = polls++ % POLLS_OF_A_STALL === 0;
      if (behind && periodic) await this.#refuseReset(start, latest, signal);
      if (periodic && (behind || polls > 1))
        log.warn(`${this.description} is at ledger ${latest}; waiting for ${start}`);
      if (behind || (periodic && polls > 1)) this.rpc.rotate();
      await pause(pollMs, signal);
    }
  }

  async #page(start: number, last: number, signal: AbortSignal): Promise<LedgerPage> {
    const { maxLedgerBytes } = this.#settings;
    for (let refusals = 0; ;) {
      const limit = Math.min(this.#pageLedgers, this.#maxPageLedgers, last - start + 1);
      try {
        return await this.rpc.call(
          'getLedgers',
          { startLedger: start, pagination: { limit } },
          {
            signal,
            // A large page may be the cause of a fault, so only the smallest is tried without end.
            attempts: limit === 1 ? Infinity : 2,
            parse: (result, server) => parsePage(result, { start, server, maxLedgerBytes }),
          },
        );
      } catch (error) {
        const range = pageOfRangeError(error);
        if (range) return range;
        const allowed = limitOfError(error);
        const tooMuch = error instanceof RpcUnavailableError || error instanceof FormatError;
        if (allowed !== null && allowed < limit) this.#maxPageLedgers = allowed;
        else if (tooMuch && limit > 1) this.#shrinkPages(error);
        else if (error instanceof RpcError && ++refusals < this.rpc.serverCount) this.rpc.rotate();
        else throw error;
      }
    }
  }

  #shrinkPages(error: Error): void {
    this.#settings.log.warn(`${error.message}; asking for fewer ledgers at a time`);
    this.#pageLedgers = 1;
  }

  #remember(ledgers: IdentifiedLedger[]): IdentifiedLedger[] {
    let largest = 1;
    for (const ledger of ledgers) {
      this.#hashes.add(ledger.sequence, ledger.hash);
      this.#newestCloseTime = closeTimeOf(ledger);
      largest = Math.max(largest, ledger.bytes.length);
    }
    this.#pageLedgers = Math.max(1, Math.min(this.#pageLedgers * 2, Math.floor(PAGE_BYTES / largest)));
    return ledgers;
  }

  /** A server that is behind us is catching up, and can be waited for, or else its network began again. */
  async #refuseReset(start: number, latest: number, signal: AbortSignal): Promise<void> {
    const advice = 'as the test network is now and then: index it into an empty database';
    const newestCloseTime = this.#newestCloseTime;
    if (newestCloseTime !== null) {
      const [tip] = (await this.#page(latest, latest, signal)).ledgers;
      if (tip && (this.#hashes.contradicts(tip.sequence, tip.hash) || closeTimeOf(tip) > newestCloseTime)) {
        throw new OperatorError(
          `${tip.origin} went back from ledger ${start - 1} to another ledger ${latest}. The network was reset, ${advice}`,
        );
      }
    } else if (
      start - latest > RESET_DISTANCE &&
      start - ((await this.#healthyTip(signal)) ?? start) > RESET_DISTANCE
    ) {
      throw new OperatorError(
        `${this.description} is in step with its network at ledger ${latest}, far short of ledger ${start}. ` +
          `Either --from is too high or the network was reset, ${advice}`,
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
      if (error instanceof RpcUnavailableError || error instanceof RpcError) return null;
      throw error;
    }
  }

  #behindRetention(start: number, oldest: number): UnavailableLedgerError {
    return new UnavailableLedgerError(
      `${this.description} no longer holds ledger ${start}: its retention begins at ledger ${oldest}. ` +
        'Add a data lake as a second --source to catch up from',
    );
  }
}

function closeTimeOf(ledger: RawLedger): bigint {
  return peekHeader(ledger.bytes).header.value.scpValue.closeTime;
}
