import type { Effect as EffectRecord } from '../../normalize/effects/effect.ts';
import { effectsOf } from '../../normalize/effects/effects.ts';
import { Stage } from '../../normalize/position.ts';
import { effects } from '../../subjects/effects.ts';
import { idOf } from '../../subjects/subject.ts';
import { field, toPothos } from '../fields.ts';
import { Account, Asset, Contract, muxedAccountFields } from '../handles.ts';
import { defineVariants, variantName } from '../variants.ts';
import { accountEffects } from './effect-kinds/accounts.ts';
import type { EffectKinds } from './effect-kinds/kind.ts';
import { marketEffects } from './effect-kinds/markets.ts';
import { paymentEffects } from './effect-kinds/payments.ts';
import { sponsorshipEffects } from './effect-kinds/sponsorships.ts';
import { trustEffects } from './effect-kinds/trust.ts';
import { addressFilter, assetFilter, transactionFilter } from './filter-fields.ts';
import { inLedger } from './ledgers.ts';
import { HistoryList } from './lists.ts';
import { Effect, Ledger, Operation, Transaction, transactionFields } from './refs.ts';

const KINDS: EffectKinds = {
  ...accountEffects,
  ...paymentEffects,
  ...trustEffects,
  ...marketEffects,
  ...sponsorshipEffects,
};
const TYPE_NAMES = new Map(Object.keys(KINDS).map((kind) => [kind, variantName('Effect', kind)]));

const EffectType = defineVariants(Effect, KINDS);

Effect.implement({
  description:
    'Something that a successful operation did to an account. Each `type` has a concrete type with its own fields.',
  resolveType: ({ type }) => TYPE_NAMES.get(type),
  fields: toPothos<EffectRecord>({
    id: field('ID', "Horizon's paging token, and its cursor.", (effect) => idOf(effects, effect)),
    type: field(EffectType, 'Its kind.', ({ type }) => type),
    ...muxedAccountFields(
      'account',
      'The account that it happened to.',
      ({ account }: EffectRecord) => account,
    ),
    operation: field(
      Operation,
      'The operation that caused it. It costs no read.',
      ({ operation }) => operation,
    ),
    ...transactionFields('createdAt', ({ operation }: EffectRecord) => operation.transaction),
  }),
});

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
  .within(Transaction, 'Its effects.', (transaction) => ({
    transaction,
    items: effects.ofTransaction!(transaction, Stage.APPLY),
  }))
  .within(Operation, 'Its effects.', (operation) => ({
    transaction: operation.transaction,
    items: effectsOf(operation),
  }));
