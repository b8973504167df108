import type { Gateway } from '../schema/context.ts';
import type { Installation } from './installation.ts';

export interface ProcessorOptions {
  processor?: string[];
}

export interface LoadedProcessors {
  /** Runs them until the gateway shuts down. It never rejects. */
  run(gateway: Gateway): Promise<void>;
}

/** Adds the processors' tables to the schema, so it comes before the schema is built. */
export async function loadProcessors(
  { database }: Installation,
  { processor: files = [] }: ProcessorOptions,
): Promise<LoadedProcessors> {
  if (files.length === 0) return { run: async () => {} };
  const [{ loadProcessorFiles }, { runProcessor }] = await Promise.all([
    import('../processors/load.ts'),
    import('../processors/run.ts'),
  ]);
  const processors = await loadProcessorFiles(database, files);
  return {
    async run(gateway) {
      await Promise.all(processors.map((processor) => runProcessor(processor, gateway)));
    },
  };
}
