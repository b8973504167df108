// Terms are hashes of facet values, so the spelling of a kind in them is a stored format.

function remembering(spell: (kind: string) => string): (kind: string) => string {
  const spellings = new Map<string, string>();
  return (kind) => spellings.get(kind) ?? spellings.set(kind, spell(kind)).get(kind)!;
}

/** `ACCOUNT_CREDITED` is `account_credited`. */
export const kindFacet = remembering((kind) => kind.toLowerCase());

/** As in XDR: `ACCOUNT_MERGE` is `accountMerge`. */
export const operationTypeFacet = remembering((type) =>
  type.toLowerCase().replace(/_(.)/g, (_, letter: string) => letter.toUpperCase()),
);
