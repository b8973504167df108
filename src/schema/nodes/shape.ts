// Turns records into JSON by answering a subscription's document, so a node is the same wherever it is sent.
import {
  type DocumentNode,
  execute,
  type ExecutionResult,
  type FieldNode,
  GraphQLError,
  type GraphQLInterfaceType,
  type GraphQLSchema,
  Kind,
  type OperationDefinitionNode,
  parse,
  print,
  type SelectionNode,
  type SelectionSetNode,
  visit,
} from 'graphql';
import { RequestError } from '../../runtime/request-error.ts';
import type { Json } from '../../stellar/scval.ts';
import { databaseErrorCode, isTransient } from '../../store/database.ts';
import { AnswerBudget } from '../answer-budget.ts';
import type { Context } from '../context.ts';
import { checkCost } from '../cost.ts';
import { parseDocument, validateDocument } from '../documents.ts';
import { listOf } from './filters.ts';
import { defaultShape, type NodeKind } from './kinds.ts';

export type ShapedNode = { [field: string]: Json };

const MOST_CHARACTERS = 16_000;
/** Ten levels, below the two of `KIND { nodes }`. */
const SELECTION_LIMITS = { maxTokens: 1500, maxDepth: 12, maxAliases: 1500 };

export class Shape {
  readonly schema: GraphQLSchema;
  readonly kind: NodeKind;
  readonly selectionSet: SelectionSetNode;
  /** `subscription { KIND { nodes SELECTION } }` */
  readonly document: DocumentNode;
  readonly #isDefault: boolean;

  /** A null selection is the kind's default. Any other is a user's, and is checked. */
  constructor(schema: GraphQLSchema, kind: NodeKind, selection: string | null) {
    this.schema = schema;
    this.kind = kind;
    this.#isDefault = selection === null;
    this.selectionSet = selection === null ? defaultSelection(schema, kind) : parseSelection(selection);
    // Grafted as a tree: pasted as text, a selection could close its braces and go on outside them.
    this.document = visit(parse(`subscription { ${kind} { nodes } }`), {
      Field: { leave: (node) => (node.selectionSet ? node : { ...node, selectionSet: this.selectionSet }) },
    });
    const [error] =
      selection === null ? [] : checked(() => validateDocument(schema, this.document, SELECTION_LIMITS));
    if (error) refuse(error.message);
  }

  get text(): string {
    return print(this.selectionSet);
  }

  checkCost(limit: number | undefined): void {
    checkCost(this.schema, this.document, { limit });
  }

  /** Throws the first field's error, so that no node goes out with a null in place of a value. */
  async apply(records: readonly unknown[], context: Context): Promise<ShapedNode[]> {
    if (records.length === 0) return [];
    const { schema, document } = this;
    const limits = this.#isDefault ? undefined : context.gateway.limits;
    const budget = limits && new AnswerBudget(limits);
    const running = execute({
      schema,
      document,
      rootValue: { nodes: records },
      contextValue: { ...context, budget },
    });
    const result = await (budget ? Promise.race([budget.exhausted, running]) : running);
    const [error] = result.errors ?? [];
    if (error) throw error.originalError ?? error;
    return this.nodesOf(result);
  }

  nodesOf({ data }: ExecutionResult): ShapedNode[] {
    return (data![this.kind] as { nodes: ShapedNode[] }).nodes;
  }
}

const PASSING_CODES = ['UNAVAILABLE', 'RPC_UNAVAILABLE', 'TIMEOUT', 'RATE_LIMITED'];
/** PostgreSQL is out of disk or memory, or has been made read-only. */
const SERVER_TROUBLE = /^(53\w{3}|25006)$/;

/** Whether reading and shaping the same records may succeed later. */
export function mayPass(error: unknown): boolean {
  if (error instanceof RequestError) return PASSING_CODES.includes(error.extensions.code);
  return isTransient(error) || SERVER_TROUBLE.test(databaseErrorCode(error));
}

function refuse(problem: string): never {
  throw new RequestError('BAD_USER_INPUT', `The selection is wrong: ${problem}`);
}

function checked<T>(read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (error instanceof GraphQLError || error instanceof RequestError) refuse(error.message);
    throw error;
  }
}

function parseSelection(text: string): SelectionSetNode {
  if (text.length > MOST_CHARACTERS) refuse(`it is longer than ${MOST_CHARACTERS} characters.`);
  if (text.includes('\0')) refuse('it holds a NUL character.');
  const braced = /^\s*(#.*\n\s*)*\{/.test(text.replaceAll('\r', '\n')) ? text : `{${text}\n}`;
  const document = checked(() => parseDocument(braced, SELECTION_LIMITS));
  if (document.definitions.length > 1)
    refuse('it must be one set of fields, such as `{ id }`. Write fragments inline, as `... on Type { … }`.');
  const { selectionSet } = document.definitions[0] as OperationDefinitionNode;
  return selectionSet;
}

function defaultSelection(schema: GraphQLSchema, kind: NodeKind): SelectionSetNode {
  const { fields, variantFields } = defaultShape(kind);
  const common = parseSelection(fields);
  if (!variantFields) return common;
  const offered = parseSelection(variantFields).selections as FieldNode[];
  const variants = schema.getPossibleTypes(schema.getType(listOf(kind).node.name) as GraphQLInterfaceType);
  const fragments = variants.flatMap((variant): SelectionNode[] => {
    const selections = offered.filter(({ name }) => name.value in variant.getFields());
    if (selections.length === 0) return [];
    return [
      {
        kind: Kind.INLINE_FRAGMENT,
        typeCondition: { kind: Kind.NAMED_TYPE, name: { kind: Kind.NAME, value: variant.name } },
        selectionSet: { kind: Kind.SELECTION_SET, selections },
      },
    ];
  });
  return { ...common, selections: [...common.selections, ...fragments] };
}
