// What sets each type of operation apart: the shared columns that it fills, and its details.
import type { OperationType } from '../../models/generated/client.ts';
import type { Address } from '../../stellar/address.ts';
import { formatAmount } from '../../stellar/amount.ts';
import { type AssetId, NATIVE } from '../../stellar/asset.ts';
import { claimantToJson } from '../../stellar/claim-predicate.ts';
import { liquidityPoolId } from '../../stellar/network.ts';
import type * as xdr from '../../stellar/xdr.ts';
import { lineOf } from '../effects/lines.ts';
import { allowTrustAsset } from '../participants.ts';
import type { Operation } from '../transaction.ts';
import type { HostFunction, OperationDetails, ReserveJson, RevokedJson } from './operation-details.ts';
import { storedText } from './stored-text.ts';
import { asWeight } from './values.ts';

interface SharedColumns {
  destination?: Address;
  asset?: AssetId;
  amount?: bigint;
  sourceAsset?: AssetId;
  sourceAmount?: bigint;
  sellingAsset?: AssetId;
  buyingAsset?: AssetId;
}

type OwnFields<Types extends OperationType = OperationType> = SharedColumns &
  { [Type in Types]: { type: Type; details: OperationDetails[Type] } }[Types];

export function ownFieldsOf(operation: Operation): OwnFields {
  const { type, value } = operation.body;
  switch (type) {
    case 'createAccount': {
      const { destination, startingBalance: amount } = value;
      return { type: 'CREATE_ACCOUNT', destination, asset: NATIVE, amount, details: {} };
    }
    case 'payment': {
      const { destination, asset, amount } = value;
      return { type: 'PAYMENT', destination, asset, amount, details: {} };
    }
    case 'pathPaymentStrictReceive':
      return {
        type: 'PATH_PAYMENT_STRICT_RECEIVE',
        destination: value.destination,
        asset: value.destAsset,
        amount: value.destAmount,
        sourceAsset: value.sendAsset,
        sourceAmount: operation.amountSent,
        details: { path: value.path, sourceMax: formatAmount(value.sendMax) },
      };
    case 'pathPaymentStrictSend':
      return {
        type: 'PATH_PAYMENT_STRICT_SEND',
        destination: value.destination,
        asset: value.destAsset,
        amount: operation.pathResult?.last.amount ?? 0n,
        sourceAsset: value.sendAsset,
        sourceAmount: value.sendAmount,
        details: { path: value.path, destinationMin: formatAmount(value.destMin) },
      };
    case 'accountMerge': {
      const amount = operation.amountMerged;
      return { type: 'ACCOUNT_MERGE', destination: value, asset: NATIVE, amount, details: {} };
    }
    case 'inflation':
      return { type: 'INFLATION', asset: NATIVE, details: {} };
    case 'createClaimableBalance': {
      const outcome = operation.result?.value;
      const balanceId = outcome?.type === 'createClaimableBalanceSuccess' ? outcome.value : null;
      const details = { claimants: value.claimants.map(claimantToJson), balanceId };
      return { type: 'CREATE_CLAIMABLE_BALANCE', asset: value.asset, amount: value.amount, details };
    }
    case 'claimClaimableBalance':
    case 'clawbackClaimableBalance': {
      const balance = operation.changes.find((change) => change.is('claimableBalance'))?.latest;
      return {
        type: type === 'claimClaimableBalance' ? 'CLAIM_CLAIMABLE_BALANCE' : 'CLAWBACK_CLAIMABLE_BALANCE',
        asset: balance?.asset,
        amount: balance?.amount,
        details: { balanceId: value.balanceId },
      };
    }
    case 'clawback':
      return { type: 'CLAWBACK', asset: value.asset, amount: value.amount, details: { from: value.from } };
    case 'manageSellOffer':
    case 'manageBuyOffer':
      return {
        type: type === 'manageSellOffer' ? 'MANAGE_SELL_OFFER' : 'MANAGE_BUY_OFFER',
        amount: type === 'manageSellOffer' ? value.amount : value.buyAmount,
        sellingAsset: value.selling,
        buyingAsset: value.buying,
        details: { offerId: value.offerId.toString(), price: value.price, ...restingOffer(operation) },
      };
    case 'createPassiveSellOffer':
      return {
        type: 'CREATE_PASSIVE_SELL_OFFER',
        amount: value.amount,
        sellingAsset: value.selling,
        buyingAsset: value.buying,
        details: { price: value.price, ...restingOffer(operation) },
      };
    case 'liquidityPoolDeposit':
    case 'liquidityPoolWithdraw':
      return poolFields(operation, value);
    case 'setOptions':
      return { type: 'SET_OPTIONS', details: optionsOf(value) };
    case 'manageData': {
      const details = {
        ...storedText('name', value.dataName),
        value: value.dataValue?.toString('base64') ?? null,
      };
      return { type: 'MANAGE_DATA', details };
    }
    case 'bumpSequence':
      return { type: 'BUMP_SEQUENCE', details: { bumpTo: value.bumpTo.toString() } };
    case 'beginSponsoringFutureReserves':
      return { type: 'BEGIN_SPONSORING_FUTURE_RESERVES', details: { sponsoredId: value.sponsoredId } };
    case 'endSponsoringFutureReserves':
      return { type: 'END_SPONSORING_FUTURE_RESERVES', details: { beginSponsor: operation.beginSponsor } };
    case 'revokeSponsorship':
      return { type: 'REVOKE_SPONSORSHIP', details: revoked(value) };
    case 'changeTrust': {
      const { line } = value;
      const limit = formatAmount(value.limit);
      if (line.type !== 'assetTypePoolShare')
        return { type: 'CHANGE_TRUST', asset: line.value ?? NATIVE, details: { limit } };
      const poolAssets = [line.value.value.assetA, line.value.value.assetB];
      return {
        type: 'CHANGE_TRUST',
        details: { limit, liquidityPoolId: liquidityPoolId(line.value), poolAssets },
      };
    }
    case 'allowTrust':
      return {
        type: 'ALLOW_TRUST',
        asset: allowTrustAsset(operation, value),
        details: {
          trustor: value.trustor,
          authorize: (value.authorize & 1) !== 0,
          authorizeToMaintainLiabilities: (value.authorize & 3) !== 0,
        },
      };
    case 'setTrustLineFlags': {
      const { asset, trustor, setFlags, clearFlags } = value;
      return { type: 'SET_TRUST_LINE_FLAGS', asset, details: { trustor, setFlags, clearFlags } };
    }
    case 'invokeHostFunction':
      return { type: 'INVOKE_HOST_FUNCTION', details: hostFunctionOf(operation, value.hostFunction) };
    case 'extendFootprintTtl':
      return { type: 'EXTEND_FOOTPRINT_TTL', details: { extendTo: value.extendTo } };
    case 'restoreFootprint':
      return { type: 'RESTORE_FOOTPRINT', details: {} };
    default:
      return type satisfies never;
  }
}

