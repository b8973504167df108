import { historyPage } from '../../resolvers/history.ts';
import type { Page, PageArguments } from '../../resolvers/paging.ts';
import type { Session } from '../../resolvers/session.ts';
import { statePage } from '../../resolvers/state/list.ts';
import { findOffer, type OfferFilter, offerList, type StoredOffer } from '../../resolvers/state/markets.ts';
import { RequestError } from '../../runtime/request-error.ts';
import type { Offer } from '../../markets/entries.ts';
import { unmuxed } from '../../stellar/address.ts';
import { type OfferChange as Change, offerChanges } from '../../subjects/offer-changes.ts';
import { idOf } from '../../subjects/subject.ts';
import { builder } from '../builder.ts';
import { connectionType, pageArguments } from '../connections.ts';
import { enumType, field, type Fields, objectType, toPothos } from '../fields.ts';
import { Account, Asset } from '../handles.ts';
import { tradeList } from '../history/trades.ts';
import { priceFields } from '../values.ts';
import { asOfField, lastModifiedFields, sponsorField } from './as-of.ts';
import { causeFields } from './causes.ts';
import { accountIn, EntryList } from './lists.ts';
import { OfferType } from './refs.ts';

const PASSIVE = 1;

function termFields<Parent>(termsOf: (parent: Parent) => Omit<Offer, 'id' | 'amount'>): Fields<Parent> {
  return {
    seller: field(Account, 'The account that offers.', (parent) => termsOf(parent).seller),
    selling: field(Asset, 'The asset offered.', (parent) => termsOf(parent).selling),
    buying: field(Asset, 'The asset wanted.', (parent) => termsOf(parent).buying),
    ...priceFields(
      'price',
      'The buying asset asked for one of the selling asset.',
      (parent: Parent) => termsOf(parent).price,
    ),
  };
}

OfferType.implement({
  description: 'An offer that is in the order book now.',
  fields: toPothos<StoredOffer>({
    id: field('ID', "The offer's id, and its cursor.", ({ id }) => id),
    ...termFields((offer: StoredOffer) => offer),
    amount: field('Amount', 'How much of the selling asset is left.', ({ amount }) => amount),
    passive: field(
      'Boolean',
      'Whether it leaves offers at its own price untaken.',
      ({ flags }) => (flags & PASSIVE) !== 0,
    ),
    ...sponsorField,
    ...lastModifiedFields,
    ...asOfField,
  }),
});

new EntryList<StoredOffer, OfferFilter>({
  node: OfferType,
  filter: (t) => ({
    seller: t.field({ type: 'Address', description: 'This account made it.' }),
    selling: t.field({ type: 'AssetId', description: 'It offers this asset.' }),
    buying: t.field({ type: 'AssetId', description: 'It wants this asset.' }),
    sponsor: t.field({ type: 'Address', description: 'This account pays its reserve.' }),
  }),
  page(session, page, given, narrowing) {
    const filter = { ...given, seller: accountIn(given.seller), sponsor: accountIn(given.sponsor) };
    return statePage(session, offerList(filter, narrowing), page);
  },
})
  .atRoot('offers', 'Open offers, by id.')
  .under(Account, 'offers', 'Its open offers, by id.', (address) => ({ seller: unmuxed(address) }));

tradeList.under(OfferType, 'Its trades.', ({ id }) => ({ offerIds: [id] }));

const CHANGE_TYPES = {
  created: 'It entered the book.',
  changed: 'Its terms or its sponsor changed, other than by a taker.',
  partiallyFilled: 'A taker took some of it.',
  filled: 'It left the book by trading.',
  cancelled: 'Its seller took it out of the book.',
  removed: 'The network took it out, as when its trustline lost authorization.',
};

function changeType({ change, operation }: Change): keyof typeof CHANGE_TYPES {
  if (!change.before) return 'created';
  const { offerId } = change.before;
  const claims = operation?.claims ?? [];
  if (claims.some((claim) => claim.offerId === offerId)) return change.after ? 'partiallyFilled' : 'filled';
  if (change.after) return 'changed';
  const body = operation?.body;
  const isOwn =
    (body?.type === 'manageSellOffer' || body?.type === 'manageBuyOffer') && body.value.offerId === offerId;
  if (!isOwn) return 'removed';
  // A new price can make an offer cross the book, and use it up as the taker.
  return claims.length > 0 ? 'filled' : 'cancelled';
}

const OfferChange = objectType<Change>(
  'OfferChange',
  "A step in an offer's life, with its terms after it, or its last ones.",
  {
    id: field('ID', 'Its id, and its cursor.', (change) => idOf(offerChanges, change)),
    type: field(
      enumType('OfferChangeType', 'What can happen to an offer.', CHANGE_TYPES),
      'What happened.',
      changeType,
    ),
    offerId: field('ID', "The offer's id.", ({ change }) => change.latest.offerId),
    ...termFields(({ change: { latest } }: Change) => ({ ...latest, seller: latest.sellerId })),
    amountBefore: field(
      'Amount',
      'What was on offer before; zero for a new offer.',
      ({ change }) => change.before?.amount ?? 0n,
    ),
    amount: field(
      'Amount',
      'What was on offer after; zero once it has left the book.',
      ({ change }) => change.after?.amount ?? 0n,
    ),
    ...causeFields,
  },
);

const OfferChangeConnection = connectionType<Change>(OfferChange);

function lifeOf(session: Session, id: bigint, page: PageArguments): Promise<Page<Change>> {
  return historyPage(session, offerChanges, offerChanges.select({ offerIds: [id] }, session.network), page);
}

function offerId(text: string): bigint {
  if (/^\d{1,19}$/.test(text.trim())) return BigInt(text);
  throw new RequestError('BAD_USER_INPUT', "An offer's id is a whole number of at most 19 digits.");
}

builder.objectField(OfferType, 'changes', (t) =>
  t.field({
    type: OfferChangeConnection,
    description: 'Its life so far, as far back as history goes.',
    args: pageArguments(t.arg),
    resolve: ({ id }, page, { session }) => lifeOf(session, id, page),
  }),
);

builder.queryFields((t) => ({
  offer: t.field({
    type: OfferType,
    nullable: true,
    description: 'An open offer; null if it has left the book or, where state is partial, is unknown.',
    args: { id: t.arg.id({ required: true, description: "The offer's id." }) },
    resolve: (_, { id }, { session }) => findOffer(session, offerId(id)),
  }),
  offerChanges: t.field({
    type: OfferChangeConnection,
    description: "An offer's life, whether or not it is still open, as far back as history goes.",
    args: { offerId: t.arg.id({ required: true, description: "The offer's id." }), ...pageArguments(t.arg) },
    resolve: (_, args, { session }) => lifeOf(session, offerId(args.offerId), args),
  }),
}));
