import { constants, open } from 'node:fs';
import { Socket } from 'node:net';
import { addAbortSignal, type Readable } from 'node:stream';
import { promisify } from 'node:util';
import { OperatorError } from '../../runtime/operator-error.ts';
import { FormatError } from '../formats/format-error.ts';
import type { IdentifiedLedger } from '../formats/identify.ts';
import { parseLedgers } from '../formats/ledger-parser.ts';
import { fileFault } from '../objects/folder-store.ts';
import type { SourceSettings } from '../settings.ts';
import type { LedgerSource, RawLedger, ReadRange } from '../source.ts';
import { abortable, ahead, pause } from '../../runtime/waiting.ts';
import { LedgerOrder } from './ledger-order.ts';

export const STANDARD_INPUT = '-';

/** Standard input or a FIFO. It can be read only once, so a second `read` goes on where the first stopped. */
export class PipeSource implements LedgerSource {
  readonly description: string;
  readonly #path: string;
  readonly #settings: SourceSettings;
  readonly #ledgers = this.#receive();
  #upcoming: Promise<IteratorResult<IdentifiedLedger, void>> | null = null;
  #stream: Readable | null = null;
  #follow: boolean;
  #tip: number | null = null;

  constructor(path: string, settings: SourceSettings) {
    this.description = path === STANDARD_INPUT ? 'standard input' : path;
    this.#path = path;
    this.#settings = settings;
    this.#follow = settings.patient;
  }

  async defaultStart(signal: AbortSignal): Promise<number> {
    const first = await this.#peek(signal);
    if (!first) throw new OperatorError(`${this.description} holds no more ledgers`);
    return first.sequence;
  }

  knownTip(): number | null {
    return this.#tip;
  }

  async *read(range: ReadRange): AsyncGenerator<RawLedger> {
    this.#follow = range.follow;
    const order = new LedgerOrder(range);
    while (!order.finished) {
      const ledger = await this.#peek(range.signal);
      if (!ledger) break;
      this.#upcoming = null;
      if (order.admit(ledger)) yield ledger;
    }
    // An open pipe would keep the process alive.
    this.#stream?.destroy();
  }

  async #peek(signal: AbortSignal): Promise<IdentifiedLedger | null> {
    this.#upcoming ??= ahead(this.#ledgers.next());
    const next = await abortable(this.#upcoming, signal);
    if (next.done) return null;
    this.#tip = Math.max(this.#tip ?? 0, next.value.sequence);
    return next.value;
  }

  async *#receive(): AsyncGenerator<IdentifiedLedger, void> {
    const { maxLedgerBytes, log, pollMs, signal } = this.#settings;
    const reopens = (): boolean => this.#follow && this.#path !== STANDARD_INPUT;
    for (;;) {
      const stream = addAbortSignal(signal, await this.#open());
      this.#stream = stream;
      try {
        yield* parseLedgers(stream, { origin: this.description, maxLedgerBytes });
      } catch (error) {
        // A core that crashed in the middle of a ledger writes it again when it comes back.
        if (!reopens() || !(error instanceof FormatError) || error.fault !== 'truncated') throw error;
        if (stream.readableDidRead) log.warn(`${error.message}; waiting for the next writer`);
      } finally {
        stream.destroy();
      }
      if (!reopens()) return;
      await pause(pollMs, signal);
    }
  }

  async #open(): Promise<Readable> {
    if (this.#path === STANDARD_INPUT) return process.stdin;
    try {
      // A blocking open or read would hold a thread, and with it the process, until a writer came.
      const fd = await promisify(open)(this.#path, constants.O_RDONLY | constants.O_NONBLOCK);
      return new Socket({ fd, readable: true, writable: false });
    } catch (error) {
      throw fileFault(error, this.#path);
    }
  }
}
