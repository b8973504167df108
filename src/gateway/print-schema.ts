import { startProcessorThread } from '../processors/processor-thread.ts';
import { addProcessorTable } from '../schema/processor/tables.ts';
import { printInReadingOrder } from '../schema/reading-order.ts';
import type { ProcessorTable } from '../store/processor-tables.ts';
import type { StoredProcessor } from '../store/processors.ts';
import { loadConfigFile } from './config.ts';
import { buildServedSchema } from './served-schema.ts';

export async function printServedSchema(
  configFile: string | undefined,
  processorFiles: string[],
): Promise<string> {
  const config = configFile ? await loadConfigFile(configFile) : null;
  const threads = await Promise.all(
    [...processorFiles, ...(config?.processors ?? [])].map(startProcessorThread),
  );
  for (const thread of threads) thread.stop();
  function addTables(): void {
    // Only resolvers need what the database knows of a processor, and none of them runs here.
    for (const { declaration } of threads)
      for (const spec of declaration.tables)
        addProcessorTable({ name: declaration.name } as StoredProcessor, { spec } as ProcessorTable);
  }
  return printInReadingOrder(buildServedSchema(addTables, config ? [config] : []));
}
