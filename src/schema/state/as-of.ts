import type { FieldMap } from '@pothos/core';
import { loadLedger } from '../../resolvers/ledgers.ts';
import { Session } from '../../resolvers/session.ts';
import { type AsOf, asOfHead, asOfRow, type Dated } from '../../resolvers/state/read.ts';
import type { Address } from '../../stellar/address.ts';
import type { StateScope as Scope } from '../../store/head.ts';
import { builder, type ObjectFields } from '../builder.ts';
import { perGateway } from '../context.ts';
import { enumType } from '../enums.ts';
import { Account } from '../handles.ts';
import { Status } from '../status.ts';
import { StateCoverageEnum } from './refs.ts';

/** For reads that are batched across all requests and subscriptions. */
export const sharedSession = perGateway(({ feed, signal }) => new Session(feed, signal));

const StateScope = enumType<Scope>('StateScope', 'Which entries this gateway keeps.', {
  all: 'Every kind.',
  markets: 'Offers and pools. Fields that need other state fail with STATE_UNAVAILABLE.',
  none: 'None. Fields that need state fail with STATE_UNAVAILABLE.',
});

const StateStatus = builder.objectRef<AsOf>('StateStatus').implement({
  description: 'The ledger that state stands at, and how whole it is.',
  fields: (t) => ({
    ledger: t.int({
      nullable: true,
      description: 'State is as this ledger left it; null before there is any.',
      resolve: ({ ledger }) => ledger || null,
    }),
    coverage: t.expose('coverage', { type: StateCoverageEnum, description: 'Whether every entry is known.' }),
    scope: t.expose('scope', { type: StateScope, description: 'Which entries are kept.' }),
  }),
});

builder.objectFields(Status, (t) => ({
  state: t.field({
    type: StateStatus,
    description: 'The state held. Ask for it beside a look-up, to know what a null means.',
    resolve: asOfHead,
  }),
}));

const AS_OF = 'The state that this was read from. It costs no read.';

export function asOfFields<Parent extends Dated>(t: ObjectFields<Parent>): FieldMap {
  return {
    asOf: t.field({
      type: StateStatus,
      description: AS_OF,
      resolve: ({ asOf }) => asOf,
    }),
  };
}

/** For the type of a model, whose rows may also come straight from Prisma Client. */
export function rowAsOfFields<Parent extends object>(
  t: ObjectFields<Parent>,
  ledgerOf: (parent: Parent) => number,
): FieldMap {
  return {
    asOf: t.field({
      type: StateStatus,
      description: AS_OF,
      resolve: (parent, _, { session }) => asOfRow(session, parent, ledgerOf(parent)),
    }),
  };
}

export function lastModifiedFields<Parent>(
  t: ObjectFields<Parent>,
  ledgerOf: (parent: Parent) => number,
): FieldMap {
  return {
    lastModifiedLedger: t.int({
      description: 'The ledger that last changed it.',
      resolve: ledgerOf,
    }),
    lastModifiedTime: t.field({
      type: 'DateTime',
      nullable: true,
      description: 'When that ledger closed; null if it is not indexed.',
      resolve: async (parent, _, { session }) => (await loadLedger(session, ledgerOf(parent)))?.closedAt,
    }),
  };
}

export function sponsorFields<Parent extends { sponsor: Address | null }>(t: ObjectFields<Parent>): FieldMap {
  return {
    sponsor: t.field({
      type: Account,
      nullable: true,
      description: 'Who pays its reserve; null if it has no sponsor.',
      resolve: ({ sponsor }) => sponsor,
    }),
  };
}