function restingOffer({ offerResult }: Operation): { restingOfferId: string } | null {
  const offer = offerResult?.offer.value;
  return offer ? { restingOfferId: offer.offerId.toString() } : null;
}

function poolFields(
  operation: Operation,
  body: xdr.LiquidityPoolDepositOp | xdr.LiquidityPoolWithdrawOp,
): OwnFields<'LIQUIDITY_POOL_DEPOSIT' | 'LIQUIDITY_POOL_WITHDRAW'> {
  const { liquidityPoolId } = body;
  const change = operation.poolChange(liquidityPoolId);
  const { reserveA = 0n, reserveB = 0n, shares = 0n } = change ?? {};
  const params = change?.pool.body.value.params;
  const reserves = (amountA: bigint, amountB: bigint): ReserveJson[] => [
    { asset: params?.assetA ?? null, amount: formatAmount(amountA) },
    { asset: params?.assetB ?? null, amount: formatAmount(amountB) },
  ];
  if ('maxAmountA' in body) {
    return {
      type: 'LIQUIDITY_POOL_DEPOSIT',
      details: {
        liquidityPoolId,
        reservesMax: reserves(body.maxAmountA, body.maxAmountB),
        minPrice: body.minPrice,
        maxPrice: body.maxPrice,
        reservesDeposited: reserves(reserveA, reserveB),
        sharesReceived: formatAmount(shares),
      },
    };
  }
  return {
    type: 'LIQUIDITY_POOL_WITHDRAW',
    details: {
      liquidityPoolId,
      shares: formatAmount(body.amount),
      reservesMin: reserves(body.minAmountA, body.minAmountB),
      reservesReceived: reserves(-reserveA, -reserveB),
    },
  };
}

