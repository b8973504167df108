// What webhooks, processors and exports can read, and the shape of a node unless another is asked for.
// Receivers depend on these shapes: a field may be added, and none renamed or removed.

const SC_VAL = '{ type value xdr }';
const RESERVE = '{ asset { id } amount }';

interface DefaultShape {
  fields: string;
  /** For an interface: each concrete type adds those of these that it has. */
  variantFields?: string;
}

const SHAPES = {
  ledgers: {
    fields: `id sequence hash prevHash closedAt protocolVersion successfulTransactionCount failedTransactionCount
      operationCount txSetOperationCount totalCoins feePool baseFeeInStroops baseReserveInStroops maxTxSetSize`,
  },
  transactions: {
    fields: `id hash ledgerSequence createdAt successful resultCode sourceAccount { id } sourceAccountSequence
      feeAccount { id } feeCharged maxFee operationCount memoType memo innerTransaction { hash }
      soroban { instructions diskReadBytes writeBytes resourceFee }`,
  },
  operations: {
    fields: `id type ledgerSequence createdAt transactionHash transactionSuccessful resultCode sourceAccount { id }
      sourceAccountMuxedId`,
    variantFields: `from { id } fromMuxedId to { id } toMuxedId asset { id } amount sourceAsset { id } sourceAmount
      sourceMax destinationMin path { id } funder { id } account { id } startingBalance into { id } intoMuxedId
      offerId restingOfferId sellingAsset { id } buyingAsset { id } price priceR { n d } trustor { id } limit
      authorize authorizeToMaintainLiabilities setFlagsS clearFlagsS homeDomain inflationDest { id } masterKeyWeight
      lowThreshold medThreshold highThreshold signerKey signerWeight name value bumpTo balanceId claimant { id }
      claimants { destination { id } predicate { json } } sponsoredId beginSponsor { id } accountId
      claimableBalanceId dataAccountId dataName signerAccountId trustlineAccountId trustlineAsset { id }
      trustlineLiquidityPoolId liquidityPoolId minPrice maxPrice shares sharesReceived reservesMax ${RESERVE}
      reservesMin ${RESERVE} reservesDeposited ${RESERVE} reservesReceived ${RESERVE} function address salt
      parameters ${SC_VAL} assetBalanceChanges { type from to asset { id } amount } extendTo`,
  },
  effects: {
    fields: 'id type ledgerSequence createdAt transactionHash operation { id } account { id } accountMuxedId',
    variantFields: `asset { id } amount startingBalance contract { id } homeDomain inflationDestination { id }
      lowThreshold medThreshold highThreshold authRequiredFlag authRevocableFlag authImmutableFlag
      authClawbackEnabledFlag publicKey weight name value newSeq trustor { id } limit authorizedFlag
      authorizedToMaintainLiabilitiesFlag clawbackEnabledFlag seller { id } offerId soldAsset { id } soldAmount
      boughtAsset { id } boughtAmount balanceId predicate { json } sponsor { id } formerSponsor { id }
      newSponsor { id } dataName signer liquidityPoolId liquidityPool { id totalShares reserves ${RESERVE} }
      sold ${RESERVE} bought ${RESERVE} reservesDeposited ${RESERVE} reservesReceived ${RESERVE}
      reservesRevoked { asset { id } amount claimableBalanceId } sharesReceived sharesRedeemed sharesRevoked`,
  },
  trades: {
    fields: `id tradeType ledgerSequence ledgerCloseTime transactionHash operation { id } baseAsset { id } baseAmount
      baseAccount { id } baseLiquidityPoolId baseOfferId counterAsset { id } counterAmount counterAccount { id }
      counterLiquidityPoolId counterOfferId baseIsSeller price { n d }`,
  },
  events: {
    fields: `id type ledgerSequence ledgerClosedAt transactionHash contractId topics ${SC_VAL} value ${SC_VAL}
      name fields`,
  },
  transfers: {
    fields: `id kind ledgerSequence createdAt transactionHash from fromMuxedId to toMuxedId asset { id } token { id }
      units amount memo cause`,
  },
  deposits: {
    fields: `id cause ledgerSequence createdAt transactionHash operation { id } from fromMuxedId to toMuxedId
      asset { id } token { id } units amount memo`,
  },
  nftTransfers: {
    fields: 'id kind ledgerSequence createdAt transactionHash collection { contract { id } } tokenId from to',
  },
  activity: {
    fields: `id address kind successful ledgerSequence createdAt transactionHash counterparty
      changes { token { id } asset { id } units amount } fee transaction { memo }`,
  },
  storageChanges: {
    fields: `id kind ledgerSequence createdAt transactionHash contract { id } durability key ${SC_VAL}
      before ${SC_VAL} after ${SC_VAL}`,
  },
  invocations: {
    fields:
      'id ledgerSequence createdAt transactionHash contract { id } function caller { id } successful resultCode',
  },
  calls: {
    fields: `id ledgerSequence createdAt transactionHash contract { id } function caller depth successful
      arguments { name value } returnValue { value }`,
  },
  deployments: {
    fields: `id kind ledgerSequence createdAt transactionHash contract { id } tag executable { type wasmHash }
      deployer calledContract { id }`,
  },
} satisfies Record<string, DefaultShape>;

/** The name of a list in `STREAMED_LISTS`. */
export type NodeKind = keyof typeof SHAPES;

export const NODE_KINDS = Object.keys(SHAPES) as NodeKind[];

export function defaultShape(kind: NodeKind): DefaultShape {
  return SHAPES[kind];
}
