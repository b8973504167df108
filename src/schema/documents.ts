// Reads a client's document within limits, be it an operation or a webhook's selection.
import {
  type DocumentNode,
  type GraphQLError,
  type GraphQLSchema,
  Kind,
  parse,
  type SelectionNode,
  type SelectionSetNode,
  type Source,
  specifiedRules,
  validate,
  type ValidationRule,
} from 'graphql';
import { RequestError } from '../runtime/request-error.ts';
import { fragmentsOf } from './cost.ts';

export interface DocumentLimits {
  maxTokens: number;
  maxDepth: number;
  maxAliases: number;
}

const MAX_VALIDATION_ERRORS = 10;
/** Their time grows faster than a document's length, so they come after its shape is checked. */
const SLOW_RULES = /^(OverlappingFieldsCanBeMerged|MaxIntrospectionDepth|SingleFieldSubscriptions)Rule$/;
/** Validation compares every two selections that are answered under one name. */
const MAX_MERGES = 50_000;
/** It prints the arguments of both to compare them, which for so many characters takes as long as the rest. */
const CHARACTERS_PER_MERGE = 4;
const SELECTIONS_PER_TOKEN = 5;

export function parseDocument(
  source: string | Source,
  { maxTokens, maxDepth }: DocumentLimits,
): DocumentNode {
  try {
    return parse(source, { maxTokens });
  } catch (error) {
    if (error instanceof RangeError) throw overLimit('The document is nested too deeply.', maxDepth);
    if ((error as Error).message.endsWith('tokens. Parsing aborted.'))
      throw overLimit(`The document has more than ${maxTokens} tokens.`, maxTokens);
    throw error;
  }
}

/** Returns what does not fit the schema, and throws for what is over a limit. */
export function validateDocument(
  schema: GraphQLSchema,
  document: DocumentNode,
  limits: DocumentLimits,
  rules: readonly ValidationRule[] = specifiedRules,
): readonly GraphQLError[] {
  const check = (slow: boolean): readonly GraphQLError[] =>
    validate(
      schema,
      document,
      rules.filter(({ name }) => SLOW_RULES.test(name) === slow),
      { maxErrors: MAX_VALIDATION_ERRORS },
    );
  try {
    const errors = check(false);
    if (errors.length > 0) return errors;
    checkShape(document, limits);
    return check(true);
  } catch (error) {
    throw error instanceof RangeError
      ? overLimit('The document is nested too deeply.', limits.maxDepth)
      : error;
  }
}

function overLimit(message: string, limit: number): RequestError {
  return new RequestError('LIMIT_EXCEEDED', message, { limit });
}

/** A place in the answer, and the selections that meet there. */
interface Place {
  selections: Set<SelectionNode>;
  /** The length of all their arguments. */
  characters: number;
  inner: Map<string, Place>;
}

function emptyPlace(): Place {
  return { selections: new Set(), characters: 0, inner: new Map() };
}

function lengthOfArguments(selection: SelectionNode): number {
  const given = selection.kind === Kind.FIELD ? (selection.arguments ?? []) : [];
  return given.reduce((sum, { loc }) => sum + loc!.end - loc!.start, 0);
}

/** Walks the document with its fragments spread, which must all exist and have no cycle. */
function checkShape(document: DocumentNode, { maxDepth, maxAliases, maxTokens }: DocumentLimits): void {
  const fragments = fragmentsOf(document);
  const maxSelections = SELECTIONS_PER_TOKEN * maxTokens;
  let walked = 0;
  let aliases = 0;
  let merges = 0;

  function enter({ inner }: Place, name: string, selection: SelectionNode): Place {
    let place = inner.get(name);
    if (!place) inner.set(name, (place = emptyPlace()));
    if (place.selections.has(selection)) return place;
    const others = place.selections.size;
    const characters = lengthOfArguments(selection);
    merges += others + (others * characters + place.characters) / CHARACTERS_PER_MERGE;
    if (merges > MAX_MERGES) throw overLimit('The document repeats the same fields too often.', MAX_MERGES);
    place.selections.add(selection);
    place.characters += characters;
    return place;
  }

  function walk({ selections }: SelectionSetNode, place: Place, depth: number, nesting: number): void {
    if (Math.max(depth, nesting) > maxDepth)
      throw overLimit(`Fields or fragments are nested more than ${maxDepth} deep.`, maxDepth);
    for (const selection of selections) {
      if (++walked > maxSelections)
        throw overLimit(
          `With its fragments spread, the document has over ${maxSelections} fields.`,
          maxSelections,
        );
      if (selection.kind === Kind.FIELD) {
        if (selection.alias && ++aliases > maxAliases)
          throw overLimit(`The operation has more than ${maxAliases} aliases.`, maxAliases);
        const inner = enter(place, (selection.alias ?? selection.name).value, selection);
        if (selection.selectionSet) walk(selection.selectionSet, inner, depth + 1, 0);
      } else {
        enter(place, '...', selection);
        const fragment =
          selection.kind === Kind.INLINE_FRAGMENT ? selection : fragments.get(selection.name.value)!;
        walk(fragment.selectionSet, place, depth, nesting + 1);
      }
    }
  }

  for (const definition of document.definitions) {
    if (definition.kind !== Kind.OPERATION_DEFINITION) continue;
    aliases = 0;
    walk(definition.selectionSet, emptyPlace(), 1, 0);
  }
}
