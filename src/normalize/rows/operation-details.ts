// What each type of operation has in `details`, beside its columns. Programs read these with SQL: only add to them.
import type { OperationType } from '../../models/generated/client.ts';
import type { Address } from '../../stellar/address.ts';
import type { AssetId } from '../../stellar/asset.ts';
import type { StoredText } from './stored-text.ts';
import type { ClaimantJson } from '../../stellar/claim-predicate.ts';

export type Nothing = Record<never, never>;
type PriceJson = { n: number; d: number };

/** The asset is null if the transaction failed, as the operation names only the pool. */
export type ReserveJson = { asset: AssetId | null; amount: string };

export type BalanceChangeJson = {
  type: 'transfer' | 'mint' | 'burn' | 'clawback';
  asset: AssetId;
  amount: string;
  from: Address | null;
  to: Address | null;
};

export type HostFunction =
  'INVOKE_CONTRACT' | 'CREATE_CONTRACT' | 'UPLOAD_CONTRACT_WASM' | 'CREATE_CONTRACT_V2';

type Flags = { setFlags: number; clearFlags: number };
type Offer = { price: PriceJson; restingOfferId?: string };

/** Only the fields of the one entry or signer are present. */
export type RevokedJson = Partial<StoredText<'dataName'>> & {
  accountId?: Address;
  claimableBalanceId?: Address;
  dataAccountId?: Address;
  offerId?: string;
  trustlineAccountId?: Address;
  trustlineAsset?: AssetId;
  trustlineLiquidityPoolId?: Address;
  signerAccountId?: Address;
  signerKey?: string;
};

type ForEveryType<Details extends Record<OperationType, object>> = Details;

export type OperationDetails = ForEveryType<{
  CREATE_ACCOUNT: Nothing;
  PAYMENT: Nothing;
  PATH_PAYMENT_STRICT_RECEIVE: { path: AssetId[]; sourceMax: string };
  PATH_PAYMENT_STRICT_SEND: { path: AssetId[]; destinationMin: string };
  ACCOUNT_MERGE: Nothing;
  INFLATION: Nothing;
  CREATE_CLAIMABLE_BALANCE: { claimants: ClaimantJson[]; balanceId: Address | null };
  CLAIM_CLAIMABLE_BALANCE: { balanceId: Address };
  CLAWBACK: { from: Address };
  CLAWBACK_CLAIMABLE_BALANCE: { balanceId: Address };
  MANAGE_SELL_OFFER: Offer & { offerId: string };
  MANAGE_BUY_OFFER: Offer & { offerId: string };
  CREATE_PASSIVE_SELL_OFFER: Offer;
  LIQUIDITY_POOL_DEPOSIT: {
    liquidityPoolId: Address;
    reservesMax: ReserveJson[];
    minPrice: PriceJson;
    maxPrice: PriceJson;
    reservesDeposited: ReserveJson[];
    sharesReceived: string;
  };
  LIQUIDITY_POOL_WITHDRAW: {
    liquidityPoolId: Address;
    shares: string;
    reservesMin: ReserveJson[];
    reservesReceived: ReserveJson[];
  };
  SET_OPTIONS: Flags &
    Partial<StoredText<'homeDomain'>> & {
      inflationDest: Address | null;
      masterKeyWeight: number | null;
      lowThreshold: number | null;
      medThreshold: number | null;
      highThreshold: number | null;
      signerKey: string | null;
      signerWeight: number | null;
    };
  MANAGE_DATA: StoredText<'name'> & { value: string | null };
  BUMP_SEQUENCE: { bumpTo: string };
  BEGIN_SPONSORING_FUTURE_RESERVES: { sponsoredId: Address };
  END_SPONSORING_FUTURE_RESERVES: { beginSponsor: Address | null };
  REVOKE_SPONSORSHIP: RevokedJson;
  CHANGE_TRUST: { limit: string; liquidityPoolId?: Address; poolAssets?: AssetId[] };
  ALLOW_TRUST: { trustor: Address; authorize: boolean; authorizeToMaintainLiabilities: boolean };
  SET_TRUST_LINE_FLAGS: Flags & { trustor: Address };
  INVOKE_HOST_FUNCTION: Partial<StoredText<'functionName'>> & {
    function: HostFunction;
    contract?: Address;
    address?: Address;
    salt?: string;
    assetBalanceChanges?: BalanceChangeJson[];
  };
  EXTEND_FOOTPRINT_TTL: { extendTo: number };
  RESTORE_FOOTPRINT: Nothing;
}>;
