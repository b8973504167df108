import type { AssetAmount } from '../../../normalize/effects/effect.ts';
import type { Address } from '../../../stellar/address.ts';
import { field } from '../../fields.ts';
import { Asset, Contract } from '../../handles.ts';
import { ClaimPredicate } from '../../values.ts';
import { balanceIdField, type DetailFields, type EffectKinds } from './kind.ts';

const amount: DetailFields<AssetAmount> = {
  asset: field(Asset, 'The asset.', ({ details }) => details.asset),
  amount: field('Amount', 'How much of it.', ({ details }) => details.amount),
};

const contractAmount: DetailFields<AssetAmount & { contract: Address }> = {
  ...amount,
  contract: field(
    Contract,
    "The contract; `account` is the operation's source.",
    ({ details }) => details.contract,
  ),
};

const balance = { ...balanceIdField, ...amount };

export const paymentEffects: EffectKinds<
  | `${'account' | 'contract'}_${'credited' | 'debited'}`
  | `claimable_balance_${'created' | 'claimant_created' | 'claimed' | 'clawed_back'}`
> = {
  account_credited: { description: 'The account received an amount.', fields: amount },
  account_debited: { description: 'The account gave an amount.', fields: amount },
  contract_credited: {
    description: 'A contract received an amount of a classic asset.',
    fields: contractAmount,
  },
  contract_debited: { description: 'A contract gave an amount of a classic asset.', fields: contractAmount },
  claimable_balance_created: { description: 'The account created a claimable balance.', fields: balance },
  claimable_balance_claimant_created: {
    description: 'The account was named as a claimant.',
    fields: {
      ...balance,
      predicate: field(ClaimPredicate, 'When it may claim.', ({ details }) => details.predicate),
    },
  },
  claimable_balance_claimed: { description: 'The account claimed a claimable balance.', fields: balance },
  claimable_balance_clawed_back: {
    description: 'The issuer took back a claimable balance.',
    fields: balanceIdField,
  },
};
