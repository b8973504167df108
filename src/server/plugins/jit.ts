import { BREAK, type DocumentNode, execute, type ExecutionArgs, type GraphQLSchema, visit } from 'graphql';
import { Compiler } from '../compiler.ts';
import type { OperationContext, Results, ServerPlugin } from '../context.ts';

const compilers = new WeakMap<GraphQLSchema, Compiler>();

/** Runs the context's operation compiled if it has been repeated often enough, and otherwise with `interpret`. */
export function executeCompiled<Interpreted>(
  args: ExecutionArgs,
  interpret: (args: ExecutionArgs) => Interpreted,
): Interpreted | ReturnType<typeof execute> {
  const { schema, rootValue, contextValue, variableValues } = args;
  const { document, operation, variables, coerced } = (contextValue as OperationContext).prepared;
  // A plugin has put something else in its place.
  if (args.document !== document || (variableValues ?? variables) !== variables) return interpret(args);
  // Compiled code does not refuse a null that overrides a default where a value is required.
  if (
    operation.variableDefinitions?.some(
      ({ variable, defaultValue }) => defaultValue && coerced[variable.name.value] === null,
    )
  )
    return interpret(args);
  let compiler = compilers.get(schema);
  if (!compiler) compilers.set(schema, (compiler = new Compiler(schema)));
  const compiled = compiler.find(document, operation);
  return compiled ? compiled(rootValue, contextValue, coerced) : interpret(args);
}

export function useJit(): ServerPlugin {
  return {
    onExecute({ executeFn, setExecuteFn, context }) {
      // graphql-js passes over @defer and @stream, which gives a whole answer to a client that cannot take parts.
      const interpret = (args: ExecutionArgs): Results | Promise<Results> =>
        !takesParts(context) && isIncremental(args.document) ? execute(args) : (executeFn(args) as Results);
      setExecuteFn((args) => executeCompiled(args, interpret));
    },
  };
}

function takesParts({ call, request }: OperationContext): boolean {
  return !call.batched && /multipart\/mixed|text\/event-stream/i.test(request.headers.get('accept') ?? '');
}

function isIncremental(document: DocumentNode): boolean {
  let found = false;
  visit(document, {
    Directive({ name }) {
      found = name.value === 'defer' || name.value === 'stream';
      return found ? BREAK : false;
    },
  });
  return found;
}
