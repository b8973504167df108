import { isComplete } from '../resolvers/contracts/token-balances.ts';
import { findPrice } from '../resolvers/markets/prices.ts';
import { MAX_PAGE_SIZE } from '../resolvers/paging.ts';
import {
  findPortfolio,
  type Holding as HoldingValue,
  type HoldingKind as Kind,
  type Portfolio as PortfolioValue,
} from '../resolvers/portfolio.ts';
import { findPool } from '../resolvers/state/markets.ts';
import { formatAmount } from '../stellar/amount.ts';
import { builder } from './builder.ts';
import { enumType } from './enums.ts';
import { Account, Asset, Contract } from './handles.ts';
import { marketOf } from './markets/live-market.ts';
import { AssetPrice, PRICE_COST, priceArguments } from './markets/prices.ts';
import { answersOf } from './soroban/token-parts.ts';
import { asOfFields } from './state/as-of.ts';
import { LiquidityPoolType } from './state/refs.ts';
import { TokenDisplay } from './token-display.ts';

const HoldingKind = enumType<Kind>('HoldingKind', 'What is held.', {
  ASSET: 'XLM or an issued asset.',
  POOL_SHARES: "A liquidity pool's shares.",
  CONTRACT_TOKEN: "A token that is no classic asset's. It has no price.",
});

const Holding = builder.objectRef<HoldingValue>('Holding').implement({
  description: 'One balance of a portfolio, with its value.',
  fields: (t) => ({
    kind: t.expose('kind', { type: HoldingKind, description: 'What is held.' }),
    token: t.expose('token', {
      type: Contract,
      nullable: true,
      description: "The token's contract, as in transfers; null for pool shares.",
    }),
    asset: t.field({
      type: Asset,
      nullable: true,
      description: 'The classic asset; null for the other kinds.',
      resolve: ({ display }) => display.asset,
    }),
    liquidityPool: t.field({
      type: LiquidityPoolType,
      nullable: true,
      description: 'The pool; null for the other kinds, or if it is unknown.',
      resolve: ({ pool }, _, { session }) => (pool ? findPool(session, pool) : null),
    }),
    display: t.expose('display', { type: TokenDisplay, description: 'How to show it.' }),
    units: t.expose('units', { type: 'BigInt', description: 'How much, in its smallest units.' }),
    amount: t.field({
      type: 'Decimal',
      nullable: true,
      description: '`units` with its decimal places; null if those are unknown.',
      resolve: ({ units, display: { decimals } }) =>
        decimals === null ? null : formatAmount(units, decimals),
    }),
    complete: t.boolean({
      description: 'As `TokenBalance.complete`: false if the token may count more than `units`.',
      resolve: ({ stored }, _, { session, gateway }) =>
        stored === undefined || isComplete(session, answersOf(gateway), stored),
    }),
    price: t.expose('price', {
      type: AssetPrice,
      nullable: true,
      description: "A classic asset's price; null if it has none, and for the other kinds.",
    }),
    value: t.expose('value', {
      type: 'Amount',
      nullable: true,
      description:
        'The amount times the price, or for pool shares their part of both reserves; null without a price. Selling it all may give less.',
    }),
  }),
});

const Portfolio = builder.objectRef<PortfolioValue>('Portfolio').implement({
  description: 'What an address holds, valued in one asset.',
  fields: (t) => ({
    holdings: t.expose('holdings', {
      type: [Holding],
      description: `XLM, trustlines, pool shares and up to ${MAX_PAGE_SIZE} contracts' tokens, the most valuable first.`,
    }),
    totalValue: t.field({
      type: 'Amount',
      description: 'The sum of the values that are known.',
      resolve: ({ holdings }) => holdings.reduce((sum, { value }) => sum + (value ?? 0n), 0n),
    }),
    unpricedCount: t.int({
      description: 'How many holdings have no value, and so are not in `totalValue`.',
      resolve: ({ holdings }) => holdings.filter(({ value }) => value === null).length,
    }),
    hasMoreTokens: t.exposeBoolean('hasMoreTokens', {
      description: 'Whether tokens were left out. `tokenBalances` pages through all of them.',
    }),
    ...asOfFields(t),
  }),
});

for (const holder of [Account, Contract]) {
  builder.objectField(holder, 'portfolio', (t) =>
    t.field({
      type: Portfolio,
      nullable: true,
      description:
        'Its balances of every kind with their values; null, with an error, if state is unavailable.',
      args: priceArguments(t.arg),
      extensions: { cost: () => 10 * PRICE_COST },
      resolve: (address, request, { session, gateway }) =>
        findPortfolio(session, answersOf(gateway), address, (asset) =>
          findPrice(session, () => marketOf(gateway), asset, request),
        ),
    }),
  );
}
