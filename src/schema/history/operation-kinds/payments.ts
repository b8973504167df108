import { hexId } from '../../../stellar/address.ts';
import { field, type Fields, optional } from '../../fields.ts';
import { Account, Asset, muxedAccountFields } from '../../handles.ts';
import { Claimant } from '../../values.ts';
import { type OperationKinds, type OperationOf, sourceAs } from './kind.ts';

type PathPayment = OperationOf<'pathPaymentStrictSend' | 'pathPaymentStrictReceive'>;

const parties: Fields<PathPayment | OperationOf<'payment'>> = {
  ...sourceAs('from', 'The sender.'),
  ...muxedAccountFields(
    'to',
    'The receiver.',
    ({ body }: PathPayment | OperationOf<'payment'>) => body.value.destination,
  ),
};

const route: Fields<PathPayment> = {
  ...parties,
  sourceAsset: field(Asset, 'The asset sent.', ({ body }) => body.value.sendAsset),
  asset: field(Asset, 'The asset received.', ({ body }) => body.value.destAsset),
  path: field([Asset], 'The assets in between, in order.', ({ body }) => body.value.path),
};

const namedBalance: Fields<OperationOf<'claimClaimableBalance' | 'clawbackClaimableBalance'>> = {
  balanceId: field('ID', "Horizon's id of the claimable balance.", ({ body }) => hexId(body.value.balanceId)),
};

export const paymentOperations: OperationKinds<
  | 'createAccount'
  | 'payment'
  | 'pathPaymentStrictReceive'
  | 'pathPaymentStrictSend'
  | 'accountMerge'
  | 'inflation'
  | 'createClaimableBalance'
  | 'claimClaimableBalance'
  | 'clawback'
  | 'clawbackClaimableBalance'
> = {
  createAccount: {
    description: 'Creates an account and funds it with XLM.',
    fields: {
      ...sourceAs('funder', 'The account that funds it.'),
      account: field(Account, 'The new account.', ({ body }) => body.value.destination),
      startingBalance: field(
        'Amount',
        'The XLM that it starts with.',
        ({ body }) => body.value.startingBalance,
      ),
    },
  },
  payment: {
    description: 'Sends an amount of an asset.',
    fields: {
      ...parties,
      asset: field(Asset, 'The asset.', ({ body }) => body.value.asset),
      amount: field('Amount', 'How much of it.', ({ body }) => body.value.amount),
    },
  },
  pathPaymentStrictReceive: {
    description: 'Delivers an exact amount of one asset, paid for in another.',
    fields: {
      ...route,
      amount: field('Amount', 'The amount to be received.', ({ body }) => body.value.destAmount),
      sourceAmount: field(
        'Amount',
        'What it cost; zero if the transaction failed.',
        ({ amountSent }) => amountSent,
      ),
      sourceMax: field('Amount', 'The most that it was allowed to cost.', ({ body }) => body.value.sendMax),
    },
  },
  pathPaymentStrictSend: {
    description: 'Spends an exact amount of one asset to deliver another.',
    fields: {
      ...route,
      amount: field(
        'Amount',
        'What was received; zero if the transaction failed.',
        ({ pathResult }) => pathResult?.last.amount ?? 0n,
      ),
      sourceAmount: field('Amount', 'The amount to be spent.', ({ body }) => body.value.sendAmount),
      destinationMin: field(
        'Amount',
        'The least that was allowed to be received.',
        ({ body }) => body.value.destMin,
      ),
    },
  },
  accountMerge: {
    description: 'Removes an account and sends all its XLM to another.',
    fields: {
      ...sourceAs('account', 'The account that is removed.'),
      ...muxedAccountFields(
        'into',
        'The account that gets its XLM.',
        ({ body }: OperationOf<'accountMerge'>) => body.value,
      ),
      amount: field(
        'Amount',
        'The XLM moved; zero if the transaction failed.',
        ({ amountMerged }) => amountMerged,
      ),
    },
  },
  inflation: { description: 'Pays out inflation, which protocol 12 ended.', fields: {} },
  createClaimableBalance: {
    description: 'Sets an amount aside for others to claim.',
    fields: {
      asset: field(Asset, 'The asset.', ({ body }) => body.value.asset),
      amount: field('Amount', 'How much of it.', ({ body }) => body.value.amount),
      claimants: field([Claimant], 'Who may claim it.', ({ body }) => body.value.claimants),
      balanceId: optional(
        'ID',
        "Horizon's id of the new balance; null if the transaction failed.",
        ({ result }) =>
          result?.value.type === 'createClaimableBalanceSuccess' ? hexId(result.value.value) : null,
      ),
    },
  },
  claimClaimableBalance: {
    description: 'Claims a claimable balance.',
    fields: { ...namedBalance, ...sourceAs('claimant', 'The account that claims it.') },
  },
  clawback: {
    description: 'An issuer takes back an amount of its asset.',
    fields: {
      ...muxedAccountFields('from', 'The holder.', ({ body }: OperationOf<'clawback'>) => body.value.from),
      asset: field(Asset, 'The asset.', ({ body }) => body.value.asset),
      amount: field('Amount', 'How much of it.', ({ body }) => body.value.amount),
    },
  },
  clawbackClaimableBalance: {
    description: 'An issuer takes back a claimable balance of its asset.',
    fields: namedBalance,
  },
};
