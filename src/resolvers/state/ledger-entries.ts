// Ledger entries by their keys, put together again from the state tables.
import type { ClaimableBalance, LiquidityPool, Trustline } from '../../models/generated/client.ts';
import { hashOfKey } from '../../soroban/executables.ts';
import type { Address } from '../../stellar/address.ts';
import { strkeyBytes } from '../../stellar/strkey.ts';
import { bytesOf } from '../../stellar/text.ts';
import * as xdr from '../../stellar/xdr.ts';
import { sortKey } from '../../store/state/sort-key.ts';
import { type Lifetime, statusOf } from '../contracts/entries.ts';
import type { Session } from '../session.ts';
import { addressOfBalance } from './claimable-balances.ts';
import { type Dated, readState } from './read.ts';

/** The tables lack a part of contract code's entry, and have no settings. */
export const HELD_ENTRY_TYPES: readonly xdr.LedgerEntryType[] = [
  'account',
  'trustline',
  'offer',
  'data',
  'claimableBalance',
  'liquidityPool',
  'contractData',
];

export interface FoundEntry extends xdr.LedgerEntry {
  /** For contract data: the last ledger in which it is live, or 0 if it must be restored. */
  liveUntil?: number;
}

const NO_EXT = { type: 0 } as const;

function entryOf(
  row: { lastModified: number; sponsor?: Address | null },
  data: xdr.LedgerEntryData,
): xdr.LedgerEntry {
  const ext = row.sponsor
    ? ({ type: 1, value: { sponsoringId: row.sponsor, ext: NO_EXT } } as const)
    : NO_EXT;
  return { lastModifiedLedgerSeq: row.lastModified, data, ext };
}

/** An extension that would hold only zeros is left out, where the ledger may have it. */
function trustlineEntry(row: Trustline, poolUses: number): xdr.TrustLineEntry {
  const liabilities = { buying: row.buyingLiabilities, selling: row.sellingLiabilities };
  const uses =
    poolUses > 0 ? ({ type: 2, value: { liquidityPoolUseCount: poolUses, ext: NO_EXT } } as const) : NO_EXT;
  const ext =
    liabilities.buying || liabilities.selling || poolUses
      ? ({ type: 1, value: { liabilities, ext: uses } } as const)
      : NO_EXT;
  return {
    accountId: row.account,
    asset: row.asset,
    balance: row.balance,
    limit: row.trustLimit,
    flags: row.flags,
    ext,
  };
}

function poolEntry(row: LiquidityPool): xdr.LiquidityPoolEntry {
  const value = {
    params: { assetA: row.assetA, assetB: row.assetB, fee: row.fee },
    reserveA: row.reserveA,
    reserveB: row.reserveB,
    totalPoolShares: row.totalShares,
    poolSharesTrustLineCount: row.trustlineCount,
  };
  return { liquidityPoolId: row.id, body: { type: 'liquidityPoolConstantProduct', value } };
}

function claimableEntry(row: ClaimableBalance): xdr.ClaimableBalanceEntry {
  const { asset, amount, flags } = row;
  const ext = flags ? ({ type: 1, value: { ext: NO_EXT, flags } } as const) : NO_EXT;
  return {
    balanceId: addressOfBalance(row),
    claimants: xdr.decodeAll(xdr.Claimant, row.claimants),
    asset,
    amount,
    ext,
  };
}

/** A temporary entry that has expired is gone for good. */
function dataEntry(entry: Uint8Array, lifetime: Lifetime, ledger: number): FoundEntry[] {
  const value = xdr.decode(xdr.ContractDataEntry, entry);
  const isLive = statusOf(lifetime, ledger) === 'LIVE';
  if (!isLive && value.durability === 'temporary') return [];
  return [
    {
      ...entryOf(lifetime, { type: 'contractData', value }),
      liveUntil: isLive ? Number(lifetime.liveUntil) : 0,
    },
  ];
}

