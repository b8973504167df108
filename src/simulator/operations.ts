import type { Address } from '../stellar/address.ts';
import { MAX_INT64 } from '../stellar/amount.ts';
import { assetCode, type AssetId, assetType } from '../stellar/asset.ts';
import type { ByteString } from '../stellar/text.ts';
import * as xdr from '../stellar/xdr.ts';
import type { Context } from './ledger/context.ts';
import { type ContractKey, type Key, keys } from './ledger/entries.ts';
import { encodeKey, NO_EXT } from './ledger/entry-xdr.ts';
import { encodeValue } from './ledger/events.ts';
import { sc } from './ledger/sc.ts';
import { addressPreimage, type Amount, poolId, poolParameters, stroops } from './names.ts';
import { initializeAssetContract } from './soroban/asset-contract.ts';
import {
  type Call,
  createContract,
  type Deployment,
  invocationOf,
  invoke,
  wasmExecutable,
  wasmHash,
} from './soroban/host.ts';
import { extend, restoreFootprint, store } from './soroban/storage.ts';
import { failingOnTrap } from './soroban/traps.ts';

export interface Operation extends xdr.Operation {
  /** What a Soroban operation does. It returns the host function's value. */
  effect?: (context: Context) => xdr.ScVal | void;
}

/** `[n, d]`, or a whole number. */
type Price = readonly [n: number, d: number] | number;
type Pair = readonly [AssetId, AssetId];
type Body<T> = Extract<xdr.OperationBody, { type: T }>['value'];

interface Offer {
  selling: AssetId;
  buying: AssetId;
  amount: Amount;
  price: Price;
  offerId?: bigint;
}

interface Route {
  destination: Address;
  sendAsset: AssetId;
  destAsset: AssetId;
  path?: AssetId[];
}

const MAX_INT32 = 2 ** 31 - 1;
const NO_OPTIONS: xdr.SetOptionsOp = {
  inflationDest: null,
  clearFlags: null,
  setFlags: null,
  masterWeight: null,
  lowThreshold: null,
  medThreshold: null,
  highThreshold: null,
  homeDomain: null,
  signer: null,
};

function operation<T extends xdr.OperationBody['type']>(
  type: T,
  value: Body<T>,
  effect?: Operation['effect'],
): Operation {
  return { sourceAccount: null, body: { type, value } as xdr.OperationBody, effect };
}

function hostFunction(call: xdr.HostFunction, effect: (context: Context) => xdr.ScVal): Operation {
  const auth = xdr.Encoded.of(xdr.AuthorizationEntries, []);
  return operation('invokeHostFunction', { hostFunction: call, auth }, (context) =>
    failingOnTrap(context, () => effect(context)),
  );
}

function priceOf(price: Price): xdr.Price {
  return typeof price === 'number' ? { n: price, d: 1 } : { n: price[0], d: price[1] };
}

function offerOf({ selling, buying, amount, price, offerId = 0n }: Offer): xdr.ManageSellOfferOp {
  return { selling, buying, amount: stroops(amount), price: priceOf(price), offerId };
}

function lineOf(asset: AssetId | Pair): xdr.ChangeTrustAsset {
  if (typeof asset !== 'string') return { type: 'assetTypePoolShare', value: poolParameters(...asset) };
  const short = assetType(asset) === 'credit_alphanum4';
  return { type: short ? 'assetTypeCreditAlphanum4' : 'assetTypeCreditAlphanum12', value: asset };
}

function inPoolOrder(assets: Pair, [a, b]: readonly [Amount, Amount]): [bigint, bigint] {
  return poolParameters(...assets).value.assetA === assets[0]
    ? [stroops(a), stroops(b)]
    : [stroops(b), stroops(a)];
}

function claimantOf(claimant: Address | xdr.ClaimantV0): xdr.Claimant {
  const predicate = { type: 'claimPredicateUnconditional' } as const;
  return {
    type: 'claimantTypeV0',
    value: typeof claimant === 'string' ? { destination: claimant, predicate } : claimant,
  };
}

