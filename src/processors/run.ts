import { once } from 'node:events';
import { setImmediate as yieldToOthers, setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { transactionRow } from '../normalize/rows/transaction-row.ts';
import { historyUnavailable } from '../resolvers/availability.ts';
import { transactionsOfLedger } from '../resolvers/transactions.ts';
import { RemoteError } from '../runtime/channel.ts';
import { messageOf, OperatorError } from '../runtime/operator-error.ts';
import { RequestError } from '../runtime/request-error.ts';
import { type Context, createContext, type Gateway } from '../schema/context.ts';
import { mayPass, type Shape, type ShapedNode } from '../schema/nodes/shape.ts';
import { type Head, latestLedger } from '../store/head.ts';
import type { Lease } from '../store/lease.ts';
import { Lock } from '../store/locks.ts';
import type { Cells, RowQuery, TableWrites } from '../store/processor-tables.ts';
import {
  commitLedgers,
  dropEarlierVersions,
  listProcessors,
  recordProcessorError,
  type StoredProcessor,
  type Writes,
} from '../store/processors.ts';
import { holding } from '../store/ranges.ts';
import { runAsLeader } from '../store/leader.ts';
import { isHistoryUnavailable } from '../subscriptions/follow-patiently.ts';
import type { Ending } from './api/processor.ts';
import type { HostCalls } from './channel.ts';
import { firstHeldLedger, type HandlerFeed, ledgerWork } from './ledger-work.ts';
import type { ProcessorThread } from './processor-thread.ts';

export interface LoadedProcessor {
  thread: ProcessorThread;
  stored: StoredProcessor;
  feeds: HandlerFeed[];
  transactionShape: Shape;
  log: Logger;
}

/** At shutdown, a handler and then `onEnd` have this long between them. */
const SHUTDOWN_GRACE_MS = 5000;
const TRANSACTION_SLICE = 100;
/** The first ledger with any history. */
const FIRST_LEDGER = 2;

/** Runs a processor whenever this process holds its lock, until shutdown. It never rejects. */
export async function runProcessor(processor: LoadedProcessor, gateway: Gateway): Promise<void> {
  const { thread, stored } = processor;
  const running = runAsLeader(
    gateway.primary,
    {
      name: `The processor "${stored.name}"`,
      lock: [Lock.PROCESSORS, stored.serial],
      work: (lease, signal) => new ProcessorRun(processor, gateway, lease, signal).run(),
    },
    gateway.signal,
  );
  await aborted(gateway.signal);
  await Promise.race([running, sleep(SHUTDOWN_GRACE_MS, null, { ref: false })]);
  thread.channel.close(new RemoteError('Sextant is shutting down.'));
  thread.stop();
  await running;
}

async function aborted(signal: AbortSignal): Promise<void> {
  if (!signal.aborted) await once(signal, 'abort');
}

/** Rises when a partly indexed ledger gains the history of another address or asset. */
function coverageOf({ ranges, kept }: Head, ledger: number): number {
  return [ranges, ...Object.values(kept)].filter((held) => holding(held, ledger)).length;
}

/** Lasts as long as this process holds the processor's lock. */
class ProcessorRun {
  readonly #processor: LoadedProcessor;
  readonly #gateway: Gateway;
  readonly #lease: Lease;
  readonly #signal: AbortSignal;
  readonly #context: Context;
  /** A handler may catch a failed read and go on, so the failure is kept here, where it prevents any commit. */
  readonly #failed = new AbortController();
  /** The last ledger committed, and the last that needs no handling. They differ only before the first commit. */
  #ledger: number | null = null;
  #last = 0;

  constructor(processor: LoadedProcessor, gateway: Gateway, lease: Lease, signal: AbortSignal) {
    this.#processor = processor;
    this.#gateway = gateway;
    this.#lease = lease;
    this.#signal = signal;
    this.#context = createContext(
      gateway,
      AbortSignal.any([signal, this.#failed.signal, processor.thread.died]),
    );
  }

  async run(): Promise<void> {
    const { thread, stored, log } = this.#processor;
    const row = (await this.#lease.use(listProcessors)).find(({ serial }) => serial === stored.serial);
    if (!row) {
      log.error('This version of the processor has been dropped. Restart Sextant with the current one.');
      return aborted(this.#signal);
    }
    this.#ledger = row.ledger;
    await this.#lease.use((client) => recordProcessorError(client, stored, null));
    thread.channel.answers = this.#answers();
    try {
      await thread.channel.call('start', this.#ledger);
      await this.#follow();
    } catch (thrown) {
      const error: unknown =
        [this.#failed.signal, thread.died].find(({ aborted }) => aborted)?.reason ?? thrown;
      if (this.#gateway.signal.aborted) return await this.#end({ reason: 'SHUTDOWN', message: null });
      if (!this.#signal.aborted && !mayPass(error)) return await this.#stop(error);
      await thread.channel.call('warn', `It was interrupted: ${messageOf(error)}`).catch(() => {});
      await this.#end({ reason: 'INTERRUPTED', message: messageOf(error) });
    } finally {
      thread.channel.answers = null;
    }
  }

  async #follow(): Promise<void> {
    const { thread, feeds, log } = this.#processor;
    const { feed } = this.#gateway;
    const first = async (): Promise<number> =>
      thread.declaration.fromLedger ?? firstHeldLedger(feeds, this.#context);
    this.#last = this.#ledger ?? Math.max(await first(), FIRST_LEDGER) - 1;
    log.info(`Processing from ledger ${this.#last + 1}`);
    let caughtUp = false;
    for await (const { ledgers, through } of ledgerWork(feeds, this.#last, this.#context)) {
      await thread.channel.call('handle', ledgers, through);
      if (caughtUp || through < latestLedger(feed.head)!) continue;
      caughtUp = true;
      log.info(`The processor has caught up at ledger ${through}`);
      await this.#dropEarlierVersions();
    }
  }

  /** Once retention has dropped history, an earlier version's tables may be all that is left of it. */
  async #dropEarlierVersions(): Promise<void> {
    if (this.#gateway.feed.head.retainedFrom > 0) return;
    const { stored, log } = this.#processor;
    for (const version of await this.#lease.use((client) => dropEarlierVersions(client, stored)))
      log.info(`Dropped the tables of version ${version}`);
  }

  /** Keeps the lock, or every other process would take over and meet the same failure. */
  async #stop(error: unknown): Promise<void> {
    const { stored, log } = this.#processor;
    const { feed } = this.#gateway;
    const next = this.#last + 1;
    const held = coverageOf(feed.head, next);
    const message = messageOf(error);
    const plain = error instanceof RequestError || error instanceof OperatorError;
    log.error(plain ? {} : { err: error }, `The processor has stopped: ${message}`);
    await this.#lease.use((client) => recordProcessorError(client, stored, message));
    await this.#end({ reason: 'ERROR', message });
    if (!isHistoryUnavailable(error)) return aborted(this.#signal);
    while (!holding(feed.head.whole, next) && coverageOf(feed.head, next) <= held)
      await feed.changed(this.#signal);
  }

  async #end(ending: Ending): Promise<void> {
    const { thread, log } = this.#processor;
    await thread.channel.call('end', ending).catch((error: unknown) => {
      if (!thread.died.aborted) log.warn(`onEnd did not finish: ${messageOf(error)}`);
    });
  }

  #answers(): HostCalls {
    const watched = async <T>(work: () => Promise<T>): Promise<T> => {
      this.#context.session.signal.throwIfAborted();
      return work().catch((error: unknown) => {
        this.#failed.abort(error);
        throw error;
      });
    };
    return {
      read: (table, query, pending) => watched(() => this.#read(table, query, pending)),
      transactions: (ledger) => watched(() => this.#transactions(ledger)),
      commit: (ledger, writes) => watched(() => this.#commit(ledger, writes)),
      logWarning: async (message, ledger) =>
        this.#processor.log.warn(ledger === null ? {} : { ledger }, message),
    };
  }

  #read(name: string, query: RowQuery, pending: TableWrites | null): Promise<Cells[]> {
    const table = this.#processor.stored.tables.get(name)!;
    return this.#lease.use(async (client) => {
      if (!pending) return table.read(client, query);
      // Pending rows are written and rolled back, so that PostgreSQL filters and orders them with the stored ones.
      await client.query('BEGIN');
      try {
        await table.write(client, pending);
        return await table.read(client, query);
      } finally {
        await client.query('ROLLBACK');
      }
    });
  }

  async #transactions(ledger: number): Promise<ShapedNode[]> {
    const nodes: ShapedNode[] = [];
    for await (const transactions of transactionsOfLedger(this.#context.session, ledger)) {
      while (transactions.length > 0) {
        const slice = transactions.splice(0, TRANSACTION_SLICE).map(transactionRow);
        nodes.push(...(await this.#processor.transactionShape.apply(slice, this.#context)));
        await yieldToOthers();
      }
    }
    // Checked afterwards, since retention may have dropped them meanwhile.
    const { feed } = this.#gateway;
    const head = feed.head.retainedFrom > 0 ? await feed.refresh() : feed.head;
    if (!holding(head.whole, ledger)) throw historyUnavailable(head, ledger, head.whole);
    return nodes;
  }

  async #commit(ledger: number, writes: Writes): Promise<void> {
    if (ledger <= this.#last) return;
    const range = { from: this.#ledger, to: ledger };
    await this.#lease.use((client) => commitLedgers(client, this.#processor.stored, range, writes));
    this.#ledger = this.#last = ledger;
  }
}
