// Limits on a document's shape. They come before the validation rules whose time grows faster than its length.
import { type DocumentNode, Kind, type SelectionNode, type SelectionSetNode } from 'graphql';
import { fragmentsOf } from '../schema/cost.ts';
import { overLimit } from './errors.ts';
import type { Limits } from './limits.ts';

/** Validation compares every two selections that are answered under one name. */
const MAX_MERGES = 50_000;
/** It prints the arguments of both to compare them, which for so many characters takes as long as the rest. */
const CHARACTERS_PER_MERGE = 4;
const SELECTIONS_PER_TOKEN = 5;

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
export function checkShape(document: DocumentNode, { maxDepth, maxAliases, maxTokens }: Limits): void {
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
