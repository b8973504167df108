// The types of history are Prisma's models. They refer to one another, so they get their fields elsewhere.
import { LEDGERS, TRANSACTIONS } from '../../store/history-columns.ts';
import { builder } from '../builder.ts';
import { variantName } from '../variants.ts';

/**
 * Leaves out the packed columns. On such a type the plugin's `t.expose` reads again any row that the plugin did not
 * load itself, so their columns are exposed through `builder.objectFields`.
 */
function selecting<Field extends string>({
  columns,
}: {
  columns: readonly { field: Field }[];
}): Record<Field, true> {
  return Object.fromEntries(columns.map(({ field }) => [field, true])) as Record<Field, true>;
}

function typeNamer(base: string): (row: { type: string }) => string {
  const names = new Map<string, string>();
  return ({ type }) => names.get(type) ?? names.set(type, variantName(base, type)).get(type)!;
}

export const Ledger = builder.prismaObject('Ledger', {
  description: 'A closed ledger.',
  select: selecting(LEDGERS),
});

export const Transaction = builder.prismaObject('Transaction', {
  description: 'A transaction in a ledger, successful or failed.',
  select: selecting(TRANSACTIONS),
});

export const Operation = builder.prismaInterface('Operation', {
  description: 'One step of a transaction. Each `type` has a concrete type with its own fields.',
  resolveType: typeNamer('Operation'),
});

export const Effect = builder.prismaInterface('Effect', {
  description:
    'Something that a successful operation did to an account. Each `type` has a concrete type with its own fields.',
  resolveType: typeNamer('Effect'),
});
