import {
  type DocumentNode,
  execute,
  type ExecutionResult,
  type GraphQLSchema,
  isObjectType,
  type OperationDefinitionNode,
} from 'graphql';
import type { Logger } from 'pino';
import type { Context } from '../schema/context.ts';
import { holdsRows } from '../schema/cost.ts';
import { Compiler } from './compiler.ts';
import { type ClientError, maskErrors, overLimit } from './errors.ts';

/** An operation that has passed every check. */
export interface Prepared {
  document: DocumentNode;
  operation: OperationDefinitionNode;
  /** As the client sent them. */
  variables: Record<string, unknown>;
  coerced: Record<string, unknown>;
}

export interface Result {
  data?: Record<string, unknown> | null;
  errors?: ClientError[];
}

interface Metered extends Context {
  rowsLeft?: number;
}

/** Runs a query or a mutation, or a subscription's selection on one of its events. */
export class Executor {
  readonly #schema: GraphQLSchema;
  readonly #maxRows: number;
  readonly #log: Logger;
  readonly #compiler: Compiler;

  constructor(schema: GraphQLSchema, maxRows: number, log: Logger) {
    this.#schema = schema;
    this.#maxRows = maxRows;
    this.#log = log;
    this.#compiler = new Compiler(schema);
    meterRows(schema, maxRows);
  }

  /** It never rejects. */
  async run(prepared: Prepared, context: Context, event?: unknown): Promise<Result> {
    try {
      const { data, errors } = await this.#execute(prepared, { ...context, rowsLeft: this.#maxRows }, event);
      return errors ? { errors: maskErrors(errors, this.#log), data } : { data };
    } catch (error) {
      return { errors: maskErrors([error], this.#log), data: null };
    }
  }

  #execute(
    { document, operation, variables, coerced }: Prepared,
    context: Metered,
    event: unknown,
  ): ExecutionResult | Promise<ExecutionResult> {
    // Only graphql-js refuses a null that overrides a default where a value is required.
    const nullsDefault = operation.variableDefinitions?.some(
      ({ variable, defaultValue }) => defaultValue && coerced[variable.name.value] === null,
    );
    const compiled = nullsDefault ? null : this.#compiler.find(document, operation);
    if (compiled) return compiled(event, context, coerced);
    return execute({
      schema: this.#schema,
      document,
      operationName: operation.name?.value,
      variableValues: variables,
      contextValue: context,
      rootValue: event,
    });
  }
}

/** The cost takes a transaction to have a few operations. This stops a query that seeks out those with a hundred. */
function meterRows(schema: GraphQLSchema, maxRows: number): void {
  const fields = Object.values(schema.getTypeMap())
    .filter(isObjectType)
    .flatMap((type) => Object.values(type.getFields()))
    .filter(holdsRows);
  // One error serves every page that is refused, of which there can be thousands.
  const tooMany = overLimit(
    `The answer would hold more than ${maxRows} records. Ask for smaller pages.`,
    maxRows,
  );
  for (const field of fields) {
    const { resolve } = field;
    if (!resolve) continue;
    field.resolve = (page: { nodes?: unknown[] }, args, context: Metered, info) => {
      if (context.rowsLeft !== undefined && (context.rowsLeft -= page.nodes?.length ?? 0) < 0) throw tooMany;
      return resolve(page, args, context, info);
    };
  }
}
