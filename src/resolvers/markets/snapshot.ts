import type pg from 'pg';
import type { MarketChange, Offer, Pool } from '../../markets/entries.ts';
import { MarketGraph } from '../../markets/market-graph.ts';
import { capYoungGeneration } from './young-generation.ts';

/** Small, so that a chunk is freed by a minor garbage collection and other requests run between chunks. */
const CHUNK_ROWS = 500;

const OFFERS = 'SELECT id, seller, selling, buying, amount, price_n AS n, price_d AS d FROM offers';
const POOLS = `
  SELECT id, asset_a AS "assetA", asset_b AS "assetB", reserve_a AS "reserveA", reserve_b AS "reserveB", fee
  FROM liquidity_pools`;

type OfferRow = Omit<Offer, 'price'> & Offer['price'];

async function* chunksOf<Row extends pg.QueryResultRow>(
  client: pg.ClientBase,
  query: string,
): AsyncGenerator<Row[]> {
  await client.query(`DECLARE market NO SCROLL CURSOR FOR ${query}`);
  for (;;) {
    const { rows } = await client.query<Row>(`FETCH ${CHUNK_ROWS} FROM market`);
    yield rows;
    if (rows.length < CHUNK_ROWS) break;
  }
  await client.query('CLOSE market');
}

async function* wholeMarket(client: pg.ClientBase): AsyncGenerator<MarketChange[]> {
  for await (const rows of chunksOf<OfferRow>(client, OFFERS)) {
    yield rows.map(({ id, seller, selling, buying, amount, n, d }) => ({
      type: 'offer',
      offer: { id, seller, selling, buying, amount, price: { n, d } },
    }));
  }
  for await (const rows of chunksOf<Pool>(client, POOLS)) yield rows.map((pool) => ({ type: 'pool', pool }));
}

/** `client` is in a transaction whose snapshot stands at `ledger`. */
export function loadGraph(client: pg.ClientBase, ledger: number): Promise<MarketGraph> {
  capYoungGeneration();
  return MarketGraph.load(ledger, wholeMarket(client));
}
