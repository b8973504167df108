import {
  collectionsPage,
  findNft,
  isCollection,
  type Nft as NftRecord,
  nftsPage,
  nftUri,
} from '../../resolvers/contracts/nfts.ts';
import { describeToken, type Description } from '../../resolvers/contracts/tokens.ts';
import type { Address } from '../../stellar/address.ts';
import { type NftTransfer as NftTransferRecord, nftTransfers } from '../../subjects/nft-transfers.ts';
import { idOf } from '../../subjects/subject.ts';
import { builder } from '../builder.ts';
import { pageArguments } from '../connections.ts';
import type { Context } from '../context.ts';
import { enumType } from '../enums.ts';
import { Account, Contract, expectAddress } from '../handles.ts';
import { transactionFilter } from '../history/filter-fields.ts';
import { HistoryList } from '../history/lists.ts';
import { Operation, Transaction } from '../history/refs.ts';
import { operationFields } from '../history/relations.ts';
import { catalogOf } from './catalog.ts';
import { answersOf, ASKING_PRICE, gatheredConnection, MetadataSource } from './token-parts.ts';

const TOKEN_ID = 'Its id in the collection. It is no amount.';

async function describe(contract: Address, { session, gateway }: Context): Promise<Description> {
  const history = await catalogOf(gateway).recent(contract);
  return describeToken(session, answersOf(gateway), { contract, asset: null, history });
}

const NftCollection = builder.objectRef<Address>('NftCollection').implement({
  description: 'A contract of non-fungible tokens (SEP-50).',
  fields: (t) => ({
    contract: t.field({
      type: Contract,
      description: 'Its contract, which alone identifies it.',
      resolve: (contract) => contract,
    }),
    name: t.string({
      nullable: true,
      description: 'What it calls itself, as any other can too; null if that is unknown.',
      resolve: async (contract, _, context) => (await describe(contract, context)).name,
    }),
    symbol: t.string({
      nullable: true,
      description: 'Its symbol; null if that is unknown.',
      resolve: async (contract, _, context) => (await describe(contract, context)).symbol,
    }),
  }),
});

const Nft = builder.objectRef<NftRecord>('Nft').implement({
  description: 'One non-fungible token.',
  fields: (t) => ({
    collection: t.expose('collection', { type: NftCollection, description: 'Its collection.' }),
    tokenId: t.expose('tokenId', { type: 'BigInt', description: TOKEN_ID }),
    owner: t.expose('owner', {
      type: 'Address',
      nullable: true,
      description: 'Who has it; null once it is burned.',
    }),
    uri: t.string({
      extensions: ASKING_PRICE,
      nullable: true,
      description:
        "Where its metadata is, by the collection's word; null if that is unknown. Sextant never fetches it.",
      resolve: async (nft, _, { session, gateway }) => (await nftUri(session, answersOf(gateway), nft))?.uri,
    }),
    uriSource: t.field({
      extensions: ASKING_PRICE,
      type: MetadataSource,
      nullable: true,
      description:
        'Where `uri` was read. From STORAGE it assumes that the collection follows the common rule.',
      resolve: async (nft, _, { session, gateway }) =>
        (await nftUri(session, answersOf(gateway), nft))?.source,
    }),
  }),
});

const NftTransferKind = enumType<NftTransferRecord['kind']>('NftTransferKind', 'How an NFT moved.', {
  transfer: 'From one owner to another.',
  mint: 'Into being.',
  burn: 'Out of being.',
  clawback: "Taken back by the collection's admin.",
});

