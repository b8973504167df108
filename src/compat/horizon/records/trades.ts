import type { TradeRow } from '../../../normalize/rows/trade-row.ts';
import { type Address, hexId } from '../../../stellar/address.ts';
import { formatTime } from '../../times.ts';
import type { PagedRecord } from '../pages.ts';
import { assetFields, type Fields } from './values.ts';

const isPool = (party: Address): boolean => party[0] === 'L';

function sideFields(row: TradeRow, side: 'base' | 'counter'): Fields {
  const party = row[`${side}Party`];
  return {
    [`${side}_${isPool(party) ? 'liquidity_pool_id' : 'account'}`]: isPool(party) ? hexId(party) : party,
    [`${side}_offer_id`]: row[`${side}OfferId`]?.toString(),
    [`${side}_amount`]: row[`${side}Amount`].toFixed(7),
    ...assetFields(row[`${side}Asset`], `${side}_`),
  };
}

export function tradeRecord(base: string, row: TradeRow): PagedRecord & Fields {
  const id = `${row.operationId}-${row.index}`;
  const link = (party: Address): object => ({
    href: isPool(party) ? `${base}/liquidity_pools/${hexId(party)}` : `${base}/accounts/${party}`,
  });
  return {
    _links: {
      self: { href: '' },
      base: link(row.baseParty),
      counter: link(row.counterParty),
      operation: { href: `${base}/operations/${row.operationId}` },
    },
    id,
    paging_token: id,
    ledger_close_time: formatTime(row.closedAt),
    trade_type: row.type.toLowerCase(),
    liquidity_pool_fee_bp: row.poolFeeBp ?? undefined,
    ...sideFields(row, 'base'),
    ...sideFields(row, 'counter'),
    base_is_seller: row.baseIsSeller,
    price: { n: String(row.priceN), d: String(row.priceD) },
  };
}
