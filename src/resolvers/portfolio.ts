// All that an address holds, and what that is worth.
import type { Address } from '../stellar/address.ts';
import type { AssetId } from '../stellar/asset.ts';
import type { TokenAnswers } from './contracts/token-answers.ts';
import { holdingsPage, type TokenBalance } from './contracts/token-balances.ts';
import type { AssetPrice } from './markets/prices.ts';
import { MAX_PAGE_SIZE } from './paging.ts';
import type { Session } from './session.ts';
import { findAccount } from './state/accounts.ts';
import { assetHeld, type Balance } from './state/balances.ts';
import { findPool } from './state/markets.ts';
import type { Dated } from './state/read.ts';
import { assetDisplay, displayOf, type TokenDisplay } from './token-display.ts';

export type HoldingKind = 'ASSET' | 'POOL_SHARES' | 'CONTRACT_TOKEN';

export interface Holding {
  kind: HoldingKind;
  token: Address | null;
  pool: Address | null;
  display: TokenDisplay;
  units: bigint;
  /** What a token's contract keeps, which may not be the token's own figure. */
  stored?: TokenBalance;
  price: AssetPrice | null;
  /** In stroops of the quote asset. */
  value: bigint | null;
}

export interface Portfolio extends Dated {
  holdings: Holding[];
  hasMoreTokens: boolean;
}

type PriceOf = (asset: AssetId) => Promise<AssetPrice | null>;

function worth(units: bigint, found: AssetPrice | null): bigint | null {
  if (units === 0n) return 0n;
  return found && (units * BigInt(found.price.n)) / BigInt(found.price.d);
}

/** Shares are worth their part of both reserves. */
async function poolHolding(
  session: Session,
  { asset: id, balance }: Balance,
  priceOf: PriceOf,
): Promise<Holding> {
  const pool = await findPool(session, id);
  const assets = pool ? [pool.assetA, pool.assetB] : [];
  const parts = await Promise.all(
    assets.map(async (asset, i) => {
      const reserve = i === 0 ? pool!.reserveA : pool!.reserveB;
      return worth((reserve * balance) / (pool!.totalShares || 1n), await priceOf(asset));
    }),
  );
  const [a = null, b = null] = parts;
  const symbol = assets.map((asset) => assetDisplay(asset).symbol).join('/') || null;
  return {
    kind: 'POOL_SHARES',
    token: null,
    pool: id,
    display: { asset: null, symbol, name: symbol && `${symbol} pool shares`, decimals: 7 },
    units: balance,
    price: null,
    value: a === null || b === null ? null : a + b,
  };
}

/** The most valuable first, and those without a value last. */
function byValue(a: Holding, b: Holding): number {
  return Math.sign(Number((b.value ?? -1n) - (a.value ?? -1n)));
}

export async function findPortfolio(
  session: Session,
  answers: TokenAnswers,
  holder: Address,
  priceOf: PriceOf,
): Promise<Portfolio> {
  const [account, tokens] = await Promise.all([
    holder[0] === 'C' ? null : findAccount(session, holder),
    holdingsPage(session, answers.catalog, holder, { first: MAX_PAGE_SIZE, order: 'ASC' }),
  ]);

  async function tokenHolding(token: Address, asset: AssetId | null, units: bigint): Promise<Holding> {
    const display = await displayOf(session, () => answers, { token, asset });
    const price = display.asset ? await priceOf(display.asset) : null;
    const kind = display.asset ? 'ASSET' : 'CONTRACT_TOKEN';
    return { kind, token, pool: null, display, units, price, value: worth(units, price) };
  }

  const holdings = await Promise.all([
    ...(account?.balances ?? []).map((held) =>
      assetHeld(held)
        ? tokenHolding(session.network.assetContract(held.asset), held.asset, held.balance)
        : poolHolding(session, held, priceOf),
    ),
    ...tokens.nodes.map(async (stored) => ({
      ...(await tokenHolding(stored.token, null, stored.units)),
      stored,
    })),
  ]);
  return {
    holdings: holdings.sort(byValue),
    hasMoreTokens: await tokens.hasNextPage(),
    asOf: (account ?? tokens).asOf,
  };
}
