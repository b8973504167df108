// Every filter has an index: a page reads about its own size, however much history does not match.
import { graphql } from 'graphql';
import { pino } from 'pino';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { createContext } from '../../src/schema/context.ts';
import { buildSchema } from '../../src/schema/schema.ts';
import { account, AssetContract, Chain, op, sc } from '../../src/simulator/index.ts';
import { muxedAddress } from '../../src/stellar/address.ts';
import { Database, type Statement } from '../../src/store/database.ts';
import { BLOCK_LEDGERS } from '../../src/store/postings.ts';
import { Feed } from '../../src/subscriptions/feed.ts';
import type { Loose } from '../support/graphql-client.ts';
import { createDatabase } from '../support/postgres.ts';
import { ingestLedgers } from '../support/sextant.ts';

const LEDGERS = 1500;
const [maker, taker, issuer, rare] = [account('maker'), account('taker'), account('issuer'), account('rare')];
const [USD, RARE] = [`USD:${issuer}`, `RARE:${issuer}`];

/** Counts the rows that PostgreSQL's scans visit, those that a filter then drops included. */
class Metered extends Database {
  rowsRead = 0;

  override async rows<Row extends object>(statement: Statement | string, values: unknown[] = []) {
    const text = typeof statement === 'string' ? statement : statement.text;
    const [explained] = await super.rows<Loose>(`EXPLAIN (ANALYZE, FORMAT JSON) ${text}`, values);
    const visit = (node: Loose) => {
      if (node['Relation Name'])
        this.rowsRead += (node['Actual Rows'] + (node['Rows Removed by Filter'] ?? 0)) * node['Actual Loops'];
      node.Plans?.forEach(visit);
    };
    visit(explained['QUERY PLAN'][0].Plan);
    return super.rows<Row>(statement, values);
  }
}

const chain = new Chain();
const schema = buildSchema();
const contract = chain.network.assetContract(USD);
const known = { hash: '', offerId: 0n, time: '' };
let database: Metered;
let feed: Feed;

function rareThings() {
  const memo = 'needle';
  const sale = { selling: RARE, buying: 'native', amount: '1', price: 1 };
  const payment = chain
    .submit({ source: taker, memo, operations: [op.payment(muxedAddress(rare, 9n), RARE, '500')] })
    .close();
  known.hash = payment.transactions[0]!.hash;
  known.time = new Date(payment.closeTime * 1000).toISOString();
  known.offerId = chain.run(rare, op.manageSellOffer(sale)).offerIds[0]!;
  chain.run(taker, op.manageBuyOffer({ ...sale, selling: 'native', buying: RARE }));
  chain.run(
    taker,
    op.invoke({
      contract,
      function: 'note',
      run: (env) => env.emit([sc.symbol('needle'), sc.u32(7)], sc.void),
    }),
  );
  chain.run(taker, op.invoke(new AssetContract(chain.network, USD).transfer(taker, issuer, '1')));
  chain.submit({ source: taker, operations: [op.payment(maker, USD, '99999999')] }).close();
}

beforeAll(async () => {
  chain.fund([maker, taker, issuer, rare]);
  chain.issue(USD, [maker, taker], '1000000');
  chain.issue(RARE, [taker, rare], '10000');
  chain.run(issuer, op.deployAssetContract(USD));
  chain.run(maker, op.manageSellOffer({ selling: USD, buying: 'native', amount: '5000', price: 1 }));
  // The taker is in every ledger, and so are payments: only the combination is rare.
  for (let i = 1; i <= LEDGERS; i++) {
    chain.submit({
      source: taker,
      operations: [op.manageBuyOffer({ selling: 'native', buying: USD, amount: '1', price: 1 })],
    });
    chain
      .submit({ source: maker, memo: 'hay', operations: [op.payment(chain.root, 'native', '0.1')] })
      .close();
    if (i >= 760 && i < 763) rareThings();
  }
  const url = await createDatabase();
  await ingestLedgers(url, chain.network.passphrase, chain.ledgers, '--partition-ledgers', '256');
  database = new Metered({ url, log: pino({ level: 'silent' }) });
  feed = await Feed.open(database);
});

