import type { Operation } from '../../../normalize/transaction.ts';
import { field, type Fields } from '../../fields.ts';

/** Horizon's names for the bits, from the lowest; it misspells one, and programs compare with that. */
export const ACCOUNT_FLAGS = ['auth_required', 'auth_revocable', 'auth_immutable', 'auth_clawback_enabled'];
export const TRUSTLINE_FLAGS = ['authorized', 'authorized_to_maintain_liabilites', 'clawback_enabled'];

type FlagOperation = Operation & { body: { value: Record<'setFlags' | 'clearFlags', number | null> } };

export function flagFields(names: string[]): Fields<FlagOperation> {
  const bits = names.map((_, place) => 1 << place);
  const lists = (key: 'setFlags' | 'clearFlags', verb: string): Fields<FlagOperation> => ({
    [key]: field(['Int'], `The bits that it ${verb}.`, ({ body }) =>
      bits.filter((bit) => bit & (body.value[key] ?? 0)),
    ),
    [`${key}S`]: field(['String'], `\`${key}\` by name, of ${names.join(', ')}.`, ({ body }) =>
      names.filter((_, place) => bits[place]! & (body.value[key] ?? 0)),
    ),
  });
  return { ...lists('setFlags', 'sets'), ...lists('clearFlags', 'clears') };
}
