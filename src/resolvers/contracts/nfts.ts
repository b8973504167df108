// Lists are in SQL, since Prisma cannot compare a cursor of two columns as one row.
import { Decimal } from '../../models/decimal.ts';
import { instanceIn } from '../../soroban/executables.ts';
import { fieldOf, OWNER_KEYS } from '../../soroban/token-entries.ts';
import { isCollectionSpec, isTokenSpec } from '../../soroban/token-spec.ts';
import { type Address, unmuxed } from '../../stellar/address.ts';
import { textOf } from '../../stellar/text.ts';
import type * as xdr from '../../stellar/xdr.ts';
import type { PageArguments } from '../paging.ts';
import type { Session } from '../session.ts';
import { mapPage, type StatePage, statePage } from '../state/list.ts';
import { sqlList, where } from '../state/sql-list.ts';
import type { Catalog } from './catalog.ts';
import { addressOfKind } from './checked-list.ts';
import { storedValues, unionKey } from './stored-values.ts';
import type { TokenAnswers } from './token-answers.ts';

export interface Nft {
  collection: Address;
  tokenId: bigint;
  /** Null once it is burned. */
  owner: Address | null;
}

export async function isCollection(session: Session, catalog: Catalog, contract: Address): Promise<boolean> {
  const spec = await catalog.specOf(contract, null);
  if (isCollectionSpec(spec)) return true;
  return (
    !isTokenSpec(spec) && (await session.prisma.nft.findFirst({ where: { collection: contract } })) !== null
  );
}

/** An id under each of these names, as each type that can hold it. */
function keysFor(names: string[], id: bigint): xdr.ScVal[] {
  const ids: xdr.ScVal[] = [];
  if (id < 2n ** 32n) ids.push({ type: 'scvU32', value: Number(id) });
  if (id < 2n ** 64n) ids.push({ type: 'scvU64', value: id });
  if (id < 2n ** 127n) ids.push({ type: 'scvI128', value: id });
  if (id < 2n ** 128n) ids.push({ type: 'scvU128', value: id });
  ids.push({ type: 'scvU256', value: id });
  return names.flatMap((name) => ids.map((value) => unionKey(name, value)));
}

/** By the collection's storage, or else its events, or else its own `owner_of`. */
export async function findNft(
  session: Session,
  answers: TokenAnswers,
  collection: Address,
  tokenId: bigint,
): Promise<Nft | null> {
  if (tokenId < 0n || tokenId >= 2n ** 256n) return null;
  const [stored, moved] = await Promise.all([
    storedValues(session, collection, keysFor(OWNER_KEYS, tokenId)),
    session.prisma.nft.findUnique({
      where: { collection_tokenId: { collection, tokenId: new Decimal(String(tokenId)) } },
    }),
  ]);
  const entry = stored[0]?.val;
  if (entry?.type === 'scvAddress') return { collection, tokenId, owner: entry.value };
  if (moved) return { collection, tokenId, owner: moved.owner };
  const owner = await answers.owner(collection, tokenId);
  return owner === null ? null : { collection, tokenId, owner };
}

export interface NftUri {
  uri: string;
  source: 'RPC' | 'STORAGE';
}

/** A collection is free to compute it, so its own `token_uri` comes first. */
export async function nftUri(
  session: Session,
  answers: TokenAnswers,
  { collection, tokenId }: Nft,
): Promise<NftUri | null> {
  const asked = await answers.text(collection, 'token_uri', String(tokenId));
  if (asked !== null) return { uri: asked, source: 'RPC' };
  const [own] = await storedValues(session, collection, keysFor(['TokenUri'], tokenId));
  if (own?.val.type === 'scvString') return { uri: textOf(own.val.value), source: 'STORAGE' };
  // OpenZeppelin's rule: the base in the collection's metadata, and then the id.
  const storage = instanceIn((await answers.catalog.current(collection)).own.entry?.data)?.storage ?? [];
  const base = storage.map(({ val }) => fieldOf(val, 'base_uri')).find((found) => found !== undefined);
  return base?.type === 'scvString' && base.value !== ''
    ? { uri: textOf(base.value) + tokenId, source: 'STORAGE' }
    : null;
}

/** Those that are not burned, by collection and id. */
export async function nftsPage(
  session: Session,
  { owner, collection }: { owner?: Address | null; collection?: Address | null },
  page: PageArguments,
): Promise<StatePage<Nft>> {
  const list = sqlList<Omit<Nft, 'tokenId'> & { tokenId: string }>({
    scope: 'all',
    order: ['collection', 'tokenId'],
    cursorParts: [addressOfKind('C'), (text) => (/^\d{1,78}$/.test(text) ? text : null)],
    branches: (bind) => [
      `SELECT collection, token_id AS "tokenId", owner FROM nfts ${where(
        owner ? `owner = ${bind(unmuxed(owner))}` : 'owner IS NOT NULL',
        collection && `collection = ${bind(collection)}`,
      )}`,
    ],
  });
  return mapPage(await statePage(session, list, page), (row) => ({ ...row, tokenId: BigInt(row.tokenId) }));
}

/** The contracts that have emitted an NFT's event, by id. */
export async function collectionsPage(session: Session, page: PageArguments): Promise<StatePage<Address>> {
  const list = sqlList<{ collection: Address }>({
    scope: 'all',
    order: ['collection'],
    cursorParts: [addressOfKind('C')],
    branches: () => ['SELECT collection FROM nfts'],
    repeats: true,
  });
  return mapPage(await statePage(session, list, page), ({ collection }) => collection);
}
