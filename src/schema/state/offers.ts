import type { FieldMap } from '@pothos/core';
import type { Offer as OfferRow } from '../../models/generated/client.ts';
import { historyPage } from '../../resolvers/history.ts';
import type { Page, PageArguments } from '../../resolvers/paging.ts';
import type { Session } from '../../resolvers/session.ts';
import { statePage } from '../../resolvers/state/list.ts';
import { findOffer, type OfferFilter, offerList } from '../../resolvers/state/markets.ts';
import { RequestError } from '../../runtime/request-error.ts';
import type { Offer } from '../../markets/entries.ts';
import { unmuxed } from '../../stellar/address.ts';
import { type OfferChange as Change, offerChanges } from '../../subjects/offer-changes.ts';
import { idOf } from '../../subjects/subject.ts';
import { builder, type ObjectFields } from '../builder.ts';
import { connectionType, pageArguments } from '../connections.ts';
import { enumType } from '../enums.ts';
import { causeFields } from '../history/relations.ts';
import { Account, Asset } from '../handles.ts';
import { tradeList } from '../history/trades.ts';
import { priceFields } from '../market-fields.ts';
import { lastModifiedFields, rowAsOfFields, sponsorFields } from './as-of.ts';
import { accountIn, EntryList } from './lists.ts';
import { OfferType } from './refs.ts';

const PASSIVE = 1;

function termFields<Parent>(
  t: ObjectFields<Parent>,
  termsOf: (parent: Parent) => Omit<Offer, 'id' | 'amount'>,
): FieldMap {
  return {
    seller: t.field({
      type: Account,
      description: 'The account that offers.',
      resolve: (parent) => termsOf(parent).seller,
    }),
    selling: t.field({
      type: Asset,
      description: 'The asset offered.',
      resolve: (parent) => termsOf(parent).selling,
    }),
    buying: t.field({
      type: Asset,
      description: 'The asset wanted.',
      resolve: (parent) => termsOf(parent).buying,
    }),
    ...priceFields(
      t,
      'price',
      'The buying asset asked for one of the selling asset.',
      (parent: Parent) => termsOf(parent).price,
    ),
  };
}

builder.objectFields(OfferType, (t) => ({
  id: t.id({ description: "The offer's id, and its cursor.", resolve: ({ id }) => id.toString() }),
  ...termFields(t, (offer) => ({ ...offer, price: { n: offer.priceN, d: offer.priceD } })),
  amount: t.expose('amount', { type: 'Amount', description: 'How much of the selling asset is left.' }),
  passive: t.boolean({
    description: 'Whether it leaves offers at its own price untaken.',
    resolve: ({ flags }) => (flags & PASSIVE) !== 0,
  }),
  ...sponsorFields(t),
  ...lastModifiedFields(t, (row) => row.lastModified),
  ...rowAsOfFields(t, (row) => row.lastModified),
}));

new EntryList<OfferRow, OfferFilter>({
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

const OfferChange = builder.objectRef<Change>('OfferChange').implement({
  description: "A step in an offer's life, with its terms after it, or its last ones.",
  fields: (t) => ({
    id: t.id({ description: 'Its id, and its cursor.', resolve: (change) => idOf(offerChanges, change) }),
    type: t.field({
      type: enumType('OfferChangeType', 'What can happen to an offer.', CHANGE_TYPES),
      description: 'What happened.',
      resolve: changeType,
    }),
    offerId: t.id({
      description: "The offer's id.",
      resolve: ({ change }) => change.latest.offerId.toString(),
    }),
    ...termFields(t, ({ change: { latest } }: Change) => ({ ...latest, seller: latest.sellerId })),
    amountBefore: t.field({
      type: 'Amount',
      description: 'What was on offer before; zero for a new offer.',
      resolve: ({ change }) => change.before?.amount ?? 0n,
    }),
    amount: t.field({
      type: 'Amount',
      description: 'What was on offer after; zero once it has left the book.',
      resolve: ({ change }) => change.after?.amount ?? 0n,
    }),
    ...causeFields(t),
  }),
});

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