/** Short constructors for operations. */
export const op = {
  /** Gives an operation a source of its own, which may be muxed. */
  from: (sourceAccount: Address, inner: Operation): Operation => ({ ...inner, sourceAccount }),

  createAccount: (destination: Address, balance: Amount): Operation =>
    operation('createAccount', { destination, startingBalance: stroops(balance) }),
  payment: (destination: Address, asset: AssetId, amount: Amount): Operation =>
    operation('payment', { destination, asset, amount: stroops(amount) }),
  pathPaymentStrictSend: ({
    sendAmount,
    destMin = 1n,
    path = [],
    ...route
  }: Route & { sendAmount: Amount; destMin?: Amount }): Operation =>
    operation('pathPaymentStrictSend', {
      ...route,
      path,
      sendAmount: stroops(sendAmount),
      destMin: stroops(destMin),
    }),
  pathPaymentStrictReceive: ({
    destAmount,
    sendMax = MAX_INT64,
    path = [],
    ...route
  }: Route & { destAmount: Amount; sendMax?: Amount }): Operation =>
    operation('pathPaymentStrictReceive', {
      ...route,
      path,
      destAmount: stroops(destAmount),
      sendMax: stroops(sendMax),
    }),

  manageSellOffer: (offer: Offer): Operation => operation('manageSellOffer', offerOf(offer)),
  /** `amount` is what is bought, and `price` is that of one unit of it. */
  manageBuyOffer: (offer: Offer): Operation =>
    operation('manageBuyOffer', { ...offerOf(offer), buyAmount: stroops(offer.amount) }),
  createPassiveSellOffer: (offer: Omit<Offer, 'offerId'>): Operation =>
    operation('createPassiveSellOffer', offerOf(offer)),

  setOptions: (options: Partial<xdr.SetOptionsOp>): Operation =>
    operation('setOptions', { ...NO_OPTIONS, ...options }),
  accountMerge: (destination: Address): Operation => operation('accountMerge', destination),
  inflation: (): Operation => operation('inflation', undefined),
  /** A null value deletes the entry. */
  manageData: (dataName: ByteString, value: Buffer | string | null): Operation =>
    operation('manageData', { dataName, dataValue: typeof value === 'string' ? Buffer.from(value) : value }),
  bumpSequence: (bumpTo: bigint): Operation => operation('bumpSequence', { bumpTo }),

  /** A pair of assets stands for the shares of their pool. */
  changeTrust: (asset: AssetId | Pair, limit: Amount = MAX_INT64): Operation =>
    operation('changeTrust', { line: lineOf(asset), limit: stroops(limit) }),
  allowTrust: (trustor: Address, asset: AssetId, authorize: 0 | 1 | 2): Operation =>
    operation('allowTrust', { trustor, asset: assetCode(asset)!, authorize }),
  setTrustLineFlags: (trustor: Address, asset: AssetId, flags: { set?: number; clear?: number }): Operation =>
    operation('setTrustLineFlags', {
      trustor,
      asset,
      setFlags: flags.set ?? 0,
      clearFlags: flags.clear ?? 0,
    }),
  clawback: (from: Address, asset: AssetId, amount: Amount): Operation =>
    operation('clawback', { from, asset, amount: stroops(amount) }),

  /** A claimant given as an address can always claim. */
  createClaimableBalance: (
    asset: AssetId,
    amount: Amount,
    claimants: (Address | xdr.ClaimantV0)[],
  ): Operation =>
    operation('createClaimableBalance', {
      asset,
      amount: stroops(amount),
      claimants: claimants.map(claimantOf),
    }),
  claimClaimableBalance: (balanceId: Address): Operation => operation('claimClaimableBalance', { balanceId }),
  clawbackClaimableBalance: (balanceId: Address): Operation =>
    operation('clawbackClaimableBalance', { balanceId }),

  beginSponsoringFutureReserves: (sponsoredId: Address): Operation =>
    operation('beginSponsoringFutureReserves', { sponsoredId }),
  endSponsoringFutureReserves: (): Operation => operation('endSponsoringFutureReserves', undefined),
  /** The operations between a begin, by the transaction's source, and an end by the sponsored account. */
  sponsoring: (sponsored: Address, ...operations: Operation[]): Operation[] => [
    op.beginSponsoringFutureReserves(sponsored),
    ...operations,
    op.from(sponsored, op.endSponsoringFutureReserves()),
  ],
  revokeSponsorship: (target: Key | xdr.RevokeSponsorshipOpSigner): Operation =>
    operation(
      'revokeSponsorship',
      'signerKey' in target
        ? { type: 'revokeSponsorshipSigner', value: target }
        : { type: 'revokeSponsorshipLedgerEntry', value: encodeKey(target) },
    ),

  /** `amounts` follow `assets`, in any order. The price bounds are in the pool's own order. */
  liquidityPoolDeposit(
    assets: Pair,
    amounts: readonly [Amount, Amount],
    bounds: { min?: Price; max?: Price } = {},
  ): Operation {
    const [maxAmountA, maxAmountB] = inPoolOrder(assets, amounts);
    const [minPrice, maxPrice] = [priceOf(bounds.min ?? [1, MAX_INT32]), priceOf(bounds.max ?? MAX_INT32)];
    return operation('liquidityPoolDeposit', {
      liquidityPoolId: poolId(...assets),
      maxAmountA,
      maxAmountB,
      minPrice,
      maxPrice,
    });
  },
  liquidityPoolWithdraw(
    assets: Pair,
    shares: Amount,
    minimums: readonly [Amount, Amount] = [0n, 0n],
  ): Operation {
    const [minAmountA, minAmountB] = inPoolOrder(assets, minimums);
    return operation('liquidityPoolWithdraw', {
      liquidityPoolId: poolId(...assets),
      amount: stroops(shares),
      minAmountA,
      minAmountB,
    });
  },

  uploadWasm: (code: Buffer, ttl?: number): Operation =>
    hostFunction({ type: 'hostFunctionTypeUploadContractWasm', value: code }, (context) => {
      store(context, { ...keys.contractCode(wasmHash(code)), code }, ttl);
      return sc.bytes(Buffer.from(wasmHash(code), 'hex'));
    }),
  /** The contract's address is `chain.contractId(deployer, salt)`. */
  deploy(deployer: Address, deployment: Deployment): Operation {
    const value = {
      contractIdPreimage: addressPreimage(deployer, deployment.salt),
      executable: wasmExecutable(deployment.wasm),
    };
    const constructorArgs = deployment.args?.map(encodeValue);
    return hostFunction(
      constructorArgs
        ? { type: 'hostFunctionTypeCreateContractV2', value: { ...value, constructorArgs } }
        : { type: 'hostFunctionTypeCreateContract', value },
      (context) => sc.address(createContract(context, value, deployment)),
    );
  },
  deployAssetContract(asset: AssetId): Operation {
    const value: xdr.CreateContractArgs = {
      contractIdPreimage: { type: 'contractIdPreimageFromAsset', value: asset },
      executable: { type: 'contractExecutableStellarAsset' },
    };
    return hostFunction({ type: 'hostFunctionTypeCreateContract', value }, (context) =>
      sc.address(createContract(context, value, { run: (env) => initializeAssetContract(env, asset) })),
    );
  },
  /** `auth` holds entries beyond those that `env.requireAuth` records. */
  invoke: (call: Call, auth: xdr.SorobanAuthorizationEntry[] = []): Operation =>
    hostFunction({ type: 'hostFunctionTypeInvokeContract', value: invocationOf(call) }, (context) => {
      context.trace.auth.push(...auth);
      return invoke(context, call);
    }),
  extendFootprintTtl: (footprint: ContractKey[], extendTo: number): Operation =>
    operation('extendFootprintTtl', { ext: NO_EXT, extendTo }, (context) => {
      for (const key of footprint) extend(context, key, extendTo);
    }),
  restoreFootprint: (footprint: ContractKey[]): Operation =>
    operation('restoreFootprint', { ext: NO_EXT }, (context) => restoreFootprint(context, footprint)),
};
