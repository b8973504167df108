// The thread in which one processor's code runs, so that it can neither hold up nor bring down the server.
import { parentPort } from 'node:worker_threads';
import { Channel } from '../../runtime/channel.ts';
import { messageOf } from '../../runtime/operator-error.ts';
import type { ShapedNode } from '../../schema/nodes/shape.ts';
import { ahead } from '../../runtime/waiting.ts';
import type { Processor, ProcessorContext } from '../api/processor.ts';
import type { TableDefinitions } from '../api/tables.ts';
import { type Declaration, HANDLERS, type HostCalls, type LedgerWork, type ThreadCalls } from '../channel.ts';
import { BufferedTable } from './buffered-table.ts';
import { declarationOf, findProcessor } from './declaration.ts';
import { importUserModule } from './import-user-module.ts';

/** While catching up, many ledgers share a transaction, within these limits. */
const COMMIT_AFTER = { ms: 500, rows: 5000 };

const host = new Channel<HostCalls, ThreadCalls>(parentPort!);

/** The state of one run of the processor, from its start to its end. */
class Run {
  readonly context: ProcessorContext<TableDefinitions>;
  readonly #processor: Processor;
  readonly #tables = new Map<string, BufferedTable>();
  #ledger: number | null = null;

  constructor(processor: Processor, { tables }: Declaration) {
    this.#processor = processor;
    const warn = (message: string): void => void this.warn(String(message));
    for (const spec of tables) {
      const table = new BufferedTable(spec, {
        read: (query, pending) => host.call('read', spec.name, query, pending),
        warn,
        isWritable: () => this.#ledger !== null,
      });
      this.#tables.set(spec.name, table);
    }
    const facades = Array.from(this.#tables, ([name, { facade }]) => [name, facade] as const);
    this.context = { tables: Object.fromEntries(facades), warn };
  }

  /** It never rejects: a warning stops nothing. */
  async warn(message: string): Promise<void> {
    const ledger = this.#ledger;
    const log = (text: string): void => void host.call('logWarning', text, ledger).catch(() => {});
    log(message);
    try {
      await this.#processor.onWarning?.({ message, ledger });
    } catch (error) {
      log(`onWarning threw: ${messageOf(error)}`);
    }
  }

  async handle(ledgers: LedgerWork[], through: number): Promise<void> {
    const tables = [...this.#tables.values()];
    let committedAt = Date.now();
    for (const work of ledgers) {
      try {
        await this.#handleLedger(work);
      } catch (error) {
        await this.#commit(work.sequence - 1);
        const failure = new Error(`Ledger ${work.sequence}: ${messageOf(error)}`);
        throw Object.assign(failure, { stack: (error as Error | null)?.stack });
      }
      for (const table of tables) table.finishLedger();
      const due =
        Date.now() - committedAt >= COMMIT_AFTER.ms ||
        tables.some(({ waiting, listed }) => waiting >= (listed ? 1 : COMMIT_AFTER.rows));
      if (!due) continue;
      await this.#commit(work.sequence);
      committedAt = Date.now();
    }
    await this.#commit(through);
  }

  async #handleLedger({ sequence, records }: LedgerWork): Promise<void> {
    const transactions = (): Promise<ShapedNode[]> => ahead(host.call('transactions', sequence));
    this.#ledger = sequence;
    try {
      for (const { kind, node } of records) {
        // Not enumerable, so that a ledger stays plain data to whoever copies or prints it.
        if (kind === 'ledgers') Object.defineProperty(node, 'transactions', { value: transactions });
        await this.#processor[HANDLERS[kind]]!(node as never, this.context);
      }
    } finally {
      this.#ledger = null;
    }
  }

  #commit(ledger: number): Promise<void> {
    const writes = Array.from(this.#tables, ([name, table]) => [name, table.takeWrites()] as const);
    return host.call('commit', ledger, new Map(writes));
  }
}

let processor: Processor;
let declaration: Declaration;
let run: Run;

host.answers = {
  async load(file) {
    processor = findProcessor(await importUserModule(file));
    return (declaration = declarationOf(processor));
  },
  async start(ledger) {
    run = new Run(processor, declaration);
    await processor.onStart?.({ tables: run.context.tables, ledger });
  },
  handle: (ledgers, through) => run.handle(ledgers, through),
  warn: (message) => run.warn(message),
  async end(ending) {
    await processor.onEnd?.(ending);
  },
};
