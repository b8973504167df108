// Horizon's effects, in Horizon's order: the order gives them their ids.
import { NATIVE } from '../../stellar/asset.ts';
import { changesOfType, sortedByKey } from '../entry-change.ts';
import { type AddEffect, effectCollector, type EffectRow } from '../rows/effect-row.ts';
import { poolJson } from '../rows/values.ts';
import type { Operation } from '../transaction.ts';
import { addDataEffect, addNewAccount, addOptionEffects, addSequenceEffect } from './accounts.ts';
import { addBalanceEffects } from './claimable-balances.ts';
import { addContractEffects } from './contracts.ts';
import { addPoolMovement, addTradeEffects } from './markets.ts';
import { addSponsorshipEffects } from './sponsorships.ts';
import {
  addAllowTrustEffects,
  addChangeTrustEffect,
  addFurtherRevocations,
  addTrustFlagEffects,
} from './trustlines.ts';

export function effectsOf(operation: Operation): EffectRow[] {
  if (!operation.transaction.successful) return [];
  const { rows, add } = effectCollector(operation);
  addOwnEffects(operation, add);
  addTradeEffects(operation, add);
  addSponsorshipEffects(operation, add);
  const pools = changesOfType(operation.changes, 'liquidityPool').filter(({ kind }) => kind !== 'updated');
  for (const { kind, latest: pool } of sortedByKey(pools)) {
    if (kind === 'created') add('LIQUIDITY_POOL_CREATED', operation.source, { pool: poolJson(pool) });
    else add('LIQUIDITY_POOL_REMOVED', operation.source, { liquidityPoolId: pool.liquidityPoolId });
  }
  addFurtherRevocations(operation, add);
  return rows;
}

function addOwnEffects(operation: Operation, add: AddEffect): void {
  const { source } = operation;
  const { type, value } = operation.body;
  switch (type) {
    case 'createAccount':
      return addNewAccount(value.destination, value.startingBalance, source, add);
    case 'payment':
      add('ACCOUNT_CREDITED', value.destination, {}, { asset: value.asset, amount: value.amount });
      return add('ACCOUNT_DEBITED', source, {}, { asset: value.asset, amount: value.amount });
    case 'pathPaymentStrictReceive':
      add('ACCOUNT_CREDITED', value.destination, {}, { asset: value.destAsset, amount: value.destAmount });
      return add('ACCOUNT_DEBITED', source, {}, { asset: value.sendAsset, amount: operation.amountSent });
    case 'pathPaymentStrictSend': {
      const amount = operation.pathResult?.last.amount ?? 0n;
      add('ACCOUNT_CREDITED', value.destination, {}, { asset: value.destAsset, amount });
      return add('ACCOUNT_DEBITED', source, {}, { asset: value.sendAsset, amount: value.sendAmount });
    }
    case 'accountMerge': {
      const amount = operation.amountMerged;
      add('ACCOUNT_DEBITED', source, {}, { asset: NATIVE, amount });
      add('ACCOUNT_CREDITED', value, {}, { asset: NATIVE, amount });
      return add('ACCOUNT_REMOVED', source, {});
    }
    case 'inflation': {
      const outcome = operation.result?.value;
      const payouts = outcome?.type === 'inflationSuccess' ? outcome.value : [];
      return payouts.forEach(({ destination, amount }) =>
        add('ACCOUNT_CREDITED', destination, {}, { asset: NATIVE, amount }),
      );
    }
    case 'clawback':
      add('ACCOUNT_CREDITED', source, {}, { asset: value.asset, amount: value.amount });
      return add('ACCOUNT_DEBITED', value.from, {}, { asset: value.asset, amount: value.amount });
    case 'setOptions':
      return addOptionEffects(operation, value, add);
    case 'manageData':
      return addDataEffect(operation, value, add);
    case 'bumpSequence':
      return addSequenceEffect(operation, add);
    case 'changeTrust':
      return addChangeTrustEffect(operation, value, add);
    case 'allowTrust':
      return addAllowTrustEffects(operation, value, add);
    case 'setTrustLineFlags':
      return addTrustFlagEffects(operation, value, add);
    case 'createClaimableBalance':
    case 'claimClaimableBalance':
    case 'clawbackClaimableBalance':
      return addBalanceEffects(operation, add);
    case 'liquidityPoolDeposit':
    case 'liquidityPoolWithdraw':
      return addPoolMovement(operation, value.liquidityPoolId, add);
    case 'invokeHostFunction':
      return addContractEffects(operation, add);
    // These have no effects but those of their trades and of changed sponsors.
    case 'manageSellOffer':
    case 'manageBuyOffer':
    case 'createPassiveSellOffer':
    case 'beginSponsoringFutureReserves':
    case 'endSponsoringFutureReserves':
    case 'revokeSponsorship':
    case 'extendFootprintTtl':
    case 'restoreFootprint':
      return;
    default:
      return type satisfies never;
  }
}
