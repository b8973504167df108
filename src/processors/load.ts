import { messageOf } from '../runtime/operator-error.ts';
import { readFilter } from '../schema/nodes/filters.ts';
import { Shape } from '../schema/nodes/shape.ts';
import { tableFieldName } from '../schema/processor/tables.ts';
import { buildSchema } from '../schema/schema.ts';
import type { Database } from '../store/database.ts';
import { registerProcessor } from '../store/processors.ts';
import type { HandlerFeed } from './ledger-work.ts';
import { processorFault, type ProcessorThread, startProcessorThread } from './processor-thread.ts';
import type { LoadedProcessor } from './run.ts';

/** Checks every file, and only then creates their tables. */
export async function loadProcessorFiles(database: Database, files: string[]): Promise<LoadedProcessor[]> {
  const starting = Promise.all(files.map(startProcessorThread));
  const schema = buildSchema();
  const threads = await starting;
  checkNames(threads);
  const checked = threads.map((thread) => ({
    thread,
    feeds: thread.declaration.filters.map(([kind, filter]): HandlerFeed => {
      try {
        return { kind, filter: readFilter(schema, kind, filter), shape: new Shape(schema, kind, null) };
      } catch (error) {
        throw processorFault(thread.file, messageOf(error));
      }
    }),
    transactionShape: new Shape(schema, 'transactions', null),
    log: database.log.child({ processor: thread.declaration.name }),
  }));

  const loaded: LoadedProcessor[] = [];
  for (const processor of checked) {
    const stored = await registerProcessor(database, processor.thread.declaration);
    loaded.push({ ...processor, stored });
  }
  return loaded;
}

function checkNames(threads: ProcessorThread[]): void {
  const owners = new Map<string, string>();
  for (const { file, declaration } of threads) {
    const fields = declaration.tables.map(({ name }) => `field ${tableFieldName(declaration.name, name)}`);
    for (const claim of [`name "${declaration.name}"`, ...fields]) {
      // The names of a table's types differ from its field's in case.
      const owner = owners.get(claim.toLowerCase());
      if (owner) throw processorFault(file, `the ${claim} is taken by ${owner}.`);
      owners.set(claim.toLowerCase(), file);
    }
  }
}
