// Ledger entries as flat records. XDR's nested extensions appear only in `entry-xdr.ts`.
import type { Address } from '../../stellar/address.ts';
import type { AssetId } from '../../stellar/asset.ts';
import type { ByteString } from '../../stellar/text.ts';
import * as xdr from '../../stellar/xdr.ts';

interface KeyFields {
  account: xdr.LedgerKeyAccount;
  trustline: xdr.LedgerKeyTrustLine;
  offer: xdr.LedgerKeyOffer;
  data: xdr.LedgerKeyData;
  claimableBalance: xdr.LedgerKeyClaimableBalance;
  liquidityPool: xdr.LedgerKeyLiquidityPool;
  contractData: xdr.LedgerKeyContractData;
  contractCode: xdr.LedgerKeyContractCode;
  ttl: { of: ContractKey };
}

export interface Holding {
  balance: bigint;
  buying: bigint;
  selling: bigint;
  flags: number;
}

interface EntryFields {
  account: Holding & {
    seqNum: bigint;
    seqLedger: number;
    seqTime: bigint;
    numSubEntries: number;
    numSponsored: number;
    numSponsoring: number;
    inflationDest: Address | null;
    homeDomain: ByteString;
    thresholds: Buffer;
    signers: readonly (xdr.Signer & { sponsor: Address | null })[];
  };
  trustline: Holding & { limit: bigint; poolUseCount: number };
  offer: { selling: AssetId; buying: AssetId; amount: bigint; price: xdr.Price; flags: number };
  data: { dataValue: Buffer };
  claimableBalance: { asset: AssetId; amount: bigint; claimants: xdr.Claimant[]; flags: number };
  liquidityPool: xdr.LiquidityPoolEntryConstantProduct;
  contractData: { val: xdr.ScVal };
  contractCode: { code: Buffer };
  ttl: { liveUntil: number };
}

export type EntryType = keyof KeyFields;
type AnyKey = { [T in EntryType]: { type: T } & KeyFields[T] }[EntryType];
export type Key<T extends EntryType = EntryType> = Extract<AnyKey, { type: T }>;
export type ContractKey = Key<'contractData' | 'contractCode'>;

interface EntryMetadata {
  lastModified?: number;
  sponsor?: Address | null;
  /** Evicted to the hot archive. */
  archived?: boolean;
}

type AnyEntry = { [T in EntryType]: { type: T } & KeyFields[T] & EntryFields[T] & EntryMetadata }[EntryType];
/** An entry holds its key's fields, so it serves as its own key. */
export type Entry<T extends EntryType = EntryType> = Extract<AnyEntry, { type: T }>;

export const ACCOUNT_FLAGS = { authRequired: 1, authRevocable: 2, authImmutable: 4, clawbackEnabled: 8 };
export const TRUSTLINE_FLAGS = { authorized: 1, maintainLiabilities: 2, clawbackEnabled: 4 };

export const keys = {
  account: (accountId: Address): Key<'account'> => ({ type: 'account', accountId }),
  /** `asset` is a pool's address for pool shares. */
  trustline: (accountId: Address, asset: string): Key<'trustline'> => ({
    type: 'trustline',
    accountId,
    asset,
  }),
  offer: (sellerId: Address, offerId: bigint): Key<'offer'> => ({ type: 'offer', sellerId, offerId }),
  data: (accountId: Address, dataName: ByteString): Key<'data'> => ({ type: 'data', accountId, dataName }),
  claimableBalance: (balanceId: Address): Key<'claimableBalance'> => ({
    type: 'claimableBalance',
    balanceId,
  }),
  liquidityPool: (liquidityPoolId: Address): Key<'liquidityPool'> => ({
    type: 'liquidityPool',
    liquidityPoolId,
  }),
  contractData: (
    contract: Address,
    key: xdr.ScVal,
    durability: xdr.ContractDataDurability = 'persistent',
  ): Key<'contractData'> => ({
    type: 'contractData',
    contract,
    key: xdr.Encoded.of(xdr.ScVal, key),
    durability,
  }),
  instance: (contract: Address): Key<'contractData'> =>
    keys.contractData(contract, { type: 'scvLedgerKeyContractInstance' }),
  contractCode: (hash: string): Key<'contractCode'> => ({ type: 'contractCode', hash }),
  ttl: (of: ContractKey): Key<'ttl'> => ({ type: 'ttl', of }),
};

/** A string that is equal exactly for equal keys. */
export function idOf(key: Key): string {
  switch (key.type) {
    case 'account':
      return key.accountId;
    case 'trustline':
      return `trustline/${key.accountId}/${key.asset}`;
    case 'offer':
      return `offer/${key.sellerId}/${key.offerId}`;
    case 'data':
      return `data/${key.accountId}/${key.dataName}`;
    case 'claimableBalance':
      return key.balanceId;
    case 'liquidityPool':
      return key.liquidityPoolId;
    case 'contractData':
      return `${key.durability}/${key.contract}/${key.key.toString('latin1')}`;
    case 'contractCode':
      return `code/${key.hash}`;
    case 'ttl':
      return `ttl/${idOf(key.of)}`;
  }
}

export function isTemporary(key: Key): boolean {
  return key.type === 'contractData' && key.durability === 'temporary';
}

export function newAccount(accountId: Address, balance: bigint, seqNum: bigint): Entry<'account'> {
  return {
    ...keys.account(accountId),
    balance,
    buying: 0n,
    selling: 0n,
    flags: 0,
    seqNum,
    seqLedger: 0,
    seqTime: 0n,
    numSubEntries: 0,
    numSponsored: 0,
    numSponsoring: 0,
    inflationDest: null,
    homeDomain: '',
    thresholds: Buffer.from([1, 0, 0, 0]),
    signers: [],
  };
}
