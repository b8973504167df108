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
import { ASSETS, ONE_STAR, type DemoNetwork } from './demo-network.ts';

type Activity = (
  demo: DemoNetwork,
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

function dollars({ random }: DemoNetwork): number {
  return 1 + 1500 * random.skewed();
}

function someOf(demo: DemoNetwork, asset: AssetId): bigint {
  return demo.markets.worth(asset, dollars(demo));
}

function pay(demo: DemoNetwork, to: Address): Operation {
  const asset = demo.random.pick(PAID_IN);
  return op.payment(to, asset, someOf(demo, asset));
}

const payment: Activity = (demo, _, other) => {
  const { random } = demo;
  const memo = random.pick([undefined, random.pick(MEMOS), `invoice ${1000 + random.below(9000)}`]);
  return { operations: [pay(demo, other)], memo };
};

const exchangeDeposit: Activity = (demo) => {
  const customer = BigInt(1 + demo.random.below(5));
  if (demo.random.chance(0.5)) return pay(demo, muxedAddress(exchange, customer));
  return { operations: [pay(demo, exchange)], memo: customer };
};

const overdraft: Activity = (demo, _, other) => ({
  operations: [pay(demo, other), op.payment(other, USDC, '5000000')],
});

const swap: Activity = (demo, user, other) => {
  const { random, markets } = demo;
  const forward = random.pick(ROUTES);
  const assets = random.chance(0.5) ? forward : forward.toReversed();
  const [sendAsset, destAsset, size] = [assets[0]!, assets.at(-1)!, dollars(demo)];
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
const limitOrder: Activity = (demo, user) => {
  const { random, markets } = demo;
  const market = random.pick(TRADED);
  const side = random.pick(['ask', 'bid'] as const);
  const [old] = [...markets.resting(market, 'ask', user), ...markets.resting(market, 'bid', user)];
  const distance = demo.users.indexOf(user) < TRADERS && random.chance(0.4) ? random.below(8) : -10;
  return markets.order(market, side, markets.level(market, side, distance), dollars(demo), old?.offerId);
};

const poolPosition: Activity = (demo, user) => {
  const pair = demo.random.pick(POOLS);
  const shares = demo.chain.balance(user, poolId(...pair));
  if (shares > 0n) return op.liquidityPoolWithdraw(pair, shares);
  return { operations: [op.changeTrust(pair), demo.deposit(pair, dollars(demo))] };
};

const gift: Activity = (demo, _, other) => {
  const open = demo.chain.state.all('claimableBalance');
  if (demo.random.below(OPEN_BALANCES) >= open.length)
    return op.createClaimableBalance(USDC, someOf(demo, USDC), [other]);
  const { balanceId, claimants } = demo.random.pick(open);
  return op.from(claimants[0]!.value.destination, op.claimClaimableBalance(balanceId));
};

/** A guest's account is opened with sponsored reserves, and closed the next time. */
const guest: Activity = ({ chain, random }, user) => {
  const id = account(`guest ${random.below(GUESTS)}`);
  if (chain.state.get(keys.account(id)))
    return { operations: [op.from(id, op.changeTrust(USDC, 0n)), op.from(id, op.accountMerge(user))] };
  return { operations: op.sponsoring(id, op.createAccount(id, '5'), op.from(id, op.changeTrust(USDC))) };
};

const tokenTransfer: Activity = (demo, user, other) =>
  op.invoke(demo.token.transfer(user, other, BigInt(Math.ceil(dollars(demo) / 10)) * ONE_STAR));

const tokenApproval: Activity = ({ token, chain, vault }, user) =>
  op.invoke(token.approve(user, vault, 500n * ONE_STAR, chain.sequence + 50));

const assetTransfer: Activity = (demo, user, other) =>
  op.invoke(demo.usdc.transfer(user, other, someOf(demo, USDC)));

const saving: Activity = (demo, user) => {
  const name = demo.random.pick(['deposit', 'withdraw'] as const);
  return op.invoke(vaultCall(demo.vault, demo.usdc, name, user, someOf(demo, USDC)));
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
