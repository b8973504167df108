import type { EffectType as Kind } from '../../models/generated/client.ts';
import type { EffectRowOf } from '../../normalize/rows/effect-row.ts';
import { effects } from '../../subjects/effects.ts';
import { idOf } from '../../subjects/subject.ts';
import { builder } from '../builder.ts';
import { Account, Asset, Contract, muxedAccountFields } from '../handles.ts';
import { defineVariants } from '../variants.ts';
import { accountEffects } from './effect-kinds/accounts.ts';
import { marketEffects } from './effect-kinds/markets.ts';
import { paymentEffects } from './effect-kinds/payments.ts';
import { sponsorshipEffects } from './effect-kinds/sponsorships.ts';
import { trustEffects } from './effect-kinds/trust.ts';
import { addressFilter, assetFilter, transactionFilter } from './filter-fields.ts';
import { inLedger } from './ledgers.ts';
import { HistoryList } from './lists.ts';
import { Effect, Ledger, Operation, Transaction } from './refs.ts';
import { operationRelation, transactionRelation } from './relations.ts';

const { kinds: EffectType } = defineVariants<{ [Type in Kind]: EffectRowOf<Type> }>(Effect, {
  ...accountEffects,
  ...paymentEffects,
  ...trustEffects,
  ...marketEffects,
  ...sponsorshipEffects,
});

builder.prismaInterfaceFields(Effect, (t) => ({
  id: t.id({ description: "Horizon's paging token, and its cursor.", resolve: (row) => idOf(effects, row) }),
  type: t.expose('type', { type: EffectType, description: 'Its kind.' }),
  operation: operationRelation(t, 'The operation that caused it.'),
  ...transactionRelation(t, 'createdAt'),
}));

builder.interfaceFields(Effect, (t) =>
  muxedAccountFields(
    t,
    'account',
    'The account that it happened to.',
    (row) => row.accountMuxed ?? row.account,
  ),
);

export const effectList = new HistoryList({
  subject: effects,
  node: Effect,
  filter: (t) => ({
    ...addressFilter(
      t,
      'It happened to one of these accounts, contracts or claimable balances, or its operation changed one of these pools.',
    ),
    types: t.field({ type: [EffectType], description: 'It is of one of these types.' }),
    ...assetFilter(t, 'It concerns one of these.'),
    ...transactionFilter(t),
  }),
})
  .atRoot('Effects.')
  .under(Ledger, 'Its effects.', inLedger)
  .under(Account, 'What happened to it.', (address) => ({ addresses: [address] }))
  .under(Contract, 'The credits and debits of its classic assets.', (address) => ({ addresses: [address] }))
  .under(Asset, 'The effects that concern it.', (asset) => ({ assets: [asset] }))
  .within(Transaction, 'Its effects.')
  .within(Operation, 'Its effects.');
