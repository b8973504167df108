import type { SpecType } from './spec-type.ts';
import { findCase, findNamed, type Named, remembered, type Spec } from './spec.ts';

const casesByCode = remembered((spec: Spec) =>
  Map.groupBy(
    spec.errors.flatMap(({ cases }) => cases),
    ({ value }) => value,
  ),
);
const agreedCase = remembered((cases: Named[]) =>
  cases.every(({ name }) => name === cases[0]!.name) ? cases[0]! : null,
);

/**
 * The name of a contract error's code. A spec may give one code several names: `declared`, the failed
 * function's output or the error's own type, then decides. Null when unknown or still ambiguous.
 */
export function nameError(spec: Spec, code: number, declared: SpecType | null = null): Named | null {
  const type = declared?.kind === 'result' ? declared.error : declared;
  // The Rust SDK declares a contract's own enum `Error` as the built-in type, so look for either by name.
  const definition = type && findNamed(spec.errors, type.name);
  const candidates = casesByCode(spec).get(code);
  return (definition && findCase(definition, code)) ?? (candidates ? agreedCase(candidates) : null);
}
