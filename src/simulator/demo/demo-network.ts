import type { Address } from '../../stellar/address.ts';
import { type AssetId, assetCode, assetIssuer } from '../../stellar/asset.ts';
import { type Chain, MAX_OPERATIONS } from '../chain.ts';
import { account } from '../names.ts';
import { op, type Operation } from '../operations.ts';
import { AssetContract } from '../soroban/asset-contract.ts';
import { Token, TOKEN_WASM, tokenDeployment } from '../soroban/token.ts';
import { DEMO } from './ids.ts';
import { Markets, MARKETS, POOLS } from './markets.ts';
import { Random } from './random.ts';
import { VAULT_WASM } from './vault.ts';

const { alice, bob, exchange, marketMaker, liquidityProvider, developer } = DEMO.accounts;
const { XLM, USDC } = DEMO.assets;

export const ASSETS = Object.values(DEMO.assets);
const ISSUED = ASSETS.filter((asset) => asset !== XLM);
export const ONE_STAR = 1_000_000n;

/** In dollars of each asset. */
const USER_FUNDS = 20_000;
const HOUSE_FUNDS = 20_000_000;
const POOL_DEPTH = 150_000;

/** The demo's accounts, markets and contracts, and the transactions that create them. */
export class DemoNetwork {
  readonly chain: Chain;
  readonly random: Random;
  readonly markets: Markets;
  readonly users: Address[];
  readonly token: Token;
  readonly usdc: AssetContract;
  readonly vault: Address;

  constructor(chain: Chain, seed: number, population: number) {
    this.chain = chain;
    this.random = new Random(seed);
    this.markets = new Markets(chain.state, this.random);
    this.users = [alice, bob, ...Array.from({ length: population - 2 }, (_, i) => account(`user ${i + 1}`))];
    this.token = new Token(chain.contractId(developer, 'STAR'));
    this.usdc = new AssetContract(chain.network, USDC);
    this.vault = chain.contractId(developer, 'vault');
  }

  get hasContracts(): boolean {
    return this.chain.state.header.ledgerVersion >= 20;
  }

  /** The first ledger. */
  createAccounts(): void {
    const everyone = [
      ...new Set([...Object.values(DEMO.accounts), ...this.users]),
      ...ISSUED.map((asset) => assetIssuer(asset)!),
    ];
    this.send(
      this.chain.root,
      everyone.map((id) => op.createAccount(id, this.#allowance(id, XLM))),
    );
  }

  /** The second ledger. */
  openMarkets(): void {
    const holders = [exchange, marketMaker, liquidityProvider, ...this.users];
    for (const id of holders)
      this.send(
        id,
        ISSUED.map((asset) => op.changeTrust(asset)),
      );
    for (const asset of ISSUED) {
      const homeDomain = `${assetCode(asset)!.toLowerCase()}.example`;
      const payments = holders.map((id) => op.payment(id, asset, this.#allowance(id, asset)));
      this.send(assetIssuer(asset)!, [op.setOptions({ homeDomain }), ...payments]);
    }
    const signer = { key: account('exchange cosigner'), weight: 1 };
    this.send(exchange, [
      op.setOptions({ homeDomain: 'exchange.example', signer, highThreshold: 2 }),
      op.manageData('support', 'exchange.example/help'),
    ]);
    for (const pair of POOLS)
      this.send(liquidityProvider, [op.changeTrust(pair), this.deposit(pair, POOL_DEPTH)]);
    for (const market of MARKETS) this.send(marketMaker, this.markets.requote(market));
    if (this.hasContracts) this.#deployContracts();
  }

  #deployContracts(): void {
    const operations = [
      op.uploadWasm(TOKEN_WASM),
      op.uploadWasm(VAULT_WASM),
      op.deploy(
        developer,
        tokenDeployment({ admin: developer, name: 'Polaris', symbol: 'STAR', decimals: 6 }),
      ),
      op.deploy(developer, { wasm: VAULT_WASM, salt: 'vault' }),
      op.deployAssetContract(USDC),
      ...this.users.map((id) => op.invoke(this.token.mint(id, 100_000n * ONE_STAR))),
    ];
    for (const operation of operations) this.send(developer, [operation]);
  }

  /** Submits operations in as few transactions as will hold them. */
  send(source: Address, operations: Operation[]): void {
    for (let i = 0; i < operations.length; i += MAX_OPERATIONS)
      this.chain.submit({ source, operations: operations.slice(i, i + MAX_OPERATIONS) });
  }

  deposit([a, b]: [AssetId, AssetId], dollars: number): Operation {
    return op.liquidityPoolDeposit([a, b], [this.markets.worth(a, dollars), this.markets.worth(b, dollars)]);
  }

  /** Tops up a holder who runs low and cashes out one who has gathered much, so that everyone can keep paying. */
  rebalance(holder: Address, asset: AssetId): void {
    const bank = assetIssuer(asset) ?? this.chain.root;
    const [balance, usual] = [this.chain.balance(holder, asset), this.#allowance(holder, asset)];
    if (balance < usual / 2n) this.send(bank, [op.payment(holder, asset, usual / 2n)]);
    else if (balance > usual * 2n) this.send(holder, [op.payment(bank, asset, balance - usual)]);
  }

  #allowance(holder: Address, asset: AssetId): bigint {
    return this.markets.worth(
      asset,
      holder === marketMaker || holder === liquidityProvider ? HOUSE_FUNDS : USER_FUNDS,
    );
  }
}