function optionsOf(options: xdr.SetOptionsOp): OperationDetails['SET_OPTIONS'] {
  return {
    setFlags: options.setFlags ?? 0,
    clearFlags: options.clearFlags ?? 0,
    inflationDest: options.inflationDest,
    masterKeyWeight: asWeight(options.masterWeight),
    lowThreshold: asWeight(options.lowThreshold),
    medThreshold: asWeight(options.medThreshold),
    highThreshold: asWeight(options.highThreshold),
    ...(options.homeDomain !== null && storedText('homeDomain', options.homeDomain)),
    signerKey: options.signer?.key ?? null,
    signerWeight: asWeight(options.signer?.weight),
  };
}

function revoked(body: xdr.RevokeSponsorshipOp): RevokedJson {
  if (body.type === 'revokeSponsorshipSigner')
    return { signerAccountId: body.value.accountId, signerKey: body.value.signerKey };
  const { type, value: key } = body.value.value;
  if (type === 'account') return { accountId: key.accountId };
  if (type === 'claimableBalance') return { claimableBalanceId: key.balanceId };
  if (type === 'data') return { dataAccountId: key.accountId, ...storedText('dataName', key.dataName) };
  if (type === 'offer') return { offerId: key.offerId.toString() };
  // No other kind of entry has a sponsor, so naming one fails the operation.
  if (type !== 'trustline') return {};
  const line = lineOf(key.asset).asset
    ? { trustlineAsset: key.asset }
    : { trustlineLiquidityPoolId: key.asset };
  return { trustlineAccountId: key.accountId, ...line };
}

const HOST_FUNCTIONS: Record<xdr.HostFunctionType, HostFunction> = {
  hostFunctionTypeInvokeContract: 'INVOKE_CONTRACT',
  hostFunctionTypeCreateContract: 'CREATE_CONTRACT',
  hostFunctionTypeUploadContractWasm: 'UPLOAD_CONTRACT_WASM',
  hostFunctionTypeCreateContractV2: 'CREATE_CONTRACT_V2',
};

function hostFunctionOf(
  { tokenEvents }: Operation,
  { type, value }: xdr.HostFunction,
): OperationDetails['INVOKE_HOST_FUNCTION'] {
  const details: OperationDetails['INVOKE_HOST_FUNCTION'] = { function: HOST_FUNCTIONS[type] };
  if (type === 'hostFunctionTypeInvokeContract') {
    details.contract = value.contractAddress;
    Object.assign(details, storedText('functionName', value.functionName));
  } else if (
    'contractIdPreimage' in value &&
    value.contractIdPreimage.type === 'contractIdPreimageFromAddress'
  ) {
    details.address = value.contractIdPreimage.value.address;
    details.salt = BigInt(`0x${value.contractIdPreimage.value.salt}`).toString();
  }
  for (const { kind, asset, units, from, to } of tokenEvents) {
    if (asset !== null)
      (details.assetBalanceChanges ??= []).push({ type: kind, asset, amount: formatAmount(units), from, to });
  }
  return details;
}