/** For keys of `HELD_ENTRY_TYPES`: each one's entry, all from one ledger, or null where there is none. */
export async function findLedgerEntries(
  session: Session,
  keys: readonly xdr.LedgerKey[],
): Promise<Dated & { entries: (FoundEntry | null)[] }> {
  const of = <Type extends xdr.LedgerEntryType>(type: Type): Extract<xdr.LedgerKey, { type: Type }>[] =>
    keys.filter((key): key is Extract<xdr.LedgerKey, { type: Type }> => key.type === type);
  const lines = of('trustline').map(({ value }) => ({ account: value.accountId, asset: value.asset }));
  const names = of('data').map(({ value }) => ({
    account: value.accountId,
    name: new Uint8Array(bytesOf(value.dataName)),
  }));
  const stored = of('contractData').map(({ value: { contract, durability, key } }) => ({
    contract,
    temporary: durability === 'temporary',
    sortKey: new Uint8Array(sortKey(key.bytes)),
  }));
  const balanceIds = of('claimableBalance').map(({ value }) => new Uint8Array(strkeyBytes(value.balanceId)));

  const { results, asOf } = await readState(session, 'all', (prisma) => [
    prisma.account.findMany({ where: { id: { in: of('account').map(({ value }) => value.accountId) } } }),
    prisma.trustline.findMany({ where: { OR: lines } }),
    prisma.trustline.findMany({
      where: { account: { in: lines.map(({ account }) => account) }, pool: { isNot: null } },
      select: { account: true, pool: true },
    }),
    prisma.offer.findMany({ where: { id: { in: of('offer').map(({ value }) => value.offerId) } } }),
    prisma.accountData.findMany({ where: { OR: names } }),
    prisma.claimableBalance.findMany({ where: { id: { in: balanceIds } } }),
    prisma.liquidityPool.findMany({
      where: { id: { in: of('liquidityPool').map(({ value }) => value.liquidityPoolId) } },
    }),
    prisma.contractData.findMany({ where: { OR: stored }, include: { ttl: true } }),
  ]);
  const [accounts, trustlines, shares, offers, data, balances, pools, storage] = results;
  const poolUses = ({ account, asset }: Trustline): number =>
    shares.filter(
      (share) => share.account === account && [share.pool?.assetA, share.pool?.assetB].includes(asset),
    ).length;

  const found: FoundEntry[] = [
    ...accounts.map(({ entry }) => xdr.decode(xdr.LedgerEntry, entry)),
    ...trustlines.map((row) =>
      entryOf(row, { type: 'trustline', value: trustlineEntry(row, poolUses(row)) }),
    ),
    ...offers.map((row) => {
      const { seller: sellerId, id: offerId, selling, buying, amount, flags } = row;
      const price = { n: row.priceN, d: row.priceD };
      return entryOf(row, {
        type: 'offer',
        value: { sellerId, offerId, selling, buying, amount, price, flags, ext: NO_EXT },
      });
    }),
    ...data.map((row) => {
      const dataName = xdr.asBuffer(row.name).toString('latin1');
      return entryOf(row, {
        type: 'data',
        value: { accountId: row.account, dataName, dataValue: xdr.asBuffer(row.value), ext: NO_EXT },
      });
    }),
    ...balances.map((row) => entryOf(row, { type: 'claimableBalance', value: claimableEntry(row) })),
    ...pools.map((row) => entryOf(row, { type: 'liquidityPool', value: poolEntry(row) })),
    ...storage.flatMap(({ entry, ttl, ...row }) =>
      dataEntry(entry, { ...row, liveUntil: ttl?.liveUntil ?? null }, asOf.ledger),
    ),
  ];
  // An entry begins with the fields of its key.
  const byKey = new Map(found.map((entry) => [hashOfKey(entry.data as xdr.LedgerKey), entry]));
  return { asOf, entries: keys.map((key) => byKey.get(hashOfKey(key)) ?? null) };
}
