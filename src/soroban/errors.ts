import type { SpecType } from './spec-type.ts';
import { findCase, findEveryNamed, type Named, remembered, type Spec } from './spec.ts';

const casesByCode = remembered((spec: Spec) =>
  Map.groupBy(
    spec.errors.flatMap(({ cases }) => cases),
    ({ value }) => value,
  ),
);

function agreed(cases: Named[]): Named | null {
  return cases.every(({ name }) => name === cases[0]!.name) ? (cases[0] ?? null) : null;
}

const agreedInSpec = remembered(agreed);

/**
 * The name of a contract error's code. A spec may give one code several names: `declared`, the type as which the
 * error was returned or stored, then decides. Null when unknown or still ambiguous.
 */
export function nameError(spec: Spec, code: number, declared: SpecType | null = null): Named | null {
  const type = declared?.kind === 'result' ? declared.error : declared;
  // The Rust SDK declares a contract's own enum `Error` as the built-in type, so look for either by name.
  // Libraries bring enums of that name too.
  const definitions = type ? findEveryNamed(spec.errors, type.name) : [];
  const ofType = definitions.flatMap((definition) => findCase(definition, code) ?? []);
  if (ofType.length > 0) return agreed(ofType);
  const candidates = casesByCode(spec).get(code);
  return candidates ? agreedInSpec(candidates) : null;
}
