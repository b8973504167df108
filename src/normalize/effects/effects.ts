// Horizon's effects, in Horizon's order: the order gives them their ids.
import { NATIVE } from '../../stellar/asset.ts';
import { changesOfType, sortedByKey } from '../entry-change.ts';
import type { Operation } from '../transaction.ts';
import { addDataEffect, addNewAccount, addOptionEffects, addSequenceEffect } from './accounts.ts';
import { addBalanceEffects } from './claimable-balances.ts';
import { addContractEffects } from './contracts.ts';
import type { AddEffect, Effect } from './effect.ts';
import { addPoolMovement, addTradeEffects } from './markets.ts';
import { addSponsorshipEffects } from './sponsorships.ts';
import {
  addAllowTrustEffects,
  addChangeTrustEffect,
  addFurtherRevocations,
  addTrustFlagEffects,
} from './trustlines.ts';

export function effectsOf(operation: Operation): Effect[] {
  const effects: Effect[] = [];
  if (!operation.transaction.successful) return effects;
  const add: AddEffect = (type, account, details) => {
    effects.push({ operation, index: effects.length + 1, type, account, details });
  };
  addOwnEffects(operation, add);
  addTradeEffects(operation, add);
  addSponsorshipEffects(operation, add);
  const pools = changesOfType(operation.changes, 'liquidityPool').filter(({ kind }) => kind !== 'updated');
  for (const { kind, latest: pool } of sortedByKey(pools)) {
    if (kind === 'created') add('liquidity_pool_created', operation.source, { pool });
    else add('liquidity_pool_removed', operation.source, { poolId: pool.liquidityPoolId });
  }
  addFurtherRevocations(operation, add);
  return effects;
}

function addOwnEffects(operation: Operation, add: AddEffect): void {
  const { source } = operation;
  const { type, value } = operation.body;
  switch (type) {
    case 'createAccount':
      return addNewAccount(value.destination, value.startingBalance, source, add);
    case 'payment':
      add('account_credited', value.destination, { asset: value.asset, amount: value.amount });
      return add('account_debited', source, { asset: value.asset, amount: value.amount });
    case 'pathPaymentStrictReceive':
      add('account_credited', value.destination, { asset: value.destAsset, amount: value.destAmount });
      return add('account_debited', source, { asset: value.sendAsset, amount: operation.amountSent });
    case 'pathPaymentStrictSend': {
      const amount = operation.pathResult?.last.amount ?? 0n;
      add('account_credited', value.destination, { asset: value.destAsset, amount });
      return add('account_debited', source, { asset: value.sendAsset, amount: value.sendAmount });
    }
    case 'accountMerge': {
      const amount = operation.amountMerged;
      add('account_debited', source, { asset: NATIVE, amount });
      add('account_credited', value, { asset: NATIVE, amount });
      return add('account_removed', source, {});
    }
    case 'inflation': {
      const outcome = operation.result?.value;
      const payouts = outcome?.type === 'inflationSuccess' ? outcome.value : [];
      return payouts.forEach(({ destination, amount }) =>
        add('account_credited', destination, { asset: NATIVE, amount }),
      );
    }
    case 'clawback':
      add('account_credited', source, { asset: value.asset, amount: value.amount });
      return add('account_debited', value.from, { asset: value.asset, amount: value.amount });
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
    default:
      return;
  }
}
