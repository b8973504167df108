import type { FieldMap } from '@pothos/core';
import { type Lifetime, statusOf } from '../../resolvers/contracts/entries.ts';
import { builder, type ObjectFields } from '../builder.ts';
import { enumType } from '../enums.ts';

export const Durability = enumType('Durability', 'What happens to a storage entry when its TTL has passed.', {
  persistent: 'It is archived, and can be restored.',
  temporary: 'It is deleted.',
});

const EntryStatus = enumType('EntryStatus', 'Whether a contract entry can be used as it is.', {
  LIVE: 'Its TTL has not passed.',
  EXPIRED: 'Its TTL has passed. A persistent entry needs restoring, and a temporary one counts as gone.',
  ARCHIVED: 'It was evicted to the archive, from which it can be restored.',
});

export function lifetimeFields<Parent>(
  t: ObjectFields<Parent>,
  lifetimeOf: (parent: Parent) => Lifetime,
): FieldMap {
  return {
    lastModifiedLedger: t.int({
      description: 'The ledger in which it last changed.',
      resolve: (parent) => lifetimeOf(parent).lastModified,
    }),
    liveUntilLedger: t.field({
      type: 'BigInt',
      nullable: true,
      description:
        'The last ledger in which it is live; null if it is archived, or its TTL was last set before the index began.',
      resolve: (parent) => lifetimeOf(parent).liveUntil,
    }),
    status: t.field({
      type: EntryStatus,
      nullable: true,
      description: 'In the latest ledger; null if its TTL is unknown.',
      resolve: (parent, _, { session }) => statusOf(lifetimeOf(parent), session.reader.head.stateLedger),
    }),
  };
}

export const EntryLifetime = builder.objectRef<Lifetime>('EntryLifetime').implement({
  description: 'How long a ledger entry lasts.',
  fields: (t) => lifetimeFields(t, (lifetime) => lifetime),
});
