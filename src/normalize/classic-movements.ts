// The CAP-67 events of a successful classic operation, worked out for ledgers that do not carry them.
import { type Address, unmuxed } from '../stellar/address.ts';
import { type AssetId, NATIVE } from '../stellar/asset.ts';
import { revocationsOf } from './revocations.ts';
import type { TokenEvent } from './token-event.ts';
import { lumensGained } from './entry-change.ts';
import type { Operation } from './transaction.ts';

type Move = (
  from: Address | null,
  to: Address | null,
  asset: AssetId,
  units: bigint,
  kind?: 'clawback',
) => void;

export function classicMovements(operation: Operation): TokenEvent[] {
  const { network, protocol } = operation.transaction.ledger;
  const movements: TokenEvent[] = [];
  const move: Move = (from, to, asset, units, kind) => {
    movements.push({
      kind: kind ?? (from === null ? 'mint' : to === null ? 'burn' : 'transfer'),
      token: network.assetContract(asset),
      asset,
      from: from && unmuxed(from),
      to: to && unmuxed(to),
      units,
    });
  };
  describe(operation, move);

  // Before protocol 8, faults in core made and destroyed lumens. A mint comes first, a burn last.
  if (protocol < 8 && operation.body.type !== 'inflation') {
    const unexplained = lumensGained(operation.changes);
    if (unexplained < 0n) move(operation.source, null, NATIVE, -unexplained);
    if (unexplained > 0n) {
      move(null, operation.source, NATIVE, unexplained);
      movements.unshift(movements.pop()!);
    }
  }
  return movements;
}

function describe(operation: Operation, move: Move): void {
  const { source } = operation;
  for (const claim of operation.claimAtoms) {
    move(source, claim.maker, claim.assetBought, claim.amountBought);
    move(claim.maker, source, claim.assetSold, claim.amountSold);
  }

  const { type, value } = operation.body;
  const outcome = operation.result?.value;
  const balance = operation.changes.find((change) => change.is('claimableBalance'))?.latest;
  switch (type) {
    case 'createAccount':
      return move(source, value.destination, NATIVE, value.startingBalance);
    case 'payment':
      return move(source, value.destination, value.asset, value.amount);
    case 'pathPaymentStrictReceive':
      return move(source, value.destination, value.destAsset, value.destAmount);
    case 'pathPaymentStrictSend':
      return move(source, value.destination, value.destAsset, operation.pathResult?.last.amount ?? 0n);
    case 'accountMerge':
      return move(source, value, NATIVE, operation.amountMerged);
    case 'inflation':
      if (outcome?.type !== 'inflationSuccess') return;
      return outcome.value.forEach(({ destination, amount }) => move(null, destination, NATIVE, amount));
    case 'clawback':
      return move(value.from, null, value.asset, value.amount, 'clawback');
    case 'createClaimableBalance':
      return balance && move(source, balance.balanceId, balance.asset, balance.amount);
    case 'claimClaimableBalance':
      return balance && move(balance.balanceId, source, balance.asset, balance.amount);
    case 'clawbackClaimableBalance':
      return balance && move(balance.balanceId, null, balance.asset, balance.amount, 'clawback');
    case 'liquidityPoolDeposit':
    case 'liquidityPoolWithdraw': {
      const change = operation.poolChange(value.liquidityPoolId);
      if (!change) return;
      const { assetA, assetB } = change.pool.body.value.params;
      const deposit = type === 'liquidityPoolDeposit';
      const [from, to] = deposit ? [source, value.liquidityPoolId] : [value.liquidityPoolId, source];
      move(from, to, assetA, deposit ? change.reserveA : -change.reserveA);
      return move(from, to, assetB, deposit ? change.reserveB : -change.reserveB);
    }
    case 'allowTrust':
    case 'setTrustLineFlags':
      for (const { pool, reserves } of revocationsOf(operation)) {
        for (const { asset, amount, balance } of reserves) {
          if (amount > 0n) move(pool.liquidityPoolId, balance?.balanceId ?? null, asset, amount);
        }
      }
      return;
    // An offer moves value only by its claims, and a Soroban operation has events of its own.
    case 'manageSellOffer':
    case 'manageBuyOffer':
    case 'createPassiveSellOffer':
    case 'setOptions':
    case 'changeTrust':
    case 'manageData':
    case 'bumpSequence':
    case 'beginSponsoringFutureReserves':
    case 'endSponsoringFutureReserves':
    case 'revokeSponsorship':
    case 'invokeHostFunction':
    case 'extendFootprintTtl':
    case 'restoreFootprint':
      return;
    default:
      return type satisfies never;
  }
}
