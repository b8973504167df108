// The package's public API. It can grow, and nothing in it can change. See docs/processors.md.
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
