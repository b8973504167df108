import { configFile } from '../config-file.ts';
import { command } from '../flags.ts';
import { CONFIG_FLAG, PROCESSOR_FLAG } from '../serving-flags.ts';

export const schemaCommand = command(
  'schema',
  "Print the GraphQL schema, with a config's fields and processors. It needs no database.",
  [CONFIG_FLAG, PROCESSOR_FLAG],
).action(async ({ config, processor = [] }: { config?: string; processor?: string[] }) => {
  const { printServedSchema } = await import('../../gateway/print-schema.ts');
  console.log(await printServedSchema(configFile(config), processor));
});
