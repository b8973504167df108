import type { MarketChange } from '../../markets/entries.ts';
import * as xdr from '../../stellar/xdr.ts';
import type { Projection } from '../projection.ts';

/** A graph that falls further behind than this, some ten minutes of mainnet, is loaded again. */
const KEPT_LEDGERS = 120;

/** Discriminants of LedgerEntryType and LedgerEntryChangeType. */
const OFFER = 2;
const LIQUIDITY_POOL = 5;
const UPDATED = 1;
const REMOVED = 2;

/** Rows ahead of the new one are from before a bootstrap at an earlier ledger. */
const APPEND = {
  name: 'log-market-changes',
  text: `
    WITH trimmed AS (
      DELETE FROM market_changes WHERE last_ledger < $2::int - ${KEPT_LEDGERS} OR last_ledger > $1
    )
    INSERT INTO market_changes VALUES ($1, $2, $3)
    ON CONFLICT (last_ledger) DO UPDATE SET first_ledger = $2, changes = $3`,
};

/** A commit that changes no market has a row too: a reader can then tell that it has missed none. */
export const changeLogProjection: Projection<Uint8Array> = {
  collect: () => ({
    finish(changes) {
      const out = new xdr.Writer();
      for (const { key, entry } of changes.values()) {
        const type = key.view.getInt32(key.start);
        if (type !== OFFER && type !== LIQUIDITY_POOL) continue;
        out.int32(entry ? UPDATED : REMOVED);
        out.raw((entry ?? key).bytes);
      }
      return out.finish();
    },
  }),
  async write(client, changes, { range, advancesState }) {
    if (advancesState) await client.query({ ...APPEND, values: [range.last, range.first, changes] });
  },
};

export function decodeChanges(logged: Buffer): MarketChange[] {
  return xdr.decodeAll(xdr.LedgerEntryChange, logged).map((change) => {
    if (change.type !== 'ledgerEntryRemoved') return changeTo(change.value.value);
    const key = change.value.value;
    if (key.type === 'offer') return { type: 'offerRemoved', id: key.value.offerId };
    if (key.type === 'liquidityPool') return { type: 'poolRemoved', id: key.value.liquidityPoolId };
    throw new TypeError(`A ${key.type} is no part of a market.`);
  });
}

function changeTo({ data }: xdr.LedgerEntry): MarketChange {
  if (data.type === 'offer') {
    const { offerId: id, sellerId: seller, selling, buying, amount, price } = data.value;
    return { type: 'offer', offer: { id, seller, selling, buying, amount, price } };
  }
  if (data.type !== 'liquidityPool') throw new TypeError(`A ${data.type} is no part of a market.`);
  const { params, reserveA, reserveB } = data.value.body.value;
  return { type: 'pool', pool: { id: data.value.liquidityPoolId, ...params, reserveA, reserveB } };
}
