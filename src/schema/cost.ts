// Prices an operation before it runs. One unit is about one field of one row.
import {
  type DocumentNode,
  type FieldNode,
  type FragmentDefinitionNode,
  getArgumentValues,
  getNamedType,
  getNullableType,
  getOperationAST,
  getVariableValues,
  type GraphQLCompositeType,
  type GraphQLField,
  GraphQLObjectType,
  type GraphQLSchema,
  isListType,
  Kind,
  type OperationDefinitionNode,
  SchemaMetaFieldDef,
  type SelectionSetNode,
  TypeMetaFieldDef,
  valueFromAST,
  valueFromASTUntyped,
} from 'graphql';
import { DEFAULT_PAGE_SIZE, MAX_PAGE_SIZE } from '../resolvers/paging.ts';
import { RequestError } from '../runtime/request-error.ts';
import { DEFAULT_MAX_COST } from './context.ts';

/** A list that reads the database. */
export const READ_COST = 200;
/** Each value in a list of a filter is one more walk of an index, or one more test of each record. */
const FILTER_VALUE_COST = 10;
/** Text counts as one more value for each so many characters. No address or asset is as long. */
const CHARACTERS_PER_VALUE = 100;
/** A webhook's filter is its `on`. */
const FILTER_ARGUMENTS = ['filter', 'on'];
/** The rows of a list that is part of a record in hand, such as a transaction's operations. */
const TYPICAL_ROWS = 3;
/** A field of its parent's own type is a branch of a tree, and most branches are absent. */
const TYPICAL_BRANCHES = 0.5;
const INTROSPECTION_ROWS: Record<string, number> = { fields: 12, args: 0.5, interfaces: 0.5 };

type Arguments = Record<string, unknown>;
type AnyField = GraphQLField<unknown, unknown>;

declare module 'graphql' {
  interface GraphQLFieldExtensions<_TSource, _TContext, _TArgs> extends Pricing<_TArgs> {}
}

/** What a field may set in its `extensions`. Both see its arguments as its resolver does. */
interface Pricing<Given = Arguments> {
  /** The work of resolving the field once. */
  cost?(args: Given): number;
  /** How many times its selection is answered. */
  listSize?(args: Given): number;
}

interface Price {
  /** Paid for an object of any type. */
  common: number;
  /** Paid by a connection or a batch for each of its records. */
  perRow: number;
  /** Paid only for an object of one type. */
  byType: Map<string, number> | null;
}

export interface CostOptions {
  operationName?: string | null;
  /** As the client sent them. */
  variables?: Arguments | null;
  /** The same variables, if they have been coerced already. */
  coerced?: Arguments;
  limit?: number;
}

/** The cost of a valid document's operation; for a subscription, of one full batch. It throws if over the limit. */
export function checkCost(
  schema: GraphQLSchema,
  document: DocumentNode,
  { operationName, variables, coerced, limit = DEFAULT_MAX_COST }: CostOptions = {},
): number {
  const operation = getOperationAST(document, operationName);
  const root = operation && schema.getRootType(operation.operation);
  if (!root) throw new RequestError('BAD_USER_INPUT', 'The document has no such operation.');
  const estimate = new Estimate(schema, document, operation, variables ?? {}, coerced);
  const cost = Math.ceil(estimate.ofSelections(root, operation.selectionSet).common);
  if (cost <= limit) return cost;
  throw new RequestError(
    'LIMIT_EXCEEDED',
    `This operation costs ${cost}, and the limit is ${limit}. Ask for smaller pages or fewer nested lists.`,
    { cost, limit },
  );
}

/** Whether a field holds the records of a connection or a batch. */
export function holdsRows({ name }: AnyField): boolean {
  return name === 'nodes' || name === 'edges';
}

export function fragmentsOf({ definitions }: DocumentNode): Map<string, FragmentDefinitionNode> {
  const fragments = definitions.filter((node) => node.kind === Kind.FRAGMENT_DEFINITION);
  return new Map(fragments.map((node) => [node.name.value, node]));
}

/** The work of resolving a field once, beyond the unit that every field costs. Null if there is none. */
export function workOf(parent: GraphQLCompositeType, field: AnyField): ((args: Arguments) => number) | null {
  const pricing = field.extensions as Pricing;
  if (pricing.cost) return (args) => pricing.cost!(args);
  return field.args.some(({ name }) => name === 'first') && !isInHand(parent) ? () => READ_COST : null;
}

