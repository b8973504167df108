import { once } from 'node:events';
import type { Writable } from 'node:stream';
import { getNamedType, type GraphQLInputObjectType, isEnumType } from 'graphql';
import type { Logger } from 'pino';
import { OperatorError } from '../runtime/operator-error.ts';
import { type Context, createContext, type Gateway } from '../schema/context.ts';
import { filterType, readFilter, select, type Selected } from '../schema/nodes/filters.ts';
import type { NodeKind } from '../schema/nodes/kinds.ts';
import { mayPass, Shape } from '../schema/nodes/shape.ts';
import { buildSchema } from '../schema/schema.ts';
import type { RpcClient } from '../sources/rpc-client.ts';
import type { LedgerSource } from '../sources/source.ts';
import { pause } from '../runtime/waiting.ts';
import { Network } from '../stellar/network.ts';
import type { Database } from '../store/database.ts';
import type { RangeFilter } from '../subjects/selection.ts';
import { Feed } from '../subscriptions/feed.ts';
import { csv } from './csv.ts';
import { type Extent, recordsFromDatabase } from './from-database.ts';
import { recordsFromSource } from './from-source.ts';
import { describeLines } from './json-schema.ts';
import { type Encoding, LineFormat, ndjson } from './lines.ts';
import { gatewayWithoutDatabase } from './no-database.ts';

export interface ExportRequest {
  kind: NodeKind;
  /** As a GraphQL variable. */
  filter: Record<string, unknown>;
  /** Fields of the filter that were given by flags of their own. */
  shortcuts: { flag: string; field: string; value: unknown }[];
  selection: string | null;
  format?: 'ndjson' | 'csv';
}

export interface ExportRun extends Extent {
  out: Writable;
  log: Logger;
  declaredSpecs?: Gateway['declaredSpecs'];
}

const RETRY_MS = 1000;

/** Making one checks the request, before any database or source is opened. */
export class Export {
  /** Whether every record has been written. */
  complete = false;
  readonly #shape: Shape;
  readonly #filter: RangeFilter;
  readonly #encoding: Encoding;

  constructor({ kind, filter, shortcuts, selection, format }: ExportRequest) {
    const schema = buildSchema();
    const fields = (filterType(schema, kind) as GraphQLInputObjectType).getFields();
    const merged = { ...filter };
    for (const { flag, field, value } of shortcuts) {
      if (!fields[field])
        throw new OperatorError(
          `${flag} does not apply to ${kind}. Its filter has ${Object.keys(fields).join(', ')}.`,
        );
      if (field in filter)
        throw new OperatorError(`Give either ${flag} or \`${field}\` in --filter, not both.`);
      const isEnum = isEnumType(getNamedType(fields[field].type));
      merged[field] = isEnum ? (JSON.parse(JSON.stringify(value).toUpperCase()) as unknown) : value;
    }
    this.#filter = readFilter(schema, kind, merged);
    this.#shape = new Shape(schema, kind, selection);
    this.#encoding = format === 'csv' ? csv(this.#shape) : ndjson(kind);
    if ((this.#filter.fromLedger ?? 0) > (this.#filter.toLedger ?? Infinity))
      throw new OperatorError('--from is after --to.');
  }

  get hasEnd(): boolean {
    return (this.#filter.toLedger ?? this.#filter.toTime ?? null) !== null;
  }

  describe(): string {
    return JSON.stringify(describeLines(this.#shape), null, 2);
  }

  async fromDatabase(database: Database, rpc: RpcClient | null, run: ExportRun): Promise<void> {
    const feed = await Feed.open(database);
    const gateway = { feed, primary: database, rpc, allowPrivateWebhooks: false, signal: run.signal };
    try {
      await this.#write(gateway, run, (selected, context) => recordsFromDatabase(context, selected, run));
    } finally {
      await feed.close();
    }
  }

  fromSource(source: LedgerSource, passphrase: string, run: ExportRun): Promise<void> {
    const network = new Network(passphrase);
    return this.#write(gatewayWithoutDatabase(network, run.signal), run, (selected) =>
      recordsFromSource(source, network, selected, run),
    );
  }

  async #write(
    gateway: Gateway,
    { out, log, signal, declaredSpecs }: ExportRun,
    read: (selected: Selected, context: Context) => AsyncIterable<unknown[]>,
  ): Promise<void> {
    const context = createContext({ ...gateway, declaredSpecs }, signal);
    const lines = new LineFormat(this.#shape, this.#encoding, context, log);
    // Held back, so that an export that is refused prints nothing.
    let { header } = this.#encoding;

    async function formatPatiently(records: unknown[]): Promise<string> {
      for (let warned = false; ; warned = true) {
        try {
          return await lines.format(records);
        } catch (error) {
          if (!mayPass(error)) throw error;
          if (!warned) log.warn(`Waiting to go on: ${(error as Error).message}`);
          await pause(RETRY_MS, signal);
        }
      }
    }

    for await (const records of read(await select(this.#shape.kind, this.#filter, context), context)) {
      const text = header + (await formatPatiently(records));
      header = '';
      signal.throwIfAborted();
      if (text && !out.write(text)) await once(out, 'drain', { signal });
    }
    if (header) out.write(header);
    this.complete = !signal.aborted;
  }
}
