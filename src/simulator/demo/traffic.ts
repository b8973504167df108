import type { Address } from '../../stellar/address.ts';
import type { Chain, ClosedLedger, CloseOptions } from '../chain.ts';
import { ALL_ACTIVITIES, CLASSIC_ACTIVITIES } from './activities.ts';
import { DEMO } from './ids.ts';
import { MARKETS } from './markets.ts';
import { ASSETS, DemoNetwork } from './demo-network.ts';

export interface TrafficOptions {
  seed?: number;
  /** Users' transactions in each ledger, 8 by default. The market maker and the issuers add a few. */
  transactionsPerLedger?: number;
}

const { exchange, marketMaker, sponsor } = DEMO.accounts;
const POPULATION = { least: 24, most: 2000 };
const EVICTION_PERIOD = 32;

/** Seeded traffic on a new chain. What it submits never depends on close times. */
export class Traffic {
  readonly #demo: DemoNetwork;
  readonly #transactionsPerLedger: number;
  #ledgers = 0;

  constructor(chain: Chain, { seed = 1, transactionsPerLedger = 8 }: TrafficOptions = {}) {
    const population = Math.min(Math.max(transactionsPerLedger, POPULATION.least), POPULATION.most);
    this.#demo = new DemoNetwork(chain, seed, population);
    this.#transactionsPerLedger = transactionsPerLedger;
  }

  /** Closes the next ledger. The first two create the accounts, markets and contracts. */
  close(closeTime?: number): ClosedLedger {
    return this.#demo.chain.close(this.#submit(closeTime));
  }

  skip(closeTime?: number): void {
    this.#demo.chain.skip(this.#submit(closeTime));
  }

  #submit(closeTime: number | undefined): CloseOptions {
    const age = this.#ledgers++;
    if (age === 0) this.#demo.createAccounts();
    else if (age === 1) this.#demo.openMarkets();
    else {
      this.#maintainMarkets(age);
      for (let i = 0; i < this.#transactionsPerLedger; i++) this.#act();
    }
    return { closeTime, evict: age % EVICTION_PERIOD === 0 };
  }

  /** A busier network needs more upkeep in each ledger. */
  #maintainMarkets(age: number): void {
    const demo = this.#demo;
    demo.markets.drift();
    const rounds = Math.ceil(this.#transactionsPerLedger / 8);
    for (const [i, market] of MARKETS.entries())
      if (i === 0 || rounds > 1 || i === age % MARKETS.length)
        demo.send(marketMaker, demo.markets.requote(market));
    const holders = [exchange, marketMaker, ...Array.from({ length: rounds }, () => this.#user())];
    for (const holder of new Set(holders)) demo.rebalance(holder, demo.random.pick(ASSETS));
  }

  #act(): void {
    const { chain, random, users, hasContracts } = this.#demo;
    const source = this.#user();
    const other = this.#user();
    const activity = random.pick(hasContracts ? ALL_ACTIVITIES : CLASSIC_ACTIVITIES);
    const action = activity(
      this.#demo,
      source,
      other === source ? users.at(users.indexOf(source) - 1)! : other,
    );
    const feeBump = random.chance(0.1) ? { source: sponsor } : undefined;
    chain.submit({ source, feeBump, ...('body' in action ? { operations: [action] } : action) });
  }

  #user(): Address {
    const { random, users } = this.#demo;
    return users[Math.floor(random.next() * random.next() * users.length)]!;
  }
}
