import { loadLedger } from '../resolvers/ledgers.ts';
import { SIMULATED_PASSPHRASE } from '../simulator/names.ts';
import { isFilling, type ModelTable, MODEL_TABLES, pendingLedgers, tableCoverage } from '../store/derived.ts';
import { type Head, latestLedger, type LedgerRange as Range, oldestLedger, readHead } from '../store/head.ts';
import { keptNames, wholeFor } from '../store/retention/coverage.ts';
import { builder } from './builder.ts';

export const LedgerRange = builder.objectRef<Range>('LedgerRange').implement({
  description: 'An unbroken run of ledgers.',
  fields: (t) => ({
    from: t.exposeInt('first', { description: 'Its first ledger.' }),
    to: t.exposeInt('last', { description: 'Its last ledger.' }),
  }),
});

const KeptHistory = builder.objectRef<{ name: string; ranges: Range[] }>('KeptHistory').implement({
  description: 'An address or asset whose transactions the operator keeps for good.',
  fields: (t) => ({
    name: t.exposeString('name', { description: 'The address, or the asset as `native` or `CODE:ISSUER`.' }),
    ranges: t.expose('ranges', {
      type: [LedgerRange],
      description: 'The ledgers over which a filter confined to it is answered.',
    }),
  }),
});

const TableCoverage = builder.objectRef<{ name: ModelTable; head: Head }>('TableCoverage').implement({
  description:
    "One of history's tables, for those who read it with SQL. GraphQL's answers do not depend on it.",
  fields: (t) => ({
    name: t.exposeString('name', { description: "The table's name." }),
    filling: t.boolean({
      description: 'Whether new ledgers are written to it.',
      resolve: ({ name, head }) => isFilling(head, name),
    }),
    ranges: t.field({
      type: [LedgerRange],
      description: 'The ledgers of which it has every row.',
      resolve: ({ name, head }) => tableCoverage(head, name).ranges,
    }),
    keptRanges: t.field({
      type: [LedgerRange],
      description: 'The ledgers of which it has only the rows of kept names.',
      resolve: ({ name, head }) => tableCoverage(head, name).keptRanges,
    }),
  }),
});

export const Status = builder.objectRef<Head>('Status').implement({
  description: 'What this gateway holds.',
  fields: (t) => ({
    passphrase: t.exposeString('passphrase', { description: "The network's passphrase." }),
    simulated: t.boolean({
      description: "Whether the network is Sextant's own simulation.",
      resolve: ({ passphrase }) => passphrase === SIMULATED_PASSPHRASE,
    }),
    oldestLedger: t.int({
      nullable: true,
      description: 'The oldest ledger indexed and not dropped; null if there is none.',
      resolve: oldestLedger,
    }),
    latestLedger: t.int({
      nullable: true,
      description: 'The newest ledger indexed; null if there is none.',
      resolve: latestLedger,
    }),
    latestLedgerClosedAt: t.field({
      type: 'DateTime',
      nullable: true,
      description: 'When `latestLedger` closed; null if there is none.',
      resolve: async (head, _, { session }) => (await loadLedger(session, latestLedger(head) ?? 0))?.closedAt,
    }),
    ranges: t.expose('ranges', {
      type: [LedgerRange],
      description: 'The ledgers indexed. There is a gap between any two ranges.',
    }),
    wholeRanges: t.expose('whole', {
      type: [LedgerRange],
      description:
        'The ledgers of which every transaction is held, and over which any filter is answered. They are `ranges`, unless the operator stores only kept names.',
    }),
    retainedFrom: t.int({
      nullable: true,
      description:
        'History before this ledger has been dropped, except that of kept names; null if none has.',
      resolve: ({ retainedFrom }) => retainedFrom || null,
    }),
    kept: t.field({
      type: [KeptHistory],
      description: 'The names whose history outlasts retention, and is stored when no other is.',
      resolve: (head) => keptNames(head).map((name) => ({ name, ranges: wholeFor(head, name) })),
    }),
    tables: t.field({
      type: [TableCoverage],
      description: 'Which ledgers each table of history covers.',
      resolve: (head) => MODEL_TABLES.map((name) => ({ name, head })),
    }),
    pendingReindex: t.field({
      type: [LedgerRange],
      description: 'The ledgers whose rows and postings are yet to be brought up to date.',
      resolve: pendingLedgers,
    }),
    sourceLedger: t.exposeInt('sourceTip', {
      nullable: true,
      description: "The source's newest ledger when one was last stored; null if unknown.",
    }),
    ingestionError: t.exposeString('ingestionError', {
      nullable: true,
      description: 'Why ingestion has stopped; null unless it has.',
    }),
    ingestionWait: t.exposeString('ingestionWait', {
      nullable: true,
      description:
        'What keeps ingestion waiting, such as sources that fail; null unless it waits. It goes on by itself.',
    }),
  }),
});

builder.queryField('status', (t) =>
  t.field({
    type: Status,
    description: 'The network, and how much of it is indexed.',
    // The writers' own read of the head: it also asks whether the server is a replica, which Prisma cannot.
    resolve: (_, __, { gateway }) => readHead(gateway.feed.database.pool),
  }),
);
