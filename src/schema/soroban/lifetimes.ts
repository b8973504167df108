import { type Lifetime, statusOf } from '../../resolvers/contracts/entries.ts';
import { enumType, field, type Fields, objectType, optional } from '../fields.ts';

export const Durability = enumType('Durability', 'What happens to a storage entry when its TTL has passed.', {
  persistent: 'It is archived, and can be restored.',
  temporary: 'It is deleted.',
});

const EntryStatus = enumType('EntryStatus', 'Whether a contract entry can be used as it is.', {
  LIVE: 'Its TTL has not passed.',
  EXPIRED: 'Its TTL has passed. A persistent entry needs restoring, and a temporary one counts as gone.',
  ARCHIVED: 'It was evicted to the archive, from which it can be restored.',
});

export function lifetimeFields<Parent>(lifetimeOf: (parent: Parent) => Lifetime): Fields<Parent> {
  return {
    lastModifiedLedger: field(
      'Int',
      'The ledger in which it last changed.',
      (parent) => lifetimeOf(parent).lastModified,
    ),
    liveUntilLedger: optional(
      'BigInt',
      'The last ledger in which it is live; null if it is archived, or its TTL was last set before the index began.',
      (parent) => lifetimeOf(parent).liveUntil,
    ),
    status: optional(
      EntryStatus,
      'In the latest ledger; null if its TTL is unknown.',
      (parent, { session }) => statusOf(lifetimeOf(parent), session.reader.head.stateLedger),
    ),
  };
}

export const EntryLifetime = objectType<Lifetime>(
  'EntryLifetime',
  'How long a ledger entry lasts.',
  lifetimeFields((lifetime) => lifetime),
);
