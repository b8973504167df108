// The addresses in whose history an operation appears.
import { type Address, addParticipant, unmuxed } from '../stellar/address.ts';
import type { AssetId } from '../stellar/asset.ts';
import type * as xdr from '../stellar/xdr.ts';
import { authorizersOf } from './authorizers.ts';
import type { Operation } from './transaction.ts';

/** Horizon's participants (the owner of a crossed offer is not one), and contracts, token holders and authorisers. */
export function participantsOf(operation: Operation): Address[] {
  const participants: Address[] = [];
  const add = (address: Address | null): void => {
    if (address !== null) addParticipant(participants, address);
  };
  add(operation.source);
  namedParticipants(operation).forEach(add);
  add(operation.sponsor);

  const invocation = operation.body.type === 'invokeHostFunction';
  for (const change of operation.changes) {
    if (change.is('liquidityPool')) add(change.latest.liquidityPoolId);
    else if (change.is('claimableBalance')) add(change.latest.balanceId);
    else if (invocation && change.type !== 'ttl') add(ownerOf(change.key.value));
  }
  if (invocation) {
    for (const event of operation.events) add(event.contractId);
    for (const event of [...operation.tokenEvents, ...operation.nftEvents]) {
      add(event.from);
      add(event.to);
    }
    authorizersOf(operation).forEach(add);
  }
  return participants;
}

function namedParticipants(operation: Operation): (Address | null)[] {
  const { type, value } = operation.body;
  switch (type) {
    case 'createAccount':
    case 'payment':
    case 'pathPaymentStrictReceive':
    case 'pathPaymentStrictSend':
      return [value.destination];
    case 'accountMerge':
      return [value];
    case 'allowTrust':
    case 'setTrustLineFlags':
      return [value.trustor];
    case 'createClaimableBalance':
      return value.claimants.map((claimant) => claimant.value.destination);
    case 'beginSponsoringFutureReserves':
      return [value.sponsoredId];
    case 'endSponsoringFutureReserves':
      return [operation.beginSponsor];
    case 'revokeSponsorship':
      return [value.type === 'revokeSponsorshipSigner' ? value.value.accountId : ownerOf(value.value.value)];
    case 'clawback':
      return [value.from];
    case 'invokeHostFunction':
      return value.hostFunction.type === 'hostFunctionTypeInvokeContract'
        ? [value.hostFunction.value.contractAddress]
        : [];
    case 'extendFootprintTtl':
    case 'restoreFootprint': {
      const footprint = operation.transaction.sorobanData?.resources.footprint.value;
      return footprint
        ? [...footprint.readOnly, ...footprint.readWrite].map((key) => ownerOf(key.value))
        : [];
    }
    case 'manageSellOffer':
    case 'manageBuyOffer':
    case 'createPassiveSellOffer':
    case 'setOptions':
    case 'changeTrust':
    case 'inflation':
    case 'manageData':
    case 'bumpSequence':
    case 'claimClaimableBalance':
    case 'clawbackClaimableBalance':
    case 'liquidityPoolDeposit':
    case 'liquidityPoolWithdraw':
      return [];
    default:
      return type satisfies never;
  }
}

function ownerOf({ type, value }: xdr.LedgerKey): Address | null {
  if (type === 'account' || type === 'trustline' || type === 'data') return value.accountId;
  if (type === 'offer') return value.sellerId;
  // An account holds contract data too (its nonces), which `authorizersOf` goes by.
  return type === 'contractData' && value.contract[0] === 'C' ? value.contract : null;
}

export function allowTrustAsset(operation: Operation, body: xdr.AllowTrustOp): AssetId {
  return `${body.asset}:${unmuxed(operation.source)}`;
}
