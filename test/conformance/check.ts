import type { GraphqlClient, Loose } from '../support/graphql-client.ts';

export interface Case {
  name: string;
  folder: string;
  passphrase: string;
  to: number;
  from?: number;
  source?: string;
  archive?: string;
}

export interface Run {
  case: Case;
  /** The reference answers. A key is absent where nothing was recorded. */
  expected: Record<string, Loose>;
  sextant: GraphqlClient;
  /** Counts one record of a kind, with what differs in it: nothing, if it agrees. */
  record(kind: string, id: string, differences: string[]): void;
  /** Counts one use of a deliberate difference. Its name must be in docs/conformance.md, with its reason. */
  rule(name: string): void;
}

export interface Check {
  /** The keys of the reference answers that it compares. A key that no check has is a difference. */
  covers: string[];
  run(run: Run): Promise<void>;
}

/** A difference for each field that a check has not taken out of a record. */
export function unknownFields(rest: object) {
  return Object.keys(rest).map((name) => `${name} is a field that is not known here`);
}

/** Compares two lists of records by id, and their order. */
export function compareLists(
  run: Run,
  kind: string,
  { theirs, ours, idOf }: { theirs: Loose[]; ours: Loose[]; idOf: (record: Loose) => string },
  differ: (theirs: Loose, ours: Loose) => string[],
) {
  const wanted = new Set(theirs.map(idOf));
  const shared = ours.filter(({ id }) => wanted.has(id));
  const byId = new Map(shared.map((node) => [node.id, node]));
  let place = 0;
  for (const record of theirs) {
    const id = idOf(record);
    const node = byId.get(id);
    const misplaced = node && shared[place++] !== node ? ['is out of order'] : [];
    run.record(kind, id, node ? [...misplaced, ...differ(record, node)] : ['is missing']);
  }
  for (const { id } of ours) if (!wanted.has(id)) run.record(kind, id, ['is not in the reference']);
  if (shared.length > byId.size) run.record(kind, 'the list', ['has a record twice']);
}
