import { loadLedger } from '../resolvers/ledgers.ts';
import { SIMULATED_PASSPHRASE } from '../simulator/names.ts';
import { type Head, latestLedger, type LedgerRange as Range, oldestLedger, readHead } from '../store/head.ts';
import { keptNames, wholeFor } from '../store/retention/coverage.ts';
import { builder } from './builder.ts';
import { field, objectType, optional } from './fields.ts';

const LedgerRange = objectType<Range>('LedgerRange', 'An unbroken run of ledgers.', {
  from: field('Int', 'Its first ledger.', ({ first }) => first),
  to: field('Int', 'Its last ledger.', ({ last }) => last),
});

const KeptHistory = objectType<{ name: string; ranges: Range[] }>(
  'KeptHistory',
  'An address or asset whose transactions the operator keeps for good.',
  {
    name: field('String', 'The address, or the asset as `native` or `CODE:ISSUER`.', ({ name }) => name),
    ranges: field(
      [LedgerRange],
      'The ledgers over which a filter confined to it is answered.',
      ({ ranges }) => ranges,
    ),
  },
);

export const Status = objectType<Head>('Status', 'What this gateway holds.', {
  passphrase: field('String', "The network's passphrase.", ({ passphrase }) => passphrase),
  simulated: field(
    'Boolean',
    "Whether the network is Sextant's own simulation.",
    ({ passphrase }) => passphrase === SIMULATED_PASSPHRASE,
  ),
  oldestLedger: optional(
    'Int',
    'The oldest ledger indexed and not dropped; null if there is none.',
    oldestLedger,
  ),
  latestLedger: optional('Int', 'The newest ledger indexed; null if there is none.', latestLedger),
  latestLedgerClosedAt: optional(
    'DateTime',
    'When `latestLedger` closed; null if there is none.',
    async (head, { session }) => (await loadLedger(session, latestLedger(head) ?? 0))?.closedAt,
  ),
  ranges: field(
    [LedgerRange],
    'The ledgers indexed. There is a gap between any two ranges.',
    ({ ranges }) => ranges,
  ),
  wholeRanges: field(
    [LedgerRange],
    'The ledgers of which every transaction is held, and over which any filter is answered. They are `ranges`, unless the operator stores only kept names.',
    ({ whole }) => whole,
  ),
  retainedFrom: optional(
    'Int',
    'History before this ledger has been dropped, except that of kept names; null if none has.',
    ({ retainedFrom }) => retainedFrom || null,
  ),
  kept: field(
    [KeptHistory],
    'The names whose history outlasts retention, and is stored when no other is.',
    (head) => keptNames(head).map((name) => ({ name, ranges: wholeFor(head, name) })),
  ),
  sourceLedger: optional(
    'Int',
    "The source's newest ledger when one was last stored; null if unknown.",
    ({ sourceTip }) => sourceTip,
  ),
  ingestionError: optional(
    'String',
    'Why ingestion has stopped; null unless it has.',
    ({ ingestionError }) => ingestionError,
  ),
});

builder.queryField('status', (t) =>
  t.field({
    type: Status,
    description: 'The network, and how much of it is indexed.',
    resolve: (_, __, { gateway }) => readHead(gateway.feed.database.pool),
  }),
);
