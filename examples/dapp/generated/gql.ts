/* eslint-disable */
import * as types from './graphql.ts';
import type { TypedDocumentNode as DocumentNode } from '@graphql-typed-document-node/core';

/**
 * Map of all GraphQL operations in the project.
 *
 * This map has several performance disadvantages:
 * 1. It is not tree-shakeable, so it will include all operations in the project.
 * 2. It is not minifiable, so the string of a GraphQL query will be multiple times inside the bundle.
 * 3. It does not support dead code elimination, so it will add unused operations.
 *
 * Therefore it is highly recommended to use the babel or swc plugin for production.
 * Learn more about it here: https://the-guild.dev/graphql/codegen/plugins/presets/preset-client#reducing-bundle-size
 */
type Documents = {
    "\n  subscription Balances($account: Address!) {\n    account(id: $account) {\n      balances {\n        asset {\n          id\n        }\n        balance\n      }\n    }\n  }\n": typeof types.BalancesDocument,
    "\n  fragment TransferRow on Transfer {\n    id\n    kind\n    from\n    to\n    amount\n    units\n    memo\n    createdAt\n    asset {\n      id\n    }\n    token {\n      id\n      token {\n        symbol\n      }\n    }\n  }\n": typeof types.TransferRowFragmentDoc,
    "\n  query EarlierTransfers($account: Address!, $cursor: String!) {\n    transfers(filter: { addresses: [$account] }, first: 12, order: DESC, after: $cursor) {\n      nodes {\n        ...TransferRow\n      }\n    }\n  }\n": typeof types.EarlierTransfersDocument,
    "\n  subscription NewTransfers($account: Address!, $cursor: String) {\n    transfers(filter: { addresses: [$account] }, after: $cursor) {\n      cursor\n      nodes {\n        ...TransferRow\n      }\n    }\n  }\n": typeof types.NewTransfersDocument,
    "\n  fragment Bar on Candle {\n    timestamp\n    open\n    high\n    low\n    close\n  }\n": typeof types.BarFragmentDoc,
    "\n  query Candles($base: AssetId!, $counter: AssetId!, $resolution: Resolution!) {\n    candles(base: $base, counter: $counter, resolution: $resolution, last: 120, order: ASC) {\n      nodes {\n        ...Bar\n      }\n    }\n  }\n": typeof types.CandlesDocument,
    "\n  subscription NewestCandle($base: AssetId!, $counter: AssetId!, $resolution: Resolution!) {\n    candle(base: $base, counter: $counter, resolution: $resolution) {\n      ...Bar\n    }\n  }\n": typeof types.NewestCandleDocument,
    "\n  query Ticker($base: AssetId!, $counter: AssetId!) {\n    ticker(base: $base, counter: $counter) {\n      close\n      changePercent\n      baseVolume\n    }\n  }\n": typeof types.TickerDocument,
    "\n  fragment EventRow on Event {\n    id\n    name\n    fields\n    ledgerClosedAt\n    topics {\n      value\n    }\n    value {\n      value\n    }\n  }\n": typeof types.EventRowFragmentDoc,
    "\n  query EarlierEvents($contract: Address!, $cursor: String!) {\n    events(filter: { contracts: [$contract] }, first: 12, order: DESC, after: $cursor) {\n      nodes {\n        ...EventRow\n      }\n    }\n  }\n": typeof types.EarlierEventsDocument,
    "\n  subscription NewEvents($contract: Address!, $cursor: String) {\n    events(filter: { contracts: [$contract] }, after: $cursor) {\n      cursor\n      nodes {\n        ...EventRow\n      }\n    }\n  }\n": typeof types.NewEventsDocument,
    "\n  query Network {\n    status {\n      passphrase\n      simulated\n    }\n    tickers(first: 20) {\n      nodes {\n        base {\n          id\n        }\n        counter {\n          id\n        }\n      }\n    }\n  }\n": typeof types.NetworkDocument,
    "\n  subscription Ledgers {\n    ledgers {\n      nodes {\n        sequence\n      }\n    }\n  }\n": typeof types.LedgersDocument,
    "\n  subscription Quote($base: AssetId!, $counter: AssetId!, $amount: Amount!) {\n    strictSendPaths(\n      sourceAsset: $base\n      sourceAmount: $amount\n      destinationAssets: [$counter]\n      pathsPerAsset: 1\n    ) {\n      destinationAmount\n      hops {\n        venue\n        destinationAsset {\n          id\n        }\n      }\n      asOf {\n        ledger\n        coverage\n      }\n    }\n  }\n": typeof types.QuoteDocument,
    "\n  fragment Level on PriceLevel {\n    price\n    amount\n  }\n": typeof types.LevelFragmentDoc,
    "\n  subscription Book($base: AssetId!, $counter: AssetId!) {\n    orderBook(selling: $base, buying: $counter, depth: 8) {\n      bids {\n        ...Level\n      }\n      asks {\n        ...Level\n      }\n      pool {\n        price\n      }\n    }\n  }\n": typeof types.BookDocument,
};
const documents: Documents = {
    "\n  subscription Balances($account: Address!) {\n    account(id: $account) {\n      balances {\n        asset {\n          id\n        }\n        balance\n      }\n    }\n  }\n": types.BalancesDocument,
    "\n  fragment TransferRow on Transfer {\n    id\n    kind\n    from\n    to\n    amount\n    units\n    memo\n    createdAt\n    asset {\n      id\n    }\n    token {\n      id\n      token {\n        symbol\n      }\n    }\n  }\n": types.TransferRowFragmentDoc,
    "\n  query EarlierTransfers($account: Address!, $cursor: String!) {\n    transfers(filter: { addresses: [$account] }, first: 12, order: DESC, after: $cursor) {\n      nodes {\n        ...TransferRow\n      }\n    }\n  }\n": types.EarlierTransfersDocument,
    "\n  subscription NewTransfers($account: Address!, $cursor: String) {\n    transfers(filter: { addresses: [$account] }, after: $cursor) {\n      cursor\n      nodes {\n        ...TransferRow\n      }\n    }\n  }\n": types.NewTransfersDocument,
    "\n  fragment Bar on Candle {\n    timestamp\n    open\n    high\n    low\n    close\n  }\n": types.BarFragmentDoc,
    "\n  query Candles($base: AssetId!, $counter: AssetId!, $resolution: Resolution!) {\n    candles(base: $base, counter: $counter, resolution: $resolution, last: 120, order: ASC) {\n      nodes {\n        ...Bar\n      }\n    }\n  }\n": types.CandlesDocument,
    "\n  subscription NewestCandle($base: AssetId!, $counter: AssetId!, $resolution: Resolution!) {\n    candle(base: $base, counter: $counter, resolution: $resolution) {\n      ...Bar\n    }\n  }\n": types.NewestCandleDocument,
    "\n  query Ticker($base: AssetId!, $counter: AssetId!) {\n    ticker(base: $base, counter: $counter) {\n      close\n      changePercent\n      baseVolume\n    }\n  }\n": types.TickerDocument,
    "\n  fragment EventRow on Event {\n    id\n    name\n    fields\n    ledgerClosedAt\n    topics {\n      value\n    }\n    value {\n      value\n    }\n  }\n": types.EventRowFragmentDoc,
    "\n  query EarlierEvents($contract: Address!, $cursor: String!) {\n    events(filter: { contracts: [$contract] }, first: 12, order: DESC, after: $cursor) {\n      nodes {\n        ...EventRow\n      }\n    }\n  }\n": types.EarlierEventsDocument,
    "\n  subscription NewEvents($contract: Address!, $cursor: String) {\n    events(filter: { contracts: [$contract] }, after: $cursor) {\n      cursor\n      nodes {\n        ...EventRow\n      }\n    }\n  }\n": types.NewEventsDocument,
    "\n  query Network {\n    status {\n      passphrase\n      simulated\n    }\n    tickers(first: 20) {\n      nodes {\n        base {\n          id\n        }\n        counter {\n          id\n        }\n      }\n    }\n  }\n": types.NetworkDocument,
    "\n  subscription Ledgers {\n    ledgers {\n      nodes {\n        sequence\n      }\n    }\n  }\n": types.LedgersDocument,
    "\n  subscription Quote($base: AssetId!, $counter: AssetId!, $amount: Amount!) {\n    strictSendPaths(\n      sourceAsset: $base\n      sourceAmount: $amount\n      destinationAssets: [$counter]\n      pathsPerAsset: 1\n    ) {\n      destinationAmount\n      hops {\n        venue\n        destinationAsset {\n          id\n        }\n      }\n      asOf {\n        ledger\n        coverage\n      }\n    }\n  }\n": types.QuoteDocument,
    "\n  fragment Level on PriceLevel {\n    price\n    amount\n  }\n": types.LevelFragmentDoc,
    "\n  subscription Book($base: AssetId!, $counter: AssetId!) {\n    orderBook(selling: $base, buying: $counter, depth: 8) {\n      bids {\n        ...Level\n      }\n      asks {\n        ...Level\n      }\n      pool {\n        price\n      }\n    }\n  }\n": types.BookDocument,
};

