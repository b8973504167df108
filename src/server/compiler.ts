// Compiles a repeated operation with graphql-jit, where that gives what graphql-js would.
import {
  BREAK,
  type DocumentNode,
  type ExecutionResult,
  getNamedType,
  getNullableType,
  type GraphQLNamedType,
  type GraphQLObjectType,
  type GraphQLSchema,
  isAbstractType,
  isInputObjectType,
  isListType,
  Kind,
  type OperationDefinitionNode,
  parseType,
  type SelectionSetNode,
  TypeInfo,
  visit,
  visitWithTypeInfo,
} from 'graphql';
import type * as Jit from 'graphql-jit';
import { LRUCache } from 'lru-cache';
import { fragmentsOf } from '../schema/cost.ts';
import { holdsVariable } from '../schema/literals.ts';

/** It takes variables that are already coerced. */
export type Compiled = (
  root: unknown,
  context: unknown,
  variables: Record<string, unknown>,
) => ExecutionResult | Promise<ExecutionResult>;

/** Code is written out for each field of each type that an interface may turn out to be. */
const MAX_FIELDS = 5000;
const CACHED_FIELDS = 50_000;
/** Compiling this many fields takes about as long as an interpreted run, so no client can make it the main work. */
const FIELDS_PER_RUN = 20;
const LEAST_RUNS = 3;
/** The scalar that takes any value as it is. */
const ANYTHING = parseType('JSON');

interface Candidate {
  runs: number;
  /** Infinity if it cannot be compiled. */
  fields?: number;
}

export class Compiler {
  readonly #schema: GraphQLSchema;
  readonly #candidates = new WeakMap<OperationDefinitionNode, Candidate>();
  readonly #compiled = new LRUCache<OperationDefinitionNode, Compiled>({ max: 1000, maxSize: CACHED_FIELDS });
  #jit: typeof Jit | undefined;

  constructor(schema: GraphQLSchema) {
    this.#schema = schema;
  }

  /** Counts a run of the operation. Null means that this one is to be interpreted. */
  find(document: DocumentNode, operation: OperationDefinitionNode): Compiled | null {
    const known = this.#compiled.get(operation);
    if (known) return known;
    const candidate = this.#candidates.get(operation) ?? { runs: 0 };
    this.#candidates.set(operation, candidate);
    if (++candidate.runs < LEAST_RUNS) return null;
    candidate.fields ??= isCompilable(this.#schema, document, operation)
      ? countFields(this.#schema, document, operation)
      : Infinity;
    if (candidate.runs < candidate.fields / FIELDS_PER_RUN) return null;
    if (!this.#jit) {
      void import('graphql-jit').then((jit) => (this.#jit = jit));
      return null;
    }

    const result = this.#jit.compileQuery(this.#schema, withoutCoercion(document, operation));
    if (!this.#jit.isCompiledQuery(result)) {
      candidate.fields = Infinity;
      return null;
    }
    candidate.runs = 0;
    const compiled = result.query as Compiled;
    this.#compiled.set(operation, compiled, { size: candidate.fields });
    return compiled;
  }
}

/** The operation alone, with variables of a type that leaves their values as graphql-js coerced them. */
function withoutCoercion(document: DocumentNode, operation: OperationDefinitionNode): DocumentNode {
  const variableDefinitions = operation.variableDefinitions?.map((definition) => ({
    ...definition,
    type: ANYTHING,
    defaultValue: undefined,
  }));
  return {
    ...document,
    definitions: [{ ...operation, variableDefinitions }, ...fragmentsOf(document).values()],
  };
}

/**
 * graphql-jit does not fill in a variable inside a scalar's literal, nor wrap in a list an object that holds
 * one, and it writes aliases as property names. Directives and introspection are left to graphql-js too.
 */
function isCompilable(
  schema: GraphQLSchema,
  document: DocumentNode,
  operation: OperationDefinitionNode,
): boolean {
  const types = new TypeInfo(schema);
  let compilable = operation.operation !== 'mutation';
  const refuse = (): unknown => ((compilable = false), BREAK);
  visit(
    document,
    visitWithTypeInfo(types, {
      Directive: refuse,
      Field: ({ alias, name }) =>
        /^__(?!typename$)/.test((alias ?? name).value) || /^__(schema|type)$/.test(name.value)
          ? refuse()
          : undefined,
      ListValue: (node) =>
        isListType(getNullableType(types.getParentInputType())) || !holdsVariable(node)
          ? undefined
          : refuse(),
      ObjectValue: (node) =>
        isInputObjectType(getNullableType(types.getInputType())) || !holdsVariable(node)
          ? undefined
          : refuse(),
    }),
  );
  return compilable;
}

/** Infinity once it passes the most that is compiled. */
function countFields(
  schema: GraphQLSchema,
  document: DocumentNode,
  operation: OperationDefinitionNode,
): number {
  const fragments = fragmentsOf(document);
  let fields = 0;

  function count(named: GraphQLNamedType, selectionSet: SelectionSetNode): void {
    const types = isAbstractType(named) ? schema.getPossibleTypes(named) : [named as GraphQLObjectType];
    for (const type of types) countOn(type, selectionSet);
  }

  function countOn(type: GraphQLObjectType, { selections }: SelectionSetNode): void {
    fields++;
    for (const selection of selections) {
      if (fields > MAX_FIELDS) return;
      if (selection.kind === Kind.FIELD) {
        fields++;
        const inner = selection.selectionSet;
        if (inner) count(getNamedType(type.getFields()[selection.name.value]!.type), inner);
        continue;
      }
      const fragment =
        selection.kind === Kind.INLINE_FRAGMENT ? selection : fragments.get(selection.name.value)!;
      const on = fragment.typeCondition ? schema.getType(fragment.typeCondition.name.value) : type;
      if (on === type || (isAbstractType(on) && schema.isSubType(on, type)))
        countOn(type, fragment.selectionSet);
    }
  }

  count(schema.getRootType(operation.operation)!, operation.selectionSet);
  return fields > MAX_FIELDS ? Infinity : fields;
}
