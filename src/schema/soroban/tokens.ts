import {
  findBalance,
  holdersPage,
  holdingsPage,
  type TokenBalance as TokenBalanceRecord,
} from '../../resolvers/contracts/token-balances.ts';
import {
  findToken,
  scaled,
  type Token as TokenRecord,
  transferAmount,
} from '../../resolvers/contracts/tokens.ts';
import { builder } from '../builder.ts';
import { pageArguments } from '../connections.ts';
import type { Context } from '../context.ts';
import { enumType } from '../enums.ts';
import { Account, Asset, Contract } from '../handles.ts';
import { Deposit } from '../history/deposits.ts';
import { Transfer, transferList } from '../history/transfers.ts';
import { asOfFields } from '../state/as-of.ts';
import { stateConnection } from '../state/lists.ts';
import { catalogOf } from './catalog.ts';
import { EntryLifetime } from './lifetimes.ts';

const UNTOLD = 'null if its storage does not tell.';

function tokenAt(contract: string, { session, gateway }: Context): Promise<TokenRecord | null> {
  return findToken(session, catalogOf(gateway), contract);
}

const Token = builder.objectRef<TokenRecord>('Token').implement({
  description: "A contract that keeps balances: a SEP-41 token, or a classic asset's.",
  fields: (t) => ({
    contract: t.expose('contract', {
      type: Contract,
      description: 'Its contract, which alone identifies it.',
    }),
    name: t.exposeString('name', { nullable: true, description: `What it calls itself; ${UNTOLD}` }),
    symbol: t.exposeString('symbol', {
      nullable: true,
      description: `Its symbol, which any other token can claim too; ${UNTOLD}`,
    }),
    decimals: t.exposeInt('decimals', {
      nullable: true,
      description: `The decimal places of its amounts; ${UNTOLD}`,
    }),
    asset: t.expose('asset', {
      type: Asset,
      nullable: true,
      description: 'The classic asset whose contract it is; null for any other token.',
    }),
  }),
});

const BalanceSource = enumType('BalanceSource', 'Where a token balance was read.', {
  STORAGE: "The token's storage entry `Balance(holder)`.",
  ACCOUNT: "The account's own XLM balance or trustline.",
  EVENTS: "The sum of the token's indexed events, because its storage has no known layout.",
});

const TokenBalance = builder.objectRef<TokenBalanceRecord>('TokenBalance').implement({
  description: 'What one address holds of one token.',
  fields: (t) => ({
    contract: t.expose('token', { type: Contract, description: "The token's contract." }),
    token: t.field({
      type: Token,
      nullable: true,
      description: "The token; null if it seems to be an asset's contract whose instance is unknown.",
      resolve: ({ token }, _, context) => tokenAt(token, context),
    }),
    holder: t.expose('holder', { type: 'Address', description: 'Who holds it.' }),
    units: t.expose('units', { type: 'BigInt', description: "How much, in the token's smallest units." }),
    amount: t.field({
      type: 'Decimal',
      nullable: true,
      description: "`units` with the token's decimal places; null if those are unknown.",
      resolve: async ({ token, units }, _, context) => scaled(units, await tokenAt(token, context)),
    }),
    source: t.expose('source', { type: BalanceSource, description: 'Where it was read.' }),
    complete: t.boolean({
      description:
        'False for a sum of events that may lack some, because not every ledger since the deployment was indexed.',
      resolve: async ({ source, token }, _, context) =>
        source !== 'EVENTS' || ((await tokenAt(token, context))?.wholeHistory ?? false),
    }),
    authorized: t.exposeBoolean('authorized', {
      nullable: true,
      description: 'Whether the issuer lets the holder use it; null unless it is of a classic asset.',
    }),
    lifetime: t.expose('lifetime', {
      type: EntryLifetime,
      nullable: true,
      description: 'How long its entry lasts; null unless it is from STORAGE.',
    }),
    ...asOfFields(t),
  }),
});

const TokenBalances = stateConnection<TokenBalanceRecord>(TokenBalance);

builder.objectFields(Token, (t) => ({
  balance: t.field({
    type: TokenBalance,
    nullable: true,
    description:
      "An address's balance; null if none is recorded, which in complete state means that it holds nothing.",
    args: { holder: t.arg({ type: 'Address', required: true, description: 'An account or a contract.' }) },
    resolve: (token, { holder }, { session }) => findBalance(session, token, holder),
  }),
  holders: t.field({
    type: TokenBalances,
    description:
      "Its balances above zero, by size. For a classic asset these are the contracts': `asset` has the accounts'.",
    args: pageArguments(t.arg),
    resolve: ({ contract }, page, { session }) => holdersPage(session, contract, page),
  }),
}));

transferList.under(Token, 'Its movements.', ({ contract }) => ({ tokens: [contract] }));

for (const holder of [Account, Contract]) {
  builder.objectField(holder, 'tokenBalances', (t) =>
    t.field({
      type: TokenBalances,
      description:
        "Its balances above zero that tokens' contracts keep, by the token's id. Trustlines are not among them.",
      args: pageArguments(t.arg, 'ASC'),
      resolve: (address, page, { session, gateway }) =>
        holdingsPage(session, catalogOf(gateway), address, page),
    }),
  );
}

builder.objectFields(Contract, (t) => ({
  token: t.field({
    type: Token,
    nullable: true,
    description: "It as a token; null unless its storage describes one or it has emitted a token's events.",
    resolve: (contract, _, context) => tokenAt(contract, context),
  }),
}));

const AMOUNT =
  "`units` with seven places for a classic asset, or with those that the token's storage names now; null if it names none.";

builder.objectField(Transfer, 'amount', (t) =>
  t.field({
    type: 'Decimal',
    nullable: true,
    description: AMOUNT,
    resolve: (transfer, _, { gateway }) => transferAmount(catalogOf(gateway), transfer),
  }),
);

builder.objectField(Deposit, 'amount', (t) =>
  t.field({
    type: 'Decimal',
    nullable: true,
    description: AMOUNT,
    resolve: (deposit, _, { gateway }) => transferAmount(catalogOf(gateway), deposit),
  }),
);