const NftTransfer = builder.objectRef<NftTransferRecord>('NftTransfer').implement({
  description: 'A change of owner of one NFT.',
  fields: (t) => ({
    id: t.id({ description: 'Its id, and its cursor.', resolve: (transfer) => idOf(nftTransfers, transfer) }),
    kind: t.expose('kind', { type: NftTransferKind, description: 'How the NFT moved.' }),
    collection: t.expose('collection', { type: NftCollection, description: "The NFT's collection." }),
    tokenId: t.expose('tokenId', { type: 'BigInt', description: TOKEN_ID }),
    from: t.expose('from', { type: 'Address', nullable: true, description: 'Who had it; null for a mint.' }),
    to: t.expose('to', {
      type: 'Address',
      nullable: true,
      description: 'Who got it; null for a burn or a clawback.',
    }),
    ...operationFields(t, 'The operation that moved it.'),
  }),
});

new HistoryList({
  subject: nftTransfers,
  node: NftTransfer,
  filter: (t) => ({
    addresses: t.field({ type: ['Address'], description: 'One of these gave or received.' }),
    from: t.field({ type: ['Address'], description: 'One of these gave.' }),
    to: t.field({ type: ['Address'], description: 'One of these received.' }),
    collections: t.field({
      type: ['Address'],
      description: 'It is of one of these collections, by contract.',
    }),
    tokenIds: t.field({ type: ['BigInt'], description: 'The NFT has one of these ids.' }),
    kinds: t.field({ type: [NftTransferKind], description: 'It is of one of these kinds.' }),
    ...transactionFilter(t),
  }),
})
  .atRoot('Mints, transfers and burns of NFTs.')
  .under(Account, 'The NFTs that it gave and received.', (address) => ({ addresses: [address] }))
  .under(Contract, 'The NFTs that it gave and received.', (address) => ({ addresses: [address] }))
  .under(
    NftCollection,
    'The movements of its NFTs.',
    (contract) => ({ collections: [contract] }),
    'transfers',
  )
  .under(
    Nft,
    'Its history.',
    ({ collection, tokenId }) => ({ collections: [collection], tokenIds: [tokenId] }),
    'transfers',
  )
  .within(Transaction, 'The NFTs that it moved.')
  .within(Operation, 'The NFTs that it moved.');

const Nfts = gatheredConnection<NftRecord>(Nft);
const NftCollections = gatheredConnection<Address>(NftCollection);

builder.objectFields(NftCollection, (t) => ({
  nft: t.field({
    type: Nft,
    nullable: true,
    description: 'One of its NFTs; null if none of that id is known.',
    args: { tokenId: t.arg({ type: 'BigInt', required: true, description: TOKEN_ID }) },
    resolve: (contract, { tokenId }, { session, gateway }) =>
      findNft(session, answersOf(gateway), contract, tokenId),
  }),
  nfts: t.field({
    type: Nfts,
    nullable: true,
    description: 'Its NFTs that are not burned, by id.',
    args: pageArguments(t.arg, 'ASC'),
    resolve: (collection, page, { session }) => nftsPage(session, { collection }, page),
  }),
}));

for (const holder of [Account, Contract]) {
  builder.objectField(holder, 'nfts', (t) =>
    t.field({
      type: Nfts,
      nullable: true,
      description: 'The NFTs that it owns, by collection and id.',
      args: {
        collection: t.arg({ type: 'Address', description: 'Only those of this contract.' }),
        ...pageArguments(t.arg, 'ASC'),
      },
      resolve: (owner, { collection, ...page }, { session }) =>
        nftsPage(
          session,
          { owner, collection: collection && expectAddress(collection, 'C', 'a contract') },
          page,
        ),
    }),
  );
}

builder.objectField(Contract, 'nftCollection', (t) =>
  t.field({
    type: NftCollection,
    nullable: true,
    description: "It as a collection of NFTs; null unless it has `owner_of` or has emitted an NFT's events.",
    resolve: async (contract, _, { session, gateway }) =>
      (await isCollection(session, catalogOf(gateway), contract)) ? contract : null,
  }),
);

builder.queryField('nftCollections', (t) =>
  t.field({
    type: NftCollections,
    nullable: true,
    description: "The contracts that have emitted an NFT's events, by id.",
    args: pageArguments(t.arg, 'ASC'),
    resolve: (_, page, { session }) => collectionsPage(session, page),
  }),
);