/** Prisma loads nested relations whole, before any of their rows can be counted, so each is priced as a full page. */
function isListRelation({ extensions }: AnyField): boolean {
  return (extensions.pothosPrismaRelationField as { isList: boolean } | undefined)?.isList ?? false;
}

function isInHand(type: GraphQLCompositeType): boolean {
  if (type.name === 'Transaction' || type.name === 'Operation') return true;
  return 'getInterfaces' in type && type.getInterfaces().some(({ name }) => name === 'Operation');
}

function fieldOf(parent: GraphQLCompositeType, name: string): AnyField {
  if (name === '__schema') return SchemaMetaFieldDef;
  return name === '__type' ? TypeMetaFieldDef : ((parent as GraphQLObjectType).getFields()[name] as AnyField);
}

function add(price: Price, type: string, cost: number): void {
  (price.byType ??= new Map()).set(type, (price.byType.get(type) ?? 0) + cost);
}

/** The prices that no variable bears on, for as long as their document is cached. */
const fixedPrices = new WeakMap<SelectionSetNode, Price>();

class Estimate {
  readonly #schema: GraphQLSchema;
  readonly #operation: OperationDefinitionNode;
  readonly #given: Arguments;
  readonly #fragments: Map<string, FragmentDefinitionNode>;
  /** Each fragment is priced once, however often it is spread. */
  readonly #prices = new Map<SelectionSetNode, Price>();
  /** Likewise each variable. */
  readonly #listedIn = new Map<object, number>();
  #uncoerced: Arguments | undefined;
  #variables: Arguments | undefined;
  #variableReads = 0;

  constructor(
    schema: GraphQLSchema,
    document: DocumentNode,
    operation: OperationDefinitionNode,
    variables: Arguments,
    coerced: Arguments | undefined,
  ) {
    this.#schema = schema;
    this.#operation = operation;
    this.#given = variables;
    this.#variables = coerced;
    this.#fragments = fragmentsOf(document);
  }

  ofSelections(parent: GraphQLCompositeType, node: SelectionSetNode): Price {
    const fixed = fixedPrices.get(node);
    if (fixed) return fixed;
    const readsBefore = this.#variableReads;
    const price = this.#prices.get(node) ?? this.#sum(parent, node);
    if (this.#variableReads === readsBefore && !this.#prices.has(node)) {
      fixedPrices.set(node, price);
    } else {
      // What holds this selection depends on the variables too, also where its price was already known.
      this.#variableReads++;
      this.#prices.set(node, price);
    }
    return price;
  }

  #sum(parent: GraphQLCompositeType, { selections }: SelectionSetNode): Price {
    const price: Price = { common: 0, perRow: 0, byType: null };
    for (const selection of selections) {
      if (selection.kind === Kind.FIELD) {
        this.#addField(price, parent, selection);
        continue;
      }
      const { typeCondition, selectionSet } =
        selection.kind === Kind.INLINE_FRAGMENT ? selection : this.#fragments.get(selection.name.value)!;
      const type = typeCondition
        ? (this.#schema.getType(typeCondition.name.value) as GraphQLCompositeType)
        : parent;
      const inner = this.ofSelections(type, selectionSet);
      price.perRow += inner.perRow;
      if (parent instanceof GraphQLObjectType) {
        price.common += inner.common + (inner.byType?.get(parent.name) ?? 0);
      } else if (type instanceof GraphQLObjectType) {
        add(price, type.name, inner.common);
      } else {
        price.common += inner.common;
        for (const [name, cost] of inner.byType ?? []) add(price, name, cost);
      }
    }
    return price;
  }

  #addField(price: Price, parent: GraphQLCompositeType, node: FieldNode): void {
    // A long alias is repeated in every row.
    price.common += 1 + Math.floor((node.alias?.value.length ?? 0) / CHARACTERS_PER_VALUE);
    if (node.name.value === '__typename') return;
    const field = fieldOf(parent, node.name.value);
    const pricing = field.extensions as Pricing;
    const paged = field.args.some(({ name }) => name === 'first');
    const inHand = paged && isInHand(parent);
    if (pricing.cost) price.common += this.#ask(field, node, (args) => pricing.cost!(args));
    else if (paged && !inHand) price.common += READ_COST;
    price.common += FILTER_VALUE_COST * this.#filterValues(field, node);
    if (!node.selectionSet) return;

