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
import { addFields, enumType, field, objectType, optional } from '../fields.ts';
import { Account, Asset, Contract } from '../handles.ts';
import { Transfer, transferList } from '../history/transfers.ts';
import { asOfField } from '../state/as-of.ts';
import { stateConnection } from '../state/lists.ts';
import { catalogOf } from './catalog.ts';
import { EntryLifetime } from './lifetimes.ts';

const UNTOLD = 'null if its storage does not tell.';

function tokenAt(contract: string, { session, gateway }: Context): Promise<TokenRecord | null> {
  return findToken(session, catalogOf(gateway), contract);
}

const Token = objectType<TokenRecord>(
  'Token',
  "A contract that keeps balances: a SEP-41 token, or a classic asset's.",
  {
    contract: field(Contract, 'Its contract, which alone identifies it.', ({ contract }) => contract),
    name: optional('String', `What it calls itself; ${UNTOLD}`, ({ name }) => name),
    symbol: optional(
      'String',
      `Its symbol, which any other token can claim too; ${UNTOLD}`,
      ({ symbol }) => symbol,
    ),
    decimals: optional('Int', `The decimal places of its amounts; ${UNTOLD}`, ({ decimals }) => decimals),
    asset: optional(
      Asset,
      'The classic asset whose contract it is; null for any other token.',
      ({ asset }) => asset,
    ),
  },
);

const BalanceSource = enumType('BalanceSource', 'Where a token balance was read.', {
  STORAGE: "The token's storage entry `Balance(holder)`.",
  ACCOUNT: "The account's own XLM balance or trustline.",
  EVENTS: "The sum of the token's indexed events, because its storage has no known layout.",
});

const TokenBalance = objectType<TokenBalanceRecord>('TokenBalance', 'What one address holds of one token.', {
  contract: field(Contract, "The token's contract.", ({ token }) => token),
  token: optional(
    Token,
    "The token; null if it seems to be an asset's contract whose instance is unknown.",
    ({ token }, context) => tokenAt(token, context),
  ),
  holder: field('Address', 'Who holds it.', ({ holder }) => holder),
  units: field('BigInt', "How much, in the token's smallest units.", ({ units }) => units),
  amount: optional(
    'Decimal',
    "`units` with the token's decimal places; null if those are unknown.",
    async ({ token, units }, context) => scaled(units, await tokenAt(token, context)),
  ),
  source: field(BalanceSource, 'Where it was read.', ({ source }) => source),
  complete: field(
    'Boolean',
    'False for a sum of events that may lack some, because not every ledger since the deployment was indexed.',
    async ({ source, token }, context) =>
      source !== 'EVENTS' || ((await tokenAt(token, context))?.wholeHistory ?? false),
  ),
  authorized: optional(
    'Boolean',
    'Whether the issuer lets the holder use it; null unless it is of a classic asset.',
    ({ authorized }) => authorized,
  ),
  lifetime: optional(
    EntryLifetime,
    'How long its entry lasts; null unless it is from STORAGE.',
    ({ lifetime }) => lifetime,
  ),
  ...asOfField,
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

addFields(Contract, {
  token: optional(
    Token,
    "It as a token; null unless its storage describes one or it has emitted a token's events.",
    tokenAt,
  ),
});

addFields(Transfer, {
  amount: optional(
    'Decimal',
    "`units` with seven places for a classic asset, or with those that the token's storage names now; null if it names none.",
    (transfer, { gateway }) => transferAmount(catalogOf(gateway), transfer),
  ),
});
