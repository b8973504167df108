// The package's public API. It can grow, and nothing in it can change. See docs/extending.md and docs/processors.md.
import type { Config } from './gateway/config.ts';
import type { Sextant, SextantOptions } from './gateway/create-sextant.ts';

export type { Config, Sextant, SextantOptions };
export type { Context } from './schema/context.ts';
export type { Builder } from './schema/extension.ts';
export type { EventDeclaration, SpecDeclaration } from './soroban/declared-events.ts';
export {
  defineProcessor,
  type Ending,
  type Filter,
  type Processor,
  type ProcessorContext,
  type StartContext,
  type Warning,
} from './processors/api/processor.ts';
export type {
  ContractEvent,
  Json,
  Ledger,
  ScVal,
  StorageChange,
  Transaction,
  Transfer,
} from './processors/api/records.ts';
export type {
  Column,
  ColumnType,
  Condition,
  ListOptions,
  ReadonlyTable,
  Row,
  RowKey,
  Table,
  TableDefinition,
  TableDefinitions,
} from './processors/api/tables.ts';

/** Gives a config file its types. */
export function defineConfig(config: Config): Config {
  return config;
}

/** Starts a gateway in this process. */
export async function createSextant(options: SextantOptions = {}): Promise<Sextant> {
  // Every processor's thread imports this file, and needs none of the server.
  return (await import('./gateway/create-sextant.ts')).startSextant(options);
}
