import type { ExecutionResult, GraphQLError } from 'graphql';
import { type CompiledQuery, compileQuery, isCompiledQuery } from 'graphql-jit';
import type { Logger } from 'pino';
import { OperatorError } from '../runtime/operator-error.ts';
import type { Context } from '../schema/context.ts';
import type { NodeKind } from '../schema/nodes/kinds.ts';
import type { Shape, ShapedNode } from '../schema/nodes/shape.ts';
import { NoDatabaseError } from './no-database.ts';

/** Raised only if a field of a default shape is ever removed or changed. Adding one leaves it as it is. */
const VERSION = 1;

/** What every line of a kind begins with. */
export function lineHeader(kind: NodeKind): { _schema: string; _version: number } {
  return { _schema: `sextant.${kind}`, _version: VERSION };
}

/** How nodes are written. */
export interface Encoding {
  /** What comes before the first node. */
  header: string;
  encode(node: ShapedNode): string;
}

export function ndjson(kind: NodeKind): Encoding {
  const header = lineHeader(kind);
  return { header: '', encode: (node) => `${JSON.stringify({ ...header, ...node })}\n` };
}

/** Turns records into lines. The selection is compiled, which takes about a third less time than `Shape.apply`. */
export class LineFormat {
  readonly #shape: Shape;
  readonly #encoding: Encoding;
  readonly #compiled: CompiledQuery;
  readonly #context: Context;
  readonly #log: Logger;
  readonly #nulled = new Set<string>();

  constructor(shape: Shape, encoding: Encoding, context: Context, log: Logger) {
    const compiled = compileQuery(shape.schema, shape.document);
    if (!isCompiledQuery(compiled)) throw compiled.errors![0]!;
    this.#shape = shape;
    this.#encoding = encoding;
    this.#compiled = compiled;
    this.#context = context;
    this.#log = log;
  }

  async format(records: readonly unknown[]): Promise<string> {
    if (records.length === 0) return '';
    const result = await this.#compiled.query({ nodes: records }, this.#context, {});
    for (const error of result.errors ?? []) this.#tolerate(error, result);
    return this.#shape
      .nodesOf(result)
      .map((node) => this.#encoding.encode(node))
      .join('');
  }

  /** Without a database, a field that needs one may be null. It may not take its parent with it. */
  #tolerate(error: GraphQLError, { data }: ExecutionResult): void {
    if (!(error.originalError instanceof NoDatabaseError)) throw error.originalError ?? error;
    const path = error.path!;
    const field = path
      .slice(2)
      .filter((step) => typeof step === 'string')
      .join('.');
    const parent = path.slice(0, -1).reduce((value, step) => value?.[step] as typeof data, data);
    if (!parent) {
      throw new OperatorError(
        `The field ${field} needs a database. Leave it out of --select, or export without --source.`,
      );
    }
    if (!this.#nulled.has(field)) this.#log.warn(`The field ${field} is null wherever it needs a database.`);
    this.#nulled.add(field);
  }
}