afterAll(async () => {
  await feed.close();
  await database.close();
});

const FILTERS: [list: string, filter: () => string][] = [
  ['ledgers', () => ''],
  ['ledgers', () => `fromTime: "${known.time}"`],
  ...['transactions', 'operations'].flatMap((list): typeof FILTERS => [
    [list, () => ''],
    [list, () => `addresses: ["${taker}"]`],
    [list, () => `addresses: ["${muxedAddress(rare, 9n)}"]`],
    [list, () => 'types: [INVOKE_HOST_FUNCTION]'],
    [list, () => `assets: ["${RARE}"]`],
    [list, () => 'memos: ["needle"]'],
    [list, () => 'outcome: FAILED'],
    [list, () => `addresses: ["${taker}"], assets: ["${RARE}"], outcome: ANY`],
    [list, () => 'fromLedger: 300, toLedger: 400'],
  ]),
  ['operations', () => `types: [PAYMENT], assets: ["${USD}"], outcome: ANY`],
  ['effects', () => `types: [ACCOUNT_CREDITED], assets: ["${USD}"]`],
  ['transactions', () => `hashes: ["${known.hash}"]`],
  ['operations', () => `addresses: ["${taker}"], types: [PAYMENT]`],
  ['effects', () => `addresses: ["${taker}"], types: [ACCOUNT_DEBITED]`],
  ['effects', () => 'types: [TRUSTLINE_CREATED]'],
  ['effects', () => `assets: ["${RARE}"]`],
  ['effects', () => `transactionHashes: ["${known.hash}"]`],
  ['trades', () => `addresses: ["${rare}"]`],
  ['trades', () => `pair: { base: "${RARE}", counter: "native" }`],
  ['trades', () => `assets: ["${RARE}"], types: [ORDERBOOK]`],
  ['trades', () => `offerIds: ["${known.offerId}"]`],
  ['events', () => `assets: ["${RARE}"]`],
  ['events', () => 'topics: [["needle", "**"]]'],
  ['events', () => 'topics: [["*", 7]]'],
  ['events', () => `contracts: ["${contract}"], topics: [["needle", "*"], ["burn", "**"]]`],
  ['events', () => `addresses: ["${rare}"], types: [CONTRACT]`],
  ['transfers', () => `addresses: ["${rare}"], direction: IN`],
  ['transfers', () => `assets: ["${RARE}"]`],
  ['transfers', () => 'kinds: [BURN]'],
  ['transfers', () => 'kinds: [REFUND]'],
  ['transfers', () => 'minAmount: "400"'],
  ['transfers', () => 'memos: ["needle"]'],
  ['transfers', () => 'muxedIds: ["9"]'],
];

test.each(FILTERS.map(([list, filter]) => ({ list, filter })))(
  '$list, filter %#, reads a page from either end',
  async ({ list, filter }) => {
    for (const end of ['first', 'last']) {
      const gateway = {
        feed,
        primary: database,
        rpc: null,
        allowPrivateWebhooks: false,
        signal: new AbortController().signal,
      };
      const source = `{ page: ${list}(${end}: 5, filter: { ${filter()} }) { nodes { id } pageInfo { hasNextPage } } }`;
      database.rowsRead = 0;
      const { data, errors }: Loose = await graphql({
        schema,
        source,
        contextValue: createContext(gateway, gateway.signal),
      });
      expect(errors).toBeUndefined();
      expect(data.page.nodes).not.toEqual([]);
      expect(database.rowsRead).toBeGreaterThan(0);
      // Something that a busy address seldom does costs that address's rows in the block where it does.
      // A page of transactions may also read the one operation of each, to check the filter.
      expect(database.rowsRead).toBeLessThan(7 * BLOCK_LEDGERS + (list === 'transactions' ? 6 : 0));
    }
  },
);
