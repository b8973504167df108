import {
  findBalance,
  holdersPage,
  holdingsPage,
  isComplete,
  type TokenBalance as TokenBalanceRecord,
} from '../../resolvers/contracts/token-balances.ts';
import {
  describeToken,
  type Description,
  findToken,
  tokenAmount,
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
import { answersOf, ASKING_PRICE, MetadataSource } from './token-parts.ts';

const UNTOLD = 'null if neither its storage nor RPC tells.';

export function tokenAt(contract: string, { session, gateway }: Context): Promise<TokenRecord | null> {
  return findToken(session, catalogOf(gateway), contract);
}

function describe(token: TokenRecord, { session, gateway }: Context): Promise<Description> {
  return describeToken(session, answersOf(gateway), token);
}

export const Token = builder.objectRef<TokenRecord>('Token').implement({
  description: "A contract that keeps balances: a SEP-41 token, or a classic asset's.",
  fields: (t) => ({
    contract: t.expose('contract', {
      type: Contract,
      description: 'Its contract, which alone identifies it.',
    }),
    name: t.string({
      nullable: true,
      description: `What it calls itself; ${UNTOLD}`,
      resolve: async (token, _, context) => (await describe(token, context)).name,
    }),
    symbol: t.string({
      nullable: true,
      description: `Its symbol, which any other token can claim too; ${UNTOLD}`,
      resolve: async (token, _, context) => (await describe(token, context)).symbol,
    }),
    decimals: t.int({
      nullable: true,
      description: `The decimal places of its amounts; ${UNTOLD}`,
      resolve: async (token, _, context) => (await describe(token, context)).decimals,
    }),
    source: t.field({
      type: MetadataSource,
      nullable: true,
      description: 'Where its name, symbol and decimals were read; null if all are unknown.',
      resolve: async (token, _, context) => (await describe(token, context)).source,
    }),
    asset: t.expose('asset', {
      type: Asset,
      nullable: true,
      description: 'The classic asset whose contract it is; null for any other token.',
    }),
  }),
});

export const BalanceSource = enumType('BalanceSource', 'Where a token balance was read.', {
  STORAGE: "The token's storage entry `Balance(holder)`.",
  ACCOUNT: "The account's own XLM balance or trustline.",
  EVENTS: "The sum of the token's indexed events, because its storage has no known layout.",
  RPC: "The token's own `balance`, simulated by RPC a few seconds ago at most, because its storage does not tell.",
});

const TokenBalance = builder.objectRef<TokenBalanceRecord>('TokenBalance').implement({
  description: 'What one address holds of one token.',
  fields: (t) => ({
    contract: t.expose('token', { type: Contract, description: "The token's contract." }),
    token: t.field({
      type: Token,
      nullable: true,
      description: 'The token; null if it seems to be the contract of an asset that is unknown.',
      resolve: ({ token }, _, context) => tokenAt(token, context),
    }),
    holder: t.expose('holder', { type: 'Address', description: 'Who holds it.' }),
    units: t.expose('units', { type: 'BigInt', description: "How much, in the token's smallest units." }),
    amount: t.field({
      type: 'Decimal',
      nullable: true,
      description: "`units` with the token's decimal places; null if those are unknown.",
      resolve: ({ token, units }, _, { session, gateway }) =>
        tokenAmount(session, answersOf(gateway), token, units),
    }),
    reportedUnits: t.field({
      extensions: ASKING_PRICE,
      type: 'BigInt',
      nullable: true,
      description:
        "What the token's own `balance` answers, which for a rebasing token is not what it stores; null if RPC does not tell.",
      resolve: ({ token, holder }, _, { gateway }) => answersOf(gateway).balance(token, holder),
    }),
    reportedAmount: t.field({
      extensions: ASKING_PRICE,
      type: 'Decimal',
      nullable: true,
      description: "`reportedUnits` with the token's decimal places; null if either is unknown.",
      async resolve({ token, holder }, _, { session, gateway }) {
        const answers = answersOf(gateway);
        return tokenAmount(session, answers, token, await answers.balance(token, holder));
      },
    }),
    source: t.expose('source', { type: BalanceSource, description: 'Where it was read.' }),
    complete: t.boolean({
      description:
        "False where there is a sign that `units` is not the token's own `balance`: events that are missing or do not add up, or a stored figure that the token scales.",
      resolve: (balance, _, { session, gateway }) => isComplete(session, answersOf(gateway), balance),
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
    resolve: (token, { holder }, { session, gateway }) =>
      findBalance(session, answersOf(gateway), token, holder),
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
    description:
      "It as a token; null unless it has a token's description, functions or events. A collection of NFTs is none.",
    resolve: (contract, _, context) => tokenAt(contract, context),
  }),
}));

const AMOUNT =
  "`units` with seven places for a classic asset, or with the token's present decimals; null if those are unknown.";

builder.objectField(Transfer, 'amount', (t) =>
  t.field({
    type: 'Decimal',
    nullable: true,
    description: AMOUNT,
    resolve: (transfer, _, { session, gateway }) => transferAmount(session, answersOf(gateway), transfer),
  }),
);

builder.objectField(Deposit, 'amount', (t) =>
  t.field({
    type: 'Decimal',
    nullable: true,
    description: AMOUNT,
    resolve: (deposit, _, { session, gateway }) => transferAmount(session, answersOf(gateway), deposit),
  }),
);
