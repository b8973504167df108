import type { FieldMap } from '@pothos/core';
import type { ObjectFields } from '../../builder.ts';

/** Horizon's names for the bits, from the lowest; it misspells one, and programs compare with that. */
export const ACCOUNT_FLAGS = ['auth_required', 'auth_revocable', 'auth_immutable', 'auth_clawback_enabled'];
export const TRUSTLINE_FLAGS = ['authorized', 'authorized_to_maintain_liabilites', 'clawback_enabled'];

export function flagFields<Row extends { details: Record<'setFlags' | 'clearFlags', number> }>(
  t: ObjectFields<Row>,
  names: string[],
): FieldMap {
  const bits = names.map((_, place) => 1 << place);
  const lists = (key: 'setFlags' | 'clearFlags', verb: string): FieldMap => ({
    [key]: t.intList({
      description: `The bits that it ${verb}.`,
      resolve: ({ details }) => bits.filter((bit) => bit & details[key]),
    }),
    [`${key}S`]: t.stringList({
      description: `\`${key}\` by name, of ${names.join(', ')}.`,
      resolve: ({ details }) => names.filter((_, place) => bits[place]! & details[key]),
    }),
  });
  return { ...lists('setFlags', 'sets'), ...lists('clearFlags', 'clears') };
}
