import type { Gateway } from '../schema/context.ts';
import type { Database } from '../store/database.ts';

export interface ProcessorOptions {
  processor?: string[];
}

export interface LoadedProcessors {
  /** Adds their tables to the schema that is being built. */
  addTables: () => void;
  /** Runs them until the gateway shuts down. It never rejects. */
  run(gateway: Gateway): Promise<void>;
  /** Ends their threads. */
  stop(): void;
}

export async function loadProcessors(database: Database, files: string[]): Promise<LoadedProcessors> {
  if (files.length === 0) return { addTables() {}, run: async () => {}, stop() {} };
  const [{ loadProcessorFiles }, { runProcessor }, { addProcessorTable }] = await Promise.all([
    import('../processors/load.ts'),
    import('../processors/run.ts'),
    import('../schema/processor/tables.ts'),
  ]);
  const processors = await loadProcessorFiles(database, files);
  return {
    addTables() {
      for (const { stored } of processors)
        for (const table of stored.tables.values()) addProcessorTable(stored, table);
    },
    async run(gateway) {
      await Promise.all(processors.map((processor) => runProcessor(processor, gateway)));
    },
    stop: () => processors.forEach(({ thread }) => thread.stop()),
  };
}
