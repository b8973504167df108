// What users do. Each activity reuses or clears what it made earlier, so the state stays bounded.
import { type Address, muxedAddress } from '../../stellar/address.ts';
import type { AssetId } from '../../stellar/asset.ts';
import { keys } from '../ledger/entries.ts';
import { account, poolId } from '../names.ts';
import { op, type Operation } from '../operations.ts';
import type { TransactionRequest } from '../transaction.ts';
import { DEMO } from './ids.ts';
import { MARKETS, POOLS } from './markets.ts';
import { vaultCall } from './vault.ts';
import { ASSETS, ONE_STAR, type World } from './world.ts';

type Activity = (
  world: World,
  user: Address,
  other: Address,
) => Operation | Omit<TransactionRequest, 'source'>;

const { XLM, USDC, EURC, BTC, COMPASS } = DEMO.assets;
const { exchange } = DEMO.accounts;
const PAID_IN = [XLM, XLM, XLM, USDC, USDC, USDC, ...ASSETS];
const MEMOS = ['lunch', 'rent', 'thank you', 'tickets', 'refund'];
const ROUTES = [
  [XLM, USDC],
  [EURC, USDC],
  [XLM, EURC],
  [BTC, USDC],
  [XLM, COMPASS],
  [EURC, USDC, BTC],
  [USDC, XLM, COMPASS],
];
const TRADED = [MARKETS[0]!, MARKETS[0]!, ...MARKETS];
/** Only so many users leave offers on the books. */
const TRADERS = 20;
const OPEN_BALANCES = 12;
const GUESTS = 8;

function dollars({ random }: World): number {
  return 1 + 1500 * random.skewed();
}

function someOf(world: World, asset: AssetId): bigint {
  return world.markets.worth(asset, dollars(world));
}

function pay(world: World, to: Address): Operation {
  const asset = world.random.pick(PAID_IN);
  return op.payment(to, asset, someOf(world, asset));
}

const payment: Activity = (world, _, other) => {
  const { random } = world;
  const memo = random.pick([undefined, random.pick(MEMOS), `invoice ${1000 + random.below(9000)}`]);
  return { operations: [pay(world, other)], memo };
};

const exchangeDeposit: Activity = (world) => {
  const customer = BigInt(1 + world.random.below(5));
  if (world.random.chance(0.5)) return pay(world, muxedAddress(exchange, customer));
  return { operations: [pay(world, exchange)], memo: customer };
};

const overdraft: Activity = (world, _, other) => ({
  operations: [pay(world, other), op.payment(other, USDC, '5000000')],
});

const swap: Activity = (world, user, other) => {
  const { random, markets } = world;
  const forward = random.pick(ROUTES);
  const assets = random.chance(0.5) ? forward : forward.toReversed();
  const [sendAsset, destAsset, size] = [assets[0]!, assets.at(-1)!, dollars(world)];
  const route = { destination: random.pick([user, other]), sendAsset, destAsset, path: assets.slice(1, -1) };
  return random.chance(0.5)
    ? op.pathPaymentStrictSend({
        ...route,
        sendAmount: markets.worth(sendAsset, size),
        destMin: markets.worth(destAsset, size * 0.95),
      })
    : op.pathPaymentStrictReceive({
        ...route,
        destAmount: markets.worth(destAsset, size),
        sendMax: markets.worth(sendAsset, size * 1.05),
      });
};

/** A user has at most one offer in a market: a new order replaces it. */
const limitOrder: Activity = (world, user) => {
  const { random, markets } = world;
  const market = random.pick(TRADED);
  const side = random.pick(['ask', 'bid'] as const);
  const [old] = [...markets.resting(market, 'ask', user), ...markets.resting(market, 'bid', user)];
  const distance = world.users.indexOf(user) < TRADERS && random.chance(0.4) ? random.below(8) : -10;
  return markets.order(market, side, markets.level(market, side, distance), dollars(world), old?.offerId);
};

const poolPosition: Activity = (world, user) => {
  const pair = world.random.pick(POOLS);
  const shares = world.chain.balance(user, poolId(...pair));
  if (shares > 0n) return op.liquidityPoolWithdraw(pair, shares);
  return { operations: [op.changeTrust(pair), world.deposit(pair, dollars(world))] };
};

const gift: Activity = (world, _, other) => {
  const open = world.chain.state.all('claimableBalance');
  if (world.random.below(OPEN_BALANCES) >= open.length)
    return op.createClaimableBalance(USDC, someOf(world, USDC), [other]);
  const { balanceId, claimants } = world.random.pick(open);
  return op.from(claimants[0]!.value.destination, op.claimClaimableBalance(balanceId));
};

/** A guest's account is opened with sponsored reserves, and closed the next time. */
const guest: Activity = ({ chain, random }, user) => {
  const id = account(`guest ${random.below(GUESTS)}`);
  if (chain.state.get(keys.account(id)))
    return { operations: [op.from(id, op.changeTrust(USDC, 0n)), op.from(id, op.accountMerge(user))] };
  return { operations: op.sponsoring(id, op.createAccount(id, '5'), op.from(id, op.changeTrust(USDC))) };
};

const tokenTransfer: Activity = (world, user, other) =>
  op.invoke(world.token.transfer(user, other, BigInt(Math.ceil(dollars(world) / 10)) * ONE_STAR));

const tokenApproval: Activity = ({ token, chain, vault }, user) =>
  op.invoke(token.approve(user, vault, 500n * ONE_STAR, chain.sequence + 50));

const assetTransfer: Activity = (world, user, other) =>
  op.invoke(world.usdc.transfer(user, other, someOf(world, USDC)));

const saving: Activity = (world, user) => {
  const name = world.random.pick(['deposit', 'withdraw'] as const);
  return op.invoke(vaultCall(world.vault, world.usdc, name, user, someOf(world, USDC)));
};

function weighted(...weights: [Activity, number][]): Activity[] {
  return weights.flatMap(([activity, weight]) => Array<Activity>(weight).fill(activity));
}

export const CLASSIC_ACTIVITIES = weighted(
  [payment, 24],
  [exchangeDeposit, 8],
  [overdraft, 2],
  [swap, 18],
  [limitOrder, 20],
  [poolPosition, 2],
  [gift, 3],
  [guest, 1],
);
export const ALL_ACTIVITIES = [
  ...CLASSIC_ACTIVITIES,
  ...weighted([tokenTransfer, 10], [tokenApproval, 1], [assetTransfer, 5], [saving, 6]),
];