/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 *
 *
 * @example
 * ```ts
 * const query = graphql(`query GetUser($id: ID!) { user(id: $id) { name } }`);
 * ```
 *
 * The query argument is unknown!
 * Please regenerate the types.
 */
export function graphql(source: string): unknown;

/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  subscription Balances($account: Address!) {\n    account(id: $account) {\n      balances {\n        asset {\n          id\n        }\n        balance\n      }\n    }\n  }\n"): (typeof documents)["\n  subscription Balances($account: Address!) {\n    account(id: $account) {\n      balances {\n        asset {\n          id\n        }\n        balance\n      }\n    }\n  }\n"];
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  fragment TransferRow on Transfer {\n    id\n    kind\n    from\n    to\n    amount\n    units\n    memo\n    createdAt\n    asset {\n      id\n    }\n    token {\n      id\n      token {\n        symbol\n      }\n    }\n  }\n"): (typeof documents)["\n  fragment TransferRow on Transfer {\n    id\n    kind\n    from\n    to\n    amount\n    units\n    memo\n    createdAt\n    asset {\n      id\n    }\n    token {\n      id\n      token {\n        symbol\n      }\n    }\n  }\n"];
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  query EarlierTransfers($account: Address!, $cursor: String!) {\n    transfers(filter: { addresses: [$account] }, first: 12, order: DESC, after: $cursor) {\n      nodes {\n        ...TransferRow\n      }\n    }\n  }\n"): (typeof documents)["\n  query EarlierTransfers($account: Address!, $cursor: String!) {\n    transfers(filter: { addresses: [$account] }, first: 12, order: DESC, after: $cursor) {\n      nodes {\n        ...TransferRow\n      }\n    }\n  }\n"];
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  subscription NewTransfers($account: Address!, $cursor: String) {\n    transfers(filter: { addresses: [$account] }, after: $cursor) {\n      cursor\n      nodes {\n        ...TransferRow\n      }\n    }\n  }\n"): (typeof documents)["\n  subscription NewTransfers($account: Address!, $cursor: String) {\n    transfers(filter: { addresses: [$account] }, after: $cursor) {\n      cursor\n      nodes {\n        ...TransferRow\n      }\n    }\n  }\n"];
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  fragment Bar on Candle {\n    timestamp\n    open\n    high\n    low\n    close\n  }\n"): (typeof documents)["\n  fragment Bar on Candle {\n    timestamp\n    open\n    high\n    low\n    close\n  }\n"];
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  query Candles($base: AssetId!, $counter: AssetId!, $resolution: Resolution!) {\n    candles(base: $base, counter: $counter, resolution: $resolution, last: 120, order: ASC) {\n      nodes {\n        ...Bar\n      }\n    }\n  }\n"): (typeof documents)["\n  query Candles($base: AssetId!, $counter: AssetId!, $resolution: Resolution!) {\n    candles(base: $base, counter: $counter, resolution: $resolution, last: 120, order: ASC) {\n      nodes {\n        ...Bar\n      }\n    }\n  }\n"];
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  subscription NewestCandle($base: AssetId!, $counter: AssetId!, $resolution: Resolution!) {\n    candle(base: $base, counter: $counter, resolution: $resolution) {\n      ...Bar\n    }\n  }\n"): (typeof documents)["\n  subscription NewestCandle($base: AssetId!, $counter: AssetId!, $resolution: Resolution!) {\n    candle(base: $base, counter: $counter, resolution: $resolution) {\n      ...Bar\n    }\n  }\n"];
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  query Ticker($base: AssetId!, $counter: AssetId!) {\n    ticker(base: $base, counter: $counter) {\n      close\n      changePercent\n      baseVolume\n    }\n  }\n"): (typeof documents)["\n  query Ticker($base: AssetId!, $counter: AssetId!) {\n    ticker(base: $base, counter: $counter) {\n      close\n      changePercent\n      baseVolume\n    }\n  }\n"];
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  fragment EventRow on Event {\n    id\n    name\n    fields\n    ledgerClosedAt\n    topics {\n      value\n    }\n    value {\n      value\n    }\n  }\n"): (typeof documents)["\n  fragment EventRow on Event {\n    id\n    name\n    fields\n    ledgerClosedAt\n    topics {\n      value\n    }\n    value {\n      value\n    }\n  }\n"];
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  query EarlierEvents($contract: Address!, $cursor: String!) {\n    events(filter: { contracts: [$contract] }, first: 12, order: DESC, after: $cursor) {\n      nodes {\n        ...EventRow\n      }\n    }\n  }\n"): (typeof documents)["\n  query EarlierEvents($contract: Address!, $cursor: String!) {\n    events(filter: { contracts: [$contract] }, first: 12, order: DESC, after: $cursor) {\n      nodes {\n        ...EventRow\n      }\n    }\n  }\n"];
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  subscription NewEvents($contract: Address!, $cursor: String) {\n    events(filter: { contracts: [$contract] }, after: $cursor) {\n      cursor\n      nodes {\n        ...EventRow\n      }\n    }\n  }\n"): (typeof documents)["\n  subscription NewEvents($contract: Address!, $cursor: String) {\n    events(filter: { contracts: [$contract] }, after: $cursor) {\n      cursor\n      nodes {\n        ...EventRow\n      }\n    }\n  }\n"];
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  query Network {\n    status {\n      passphrase\n      simulated\n    }\n    tickers(first: 20) {\n      nodes {\n        base {\n          id\n        }\n        counter {\n          id\n        }\n      }\n    }\n  }\n"): (typeof documents)["\n  query Network {\n    status {\n      passphrase\n      simulated\n    }\n    tickers(first: 20) {\n      nodes {\n        base {\n          id\n        }\n        counter {\n          id\n        }\n      }\n    }\n  }\n"];
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  subscription Ledgers {\n    ledgers {\n      nodes {\n        sequence\n      }\n    }\n  }\n"): (typeof documents)["\n  subscription Ledgers {\n    ledgers {\n      nodes {\n        sequence\n      }\n    }\n  }\n"];
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  subscription Quote($base: AssetId!, $counter: AssetId!, $amount: Amount!) {\n    strictSendPaths(\n      sourceAsset: $base\n      sourceAmount: $amount\n      destinationAssets: [$counter]\n      pathsPerAsset: 1\n    ) {\n      destinationAmount\n      hops {\n        venue\n        destinationAsset {\n          id\n        }\n      }\n      asOf {\n        ledger\n        coverage\n      }\n    }\n  }\n"): (typeof documents)["\n  subscription Quote($base: AssetId!, $counter: AssetId!, $amount: Amount!) {\n    strictSendPaths(\n      sourceAsset: $base\n      sourceAmount: $amount\n      destinationAssets: [$counter]\n      pathsPerAsset: 1\n    ) {\n      destinationAmount\n      hops {\n        venue\n        destinationAsset {\n          id\n        }\n      }\n      asOf {\n        ledger\n        coverage\n      }\n    }\n  }\n"];
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  fragment Level on PriceLevel {\n    price\n    amount\n  }\n"): (typeof documents)["\n  fragment Level on PriceLevel {\n    price\n    amount\n  }\n"];
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  subscription Book($base: AssetId!, $counter: AssetId!) {\n    orderBook(selling: $base, buying: $counter, depth: 8) {\n      bids {\n        ...Level\n      }\n      asks {\n        ...Level\n      }\n      pool {\n        price\n      }\n    }\n  }\n"): (typeof documents)["\n  subscription Book($base: AssetId!, $counter: AssetId!) {\n    orderBook(selling: $base, buying: $counter, depth: 8) {\n      bids {\n        ...Level\n      }\n      asks {\n        ...Level\n      }\n      pool {\n        price\n      }\n    }\n  }\n"];

export function graphql(source: string) {
  return (documents as any)[source] ?? {};
}

export type DocumentType<TDocumentNode extends DocumentNode<any, any>> = TDocumentNode extends DocumentNode<  infer TType,  any>  ? TType  : never;