import { hash } from 'node:crypto';
import {
  type DocumentNode,
  GraphQLError,
  type GraphQLSchema,
  isValueNode,
  Kind,
  MaxIntrospectionDepthRule,
  OverlappingFieldsCanBeMergedRule,
  parse,
  SingleFieldSubscriptionsRule,
  Source,
  specifiedRules,
  validate,
  type ValidationRule,
  visit,
} from 'graphql';
import { LRUCache } from 'lru-cache';
import { holdsSecretKey } from '../stellar/secret-keys.ts';
import { badRequest, clientError, inputError, overLimit, Refusal, secretKeyRefusal } from './errors.ts';
import { checkListLength, isJsonObject, type Params } from './inputs.ts';
import type { Limits } from './limits.ts';
import { checkShape } from './shape.ts';

/** Characters of queries. A syntax tree takes some tens of times the memory of its text. */
const CACHE = { max: 2000, maxSize: 1_000_000 };
const PERSISTED = { max: 10_000, maxSize: 10_000_000 };
const MAX_VALIDATION_ERRORS = 10;

const SLOW_RULES = [
  OverlappingFieldsCanBeMergedRule,
  MaxIntrospectionDepthRule,
  SingleFieldSubscriptionsRule,
];
const QUICK_RULES = specifiedRules.filter((rule) => !SLOW_RULES.includes(rule));

/**
 * Turns requests into valid documents within the limits, and remembers them by their text and its hash. A
 * document's source keeps that hash as its name, and not the text.
 */
export class Documents {
  readonly #schema: GraphQLSchema;
  readonly #limits: Limits;
  readonly #valid = new LRUCache<string, DocumentNode>({
    ...CACHE,
    sizeCalculation: (_, text) => text.length,
  });
  readonly #persisted = new LRUCache<string, string>({
    ...PERSISTED,
    sizeCalculation: (text) => text.length,
  });

  constructor(schema: GraphQLSchema, limits: Limits) {
    this.#schema = schema;
    this.#limits = limits;
  }

  /** With Apollo's automatic persisted queries: a client sends a hash, and the text only once it is asked to. */
  find({ query, extensions }: Params): DocumentNode {
    const persisted = extensions?.persistedQuery ?? null;
    if (persisted === null) {
      if (typeof query !== 'string') throw badRequest('The request has no "query".');
      return this.#read(query);
    }
    if (!isJsonObject(persisted) || persisted.version !== 1 || typeof persisted.sha256Hash !== 'string')
      throw badRequest('"persistedQuery" must be { "version": 1, "sha256Hash": "…" }.');
    const digest = persisted.sha256Hash.toLowerCase();
    if (query && hash('sha256', query) !== digest)
      throw badRequest('"sha256Hash" is not the hash of the query.');
    const text = query || this.#persisted.get(digest);
    // Clients look for this very message, in a reply of status 200.
    if (!text) throw new Refusal([clientError('PERSISTED_QUERY_NOT_FOUND', 'PersistedQueryNotFound')], 200);
    const document = this.#read(text);
    if (query) this.#persisted.set(digest, query);
    return document;
  }

  #read(text: string): DocumentNode {
    let document = this.#valid.get(text);
    if (document) return document;
    try {
      document = this.#parse(text);
      this.#validate(document, QUICK_RULES);
      checkShape(document, this.#limits);
      this.#validate(document, SLOW_RULES);
    } catch (error) {
      const { maxDepth } = this.#limits;
      throw error instanceof RangeError ? overLimit('The document is nested too deeply.', maxDepth) : error;
    }
    this.#valid.set(text, document);
    return document;
  }

  #parse(text: string): DocumentNode {
    const { maxTokens } = this.#limits;
    const source = new Source(text, hash('sha256', text));
    let document: DocumentNode;
    try {
      document = parse(source, { maxTokens });
    } catch (error) {
      if (!(error instanceof GraphQLError)) throw error;
      if (error.message.endsWith('tokens. Parsing aborted.'))
        throw overLimit(`The document has more than ${maxTokens} tokens.`, maxTokens);
      throw new Refusal([inputError(error, 'GRAPHQL_PARSE_FAILED')]);
    }
    // graphql-js counts lines through the text for each node of each error. Ours are placed by their tokens.
    source.body = '';
    visit(document, {
      ListValue: ({ values }) => checkListLength(values.length, this.#limits),
      // Escapes hide a key from the search of the text.
      StringValue({ value }) {
        if (holdsSecretKey(value)) throw secretKeyRefusal();
      },
    });
    return document;
  }

  #validate(document: DocumentNode, rules: ValidationRule[]): void {
    const errors = validate(this.#schema, document, rules, { maxErrors: MAX_VALIDATION_ERRORS });
    if (errors.length === 0) return;
    throw new Refusal(
      errors.map((error) =>
        inputError(error, isAboutLiteral(error) ? 'BAD_USER_INPUT' : 'GRAPHQL_VALIDATION_FAILED'),
      ),
    );
  }
}

function isAboutLiteral({ nodes: [node] = [] }: GraphQLError): boolean {
  return !!node && node.kind !== Kind.VARIABLE && (isValueNode(node) || node.kind === Kind.OBJECT_FIELD);
}
