import { loadLedger } from '../../resolvers/ledgers.ts';
import { Session } from '../../resolvers/session.ts';
import { type AsOf, asOfHead, type Dated } from '../../resolvers/state/read.ts';
import type { Address } from '../../stellar/address.ts';
import type { StateScope as Scope } from '../../store/head.ts';
import { perGateway } from '../context.ts';
import { addFields, enumType, field, type Fields, objectType, optional } from '../fields.ts';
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

const StateStatus = objectType<AsOf>('StateStatus', 'The ledger that state stands at, and how whole it is.', {
  ledger: optional(
    'Int',
    'State is as this ledger left it; null before there is any.',
    ({ ledger }) => ledger || null,
  ),
  coverage: field(StateCoverageEnum, 'Whether every entry is known.', ({ coverage }) => coverage),
  scope: field(StateScope, 'Which entries are kept.', ({ scope }) => scope),
});

addFields(Status, {
  state: field(
    StateStatus,
    'The state held. Ask for it beside a look-up, to know what a null means.',
    asOfHead,
  ),
});

export const asOfField: Fields<Dated> = {
  asOf: field(StateStatus, 'The state that this was read from. It costs no read.', ({ asOf }) => asOf),
};

export const lastModifiedFields: Fields<{ lastModified: number }> = {
  lastModifiedLedger: field('Int', 'The ledger that last changed it.', ({ lastModified }) => lastModified),
  lastModifiedTime: optional(
    'DateTime',
    'When that ledger closed; null if it is not indexed.',
    async ({ lastModified }, { session }) => (await loadLedger(session, lastModified))?.closedAt,
  ),
};

export const sponsorField: Fields<{ sponsor: Address | null }> = {
  sponsor: optional(Account, 'Who pays its reserve; null if it has no sponsor.', ({ sponsor }) => sponsor),
};