    const type = getNamedType(field.type) as GraphQLCompositeType;
    const { common, perRow, byType } = this.ofSelections(type, node.selectionSet);
    const each = common + Math.max(0, ...(byType?.values() ?? []));
    if (holdsRows(field)) {
      price.perRow += each;
      return;
    }
    let size: number | null = null;
    if (pricing.listSize) size = this.#ask(field, node, (args) => pricing.listSize!(args));
    else if (paged) size = Math.min(this.#pageSize(field, node), inHand ? TYPICAL_ROWS : MAX_PAGE_SIZE);
    else if (isListRelation(field)) size = MAX_PAGE_SIZE;

    const isList = isListType(getNullableType(field.type));
    if (perRow > 0) price.common += each + perRow * (size ?? MAX_PAGE_SIZE);
    else if (paged && !isList) price.common += each;
    else if (size !== null) price.common += each * size;
    else if (type === parent) price.common += each * TYPICAL_BRANCHES;
    else price.common += each * (isList ? this.#typicalRows(parent, field) : 1);
  }

  /** As its resolver gets it, where one piece of plain JSON has become every contract value that it could be. */
  #filterValues(field: AnyField, node: FieldNode): number {
    const filter = node.arguments?.find(({ name }) => FILTER_ARGUMENTS.includes(name.value));
    if (!filter) return 0;
    const { type } = field.args.find(({ name }) => name === filter.name.value)!;
    return this.#listed(
      valueFromAST(filter.value, type, this.#coercedVariables()) ??
        valueFromASTUntyped(filter.value, this.#variablesWithDefaults()),
    );
  }

  #listed(value: unknown): number {
    if (typeof value === 'string' || value instanceof Uint8Array)
      return Math.floor(value.length / CHARACTERS_PER_VALUE);
    if (typeof value !== 'object' || value === null) return 0;
    let count = this.#listedIn.get(value);
    if (count === undefined) {
      count = Array.isArray(value) ? value.length : 0;
      for (const inner of Object.values(value)) count += this.#listed(inner);
      this.#listedIn.set(value, count);
    }
    return count;
  }

  #variablesWithDefaults(): Arguments {
    this.#variableReads++;
    return (this.#uncoerced ??= {
      ...Object.fromEntries(
        (this.#operation.variableDefinitions ?? []).map(({ variable, defaultValue }) => [
          variable.name.value,
          defaultValue && valueFromASTUntyped(defaultValue),
        ]),
      ),
      ...this.#given,
    });
  }

  #typicalRows(parent: GraphQLCompositeType, { name }: AnyField): number {
    if (!parent.name.startsWith('__')) return TYPICAL_ROWS;
    return name === 'types' ? Object.keys(this.#schema.getTypeMap()).length : (INTROSPECTION_ROWS[name] ?? 1);
  }

  #pageSize(field: AnyField, node: FieldNode): number {
    const sizeOf = (argument: string): unknown => {
      const given = node.arguments?.find(({ name }) => name.value === argument)?.value;
      return given && valueFromASTUntyped(given, this.#variablesWithDefaults());
    };
    const usual = field.args.find(({ name }) => name === 'first')?.defaultValue ?? DEFAULT_PAGE_SIZE;
    return Math.max(Number(sizeOf('last') ?? sizeOf('first') ?? usual), 0) || 0;
  }

  /** Arguments that cannot be read cost nothing, since the field then fails before it does any work. */
  #ask(field: AnyField, node: FieldNode, measure: (args: Arguments) => number): number {
    let args: Arguments;
    try {
      args = getArgumentValues(field, node, this.#coercedVariables());
    } catch {
      return 0;
    }
    return Math.max(measure(args), 0);
  }

  #coercedVariables(): Arguments {
    this.#variableReads++;
    const definitions = this.#operation.variableDefinitions ?? [];
    return (this.#variables ??=
      getVariableValues(this.#schema, definitions, this.#given, { maxErrors: 1 }).coerced ?? {});
  }
}
