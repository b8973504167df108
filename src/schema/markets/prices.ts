import type { ArgBuilder } from '@pothos/core';
import { MOST_SPREAD_PERCENT } from '../../markets/mid-price.ts';
import {
  type AssetPrice as Value,
  findPrice,
  formatSignificant,
  type PriceRequest,
  type PriceSource as Source,
} from '../../resolvers/markets/prices.ts';
import { builder, type Types } from '../builder.ts';
import { enumType } from '../enums.ts';
import { Asset } from '../handles.ts';
import type { Arguments } from './arguments.ts';
import { marketOf } from './live-market.ts';

/** The prices of one request share their searches, so a page of 200 assets can have them. */
export const PRICE_COST = 1000;

const PriceSource = enumType<Source>('PriceSource', 'Where a price was found.', {
  ORDERBOOK: "Midway between a purchase and a sale, of which the sale takes the pair's offers.",
  LIQUIDITY_POOL: "Midway between a purchase and a sale, which goes to the pair's pool.",
  ROUTE: 'Midway between a purchase and a sale, which goes through the assets in `path`.',
  TRADES: 'The average of recent trades. It is used only where the gateway does not know every offer.',
  SAME_ASSET: 'The asset is the quote asset.',
});

export const AssetPrice = builder.objectRef<Value>('AssetPrice').implement({
  description:
    'What one unit of an asset is worth. It is for display: `strictSendPaths` tells what a swap gives.',
  fields: (t) => ({
    asset: t.expose('asset', { type: Asset, description: 'The asset that is priced.' }),
    quote: t.expose('quote', { type: Asset, description: 'The asset that it is priced in.' }),
    price: t.field({
      type: 'Decimal',
      description: 'With at least seven places, and more where ten significant digits need them.',
      resolve: ({ price }) => formatSignificant(price),
    }),
    source: t.expose('source', { type: PriceSource, description: 'Where it was found.' }),
    path: t.expose('path', {
      type: [Asset],
      description: 'The assets in between; empty for a direct market.',
    }),
    ledgerSequence: t.exposeInt('ledger', {
      description:
        'The ledger that left the offers so, or that has the last trade. On a path, the older of those.',
    }),
    observedAt: t.expose('time', {
      type: 'DateTime',
      nullable: true,
      description: 'When that ledger closed; null if it is not indexed.',
    }),
    ageSeconds: t.int({
      nullable: true,
      description: "How long ago `observedAt` is, by the gateway's clock; null if that is null.",
      resolve: ({ time }) => time && Math.max(0, Math.floor(Date.now() / 1000) - time),
    }),
  }),
});

export function priceArguments(arg: ArgBuilder<Types>): Arguments<PriceRequest> {
  return {
    quote: arg({ type: 'AssetId', required: true, description: 'The asset to give prices in.' }),
    size: arg({
      type: 'Amount',
      description: `How much of \`quote\` a market must take both ways, within ${MOST_SPREAD_PERCENT}%, to have a price. Unless given, the worth of 100 XLM.`,
    }),
  };
}

builder.objectField(Asset, 'price', (t) =>
  t.field({
    type: AssetPrice,
    nullable: true,
    description: 'Its price, through other assets if need be; null if its market is too thin for `size`.',
    args: priceArguments(t.arg),
    extensions: { cost: () => PRICE_COST },
    resolve: (asset, request, { session, gateway }) =>
      findPrice(session, () => marketOf(gateway), asset, request),
  }),
);
