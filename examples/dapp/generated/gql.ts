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
    "\n  fragment ActivityRow on Activity {\n    id\n    kind\n    successful\n    counterparty\n    createdAt\n    transaction {\n      id\n      memo\n    }\n    changes {\n      token {\n        id\n      }\n      units\n      amount\n      display {\n        symbol\n      }\n    }\n  }\n": typeof types.ActivityRowFragmentDoc,
    "\n  query EarlierActivity($account: Address!, $cursor: String!) {\n    activity(filter: { address: $account }, first: 12, order: DESC, after: $cursor) {\n      nodes {\n        ...ActivityRow\n      }\n    }\n  }\n": typeof types.EarlierActivityDocument,
    "\n  subscription NewActivity($account: Address!, $cursor: String) {\n    activity(filter: { address: $account }, after: $cursor) {\n      cursor\n      nodes {\n        ...ActivityRow\n      }\n    }\n  }\n": typeof types.NewActivityDocument,
    "\n  fragment Bar on Candle {\n    timestamp\n    open\n    high\n    low\n    close\n  }\n": typeof types.BarFragmentDoc,
    "\n  query Candles($base: AssetId!, $counter: AssetId!, $resolution: Resolution!) {\n    candles(base: $base, counter: $counter, resolution: $resolution, last: 120, order: ASC) {\n      nodes {\n        ...Bar\n      }\n    }\n  }\n": typeof types.CandlesDocument,
    "\n  subscription NewestCandle($base: AssetId!, $counter: AssetId!, $resolution: Resolution!) {\n    candle(base: $base, counter: $counter, resolution: $resolution) {\n      ...Bar\n    }\n  }\n": typeof types.NewestCandleDocument,
    "\n  query Ticker($base: AssetId!, $counter: AssetId!) {\n    ticker(base: $base, counter: $counter) {\n      close\n      changePercent\n      baseVolume\n    }\n  }\n": typeof types.TickerDocument,
    "\n  fragment EventRow on Event {\n    id\n    name\n    fields\n    ledgerClosedAt\n    topics {\n      value\n    }\n    value {\n      value\n    }\n  }\n": typeof types.EventRowFragmentDoc,
    "\n  query EarlierEvents($contract: Address!, $cursor: String!) {\n    events(filter: { contracts: [$contract] }, first: 12, order: DESC, after: $cursor) {\n      nodes {\n        ...EventRow\n      }\n    }\n  }\n": typeof types.EarlierEventsDocument,
    "\n  subscription NewEvents($contract: Address!, $cursor: String) {\n    events(filter: { contracts: [$contract] }, after: $cursor) {\n      cursor\n      nodes {\n        ...EventRow\n      }\n    }\n  }\n": typeof types.NewEventsDocument,
    "\n  query Network {\n    status {\n      passphrase\n      simulated\n    }\n    tickers(first: 20) {\n      nodes {\n        base {\n          id\n        }\n        counter {\n          id\n        }\n      }\n    }\n  }\n": typeof types.NetworkDocument,
    "\n  subscription Ledgers {\n    ledgers {\n      nodes {\n        sequence\n      }\n    }\n  }\n": typeof types.LedgersDocument,
    "\n  query Portfolio($account: Address!, $quote: AssetId!) {\n    account(id: $account) {\n      portfolio(quote: $quote) {\n        totalValue\n        unpricedCount\n        holdings {\n          kind\n          amount\n          units\n          value\n          display {\n            symbol\n          }\n          asset {\n            id\n          }\n          token {\n            id\n          }\n        }\n      }\n    }\n  }\n": typeof types.PortfolioDocument,
    "\n  subscription AnyActivity($account: Address!) {\n    activity(filter: { address: $account }) {\n      nodes {\n        id\n      }\n    }\n  }\n": typeof types.AnyActivityDocument,
    "\n  query Search($text: String!, $quote: AssetId!) {\n    search(text: $text) {\n      __typename\n      ... on Account {\n        address: id\n      }\n      ... on Contract {\n        address: id\n      }\n      ... on Asset {\n        assetId: id\n        display {\n          symbol\n        }\n        issuer {\n          id\n        }\n        price(quote: $quote) {\n          price\n          quote {\n            id\n            display {\n              symbol\n            }\n          }\n        }\n      }\n      ... on Ledger {\n        sequence\n        closedAt\n        successfulTransactionCount\n      }\n      ... on Transaction {\n        hash\n        successful\n        ledgerSequence\n      }\n    }\n  }\n": typeof types.SearchDocument,
    "\n  query Hours {\n    networkStats(resolution: ONE_HOUR, last: 24, order: ASC) {\n      nodes {\n        timestamp\n        coverage\n        transactionCount\n        tradeCount\n        activeAccountCount\n      }\n    }\n  }\n": typeof types.HoursDocument,
    "\n  subscription Quote($base: AssetId!, $counter: AssetId!, $amount: Amount!) {\n    strictSendPaths(\n      sourceAsset: $base\n      sourceAmount: $amount\n      destinationAssets: [$counter]\n      pathsPerAsset: 1\n    ) {\n      destinationAmount\n      hops {\n        venue\n        destinationAsset {\n          id\n        }\n      }\n      asOf {\n        ledger\n        coverage\n      }\n    }\n  }\n": typeof types.QuoteDocument,
    "\n  fragment Level on PriceLevel {\n    price\n    amount\n  }\n": typeof types.LevelFragmentDoc,
    "\n  subscription Book($base: AssetId!, $counter: AssetId!) {\n    orderBook(selling: $base, buying: $counter, depth: 8) {\n      bids {\n        ...Level\n      }\n      asks {\n        ...Level\n      }\n      pool {\n        price\n      }\n    }\n  }\n": typeof types.BookDocument,
};
const documents: Documents = {
    "\n  fragment ActivityRow on Activity {\n    id\n    kind\n    successful\n    counterparty\n    createdAt\n    transaction {\n      id\n      memo\n    }\n    changes {\n      token {\n        id\n      }\n      units\n      amount\n      display {\n        symbol\n      }\n    }\n  }\n": types.ActivityRowFragmentDoc,
    "\n  query EarlierActivity($account: Address!, $cursor: String!) {\n    activity(filter: { address: $account }, first: 12, order: DESC, after: $cursor) {\n      nodes {\n        ...ActivityRow\n      }\n    }\n  }\n": types.EarlierActivityDocument,
    "\n  subscription NewActivity($account: Address!, $cursor: String) {\n    activity(filter: { address: $account }, after: $cursor) {\n      cursor\n      nodes {\n        ...ActivityRow\n      }\n    }\n  }\n": types.NewActivityDocument,
    "\n  fragment Bar on Candle {\n    timestamp\n    open\n    high\n    low\n    close\n  }\n": types.BarFragmentDoc,
    "\n  query Candles($base: AssetId!, $counter: AssetId!, $resolution: Resolution!) {\n    candles(base: $base, counter: $counter, resolution: $resolution, last: 120, order: ASC) {\n      nodes {\n        ...Bar\n      }\n    }\n  }\n": types.CandlesDocument,
    "\n  subscription NewestCandle($base: AssetId!, $counter: AssetId!, $resolution: Resolution!) {\n    candle(base: $base, counter: $counter, resolution: $resolution) {\n      ...Bar\n    }\n  }\n": types.NewestCandleDocument,
    "\n  query Ticker($base: AssetId!, $counter: AssetId!) {\n    ticker(base: $base, counter: $counter) {\n      close\n      changePercent\n      baseVolume\n    }\n  }\n": types.TickerDocument,
    "\n  fragment EventRow on Event {\n    id\n    name\n    fields\n    ledgerClosedAt\n    topics {\n      value\n    }\n    value {\n      value\n    }\n  }\n": types.EventRowFragmentDoc,
    "\n  query EarlierEvents($contract: Address!, $cursor: String!) {\n    events(filter: { contracts: [$contract] }, first: 12, order: DESC, after: $cursor) {\n      nodes {\n        ...EventRow\n      }\n    }\n  }\n": types.EarlierEventsDocument,
    "\n  subscription NewEvents($contract: Address!, $cursor: String) {\n    events(filter: { contracts: [$contract] }, after: $cursor) {\n      cursor\n      nodes {\n        ...EventRow\n      }\n    }\n  }\n": types.NewEventsDocument,
    "\n  query Network {\n    status {\n      passphrase\n      simulated\n    }\n    tickers(first: 20) {\n      nodes {\n        base {\n          id\n        }\n        counter {\n          id\n        }\n      }\n    }\n  }\n": types.NetworkDocument,
    "\n  subscription Ledgers {\n    ledgers {\n      nodes {\n        sequence\n      }\n    }\n  }\n": types.LedgersDocument,
    "\n  query Portfolio($account: Address!, $quote: AssetId!) {\n    account(id: $account) {\n      portfolio(quote: $quote) {\n        totalValue\n        unpricedCount\n        holdings {\n          kind\n          amount\n          units\n          value\n          display {\n            symbol\n          }\n          asset {\n            id\n          }\n          token {\n            id\n          }\n        }\n      }\n    }\n  }\n": types.PortfolioDocument,
    "\n  subscription AnyActivity($account: Address!) {\n    activity(filter: { address: $account }) {\n      nodes {\n        id\n      }\n    }\n  }\n": types.AnyActivityDocument,
    "\n  query Search($text: String!, $quote: AssetId!) {\n    search(text: $text) {\n      __typename\n      ... on Account {\n        address: id\n      }\n      ... on Contract {\n        address: id\n      }\n      ... on Asset {\n        assetId: id\n        display {\n          symbol\n        }\n        issuer {\n          id\n        }\n        price(quote: $quote) {\n          price\n          quote {\n            id\n            display {\n              symbol\n            }\n          }\n        }\n      }\n      ... on Ledger {\n        sequence\n        closedAt\n        successfulTransactionCount\n      }\n      ... on Transaction {\n        hash\n        successful\n        ledgerSequence\n      }\n    }\n  }\n": types.SearchDocument,
    "\n  query Hours {\n    networkStats(resolution: ONE_HOUR, last: 24, order: ASC) {\n      nodes {\n        timestamp\n        coverage\n        transactionCount\n        tradeCount\n        activeAccountCount\n      }\n    }\n  }\n": types.HoursDocument,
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
export function graphql(source: "\n  fragment ActivityRow on Activity {\n    id\n    kind\n    successful\n    counterparty\n    createdAt\n    transaction {\n      id\n      memo\n    }\n    changes {\n      token {\n        id\n      }\n      units\n      amount\n      display {\n        symbol\n      }\n    }\n  }\n"): (typeof documents)["\n  fragment ActivityRow on Activity {\n    id\n    kind\n    successful\n    counterparty\n    createdAt\n    transaction {\n      id\n      memo\n    }\n    changes {\n      token {\n        id\n      }\n      units\n      amount\n      display {\n        symbol\n      }\n    }\n  }\n"];
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  query EarlierActivity($account: Address!, $cursor: String!) {\n    activity(filter: { address: $account }, first: 12, order: DESC, after: $cursor) {\n      nodes {\n        ...ActivityRow\n      }\n    }\n  }\n"): (typeof documents)["\n  query EarlierActivity($account: Address!, $cursor: String!) {\n    activity(filter: { address: $account }, first: 12, order: DESC, after: $cursor) {\n      nodes {\n        ...ActivityRow\n      }\n    }\n  }\n"];
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  subscription NewActivity($account: Address!, $cursor: String) {\n    activity(filter: { address: $account }, after: $cursor) {\n      cursor\n      nodes {\n        ...ActivityRow\n      }\n    }\n  }\n"): (typeof documents)["\n  subscription NewActivity($account: Address!, $cursor: String) {\n    activity(filter: { address: $account }, after: $cursor) {\n      cursor\n      nodes {\n        ...ActivityRow\n      }\n    }\n  }\n"];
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
export function graphql(source: "\n  query Portfolio($account: Address!, $quote: AssetId!) {\n    account(id: $account) {\n      portfolio(quote: $quote) {\n        totalValue\n        unpricedCount\n        holdings {\n          kind\n          amount\n          units\n          value\n          display {\n            symbol\n          }\n          asset {\n            id\n          }\n          token {\n            id\n          }\n        }\n      }\n    }\n  }\n"): (typeof documents)["\n  query Portfolio($account: Address!, $quote: AssetId!) {\n    account(id: $account) {\n      portfolio(quote: $quote) {\n        totalValue\n        unpricedCount\n        holdings {\n          kind\n          amount\n          units\n          value\n          display {\n            symbol\n          }\n          asset {\n            id\n          }\n          token {\n            id\n          }\n        }\n      }\n    }\n  }\n"];
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  subscription AnyActivity($account: Address!) {\n    activity(filter: { address: $account }) {\n      nodes {\n        id\n      }\n    }\n  }\n"): (typeof documents)["\n  subscription AnyActivity($account: Address!) {\n    activity(filter: { address: $account }) {\n      nodes {\n        id\n      }\n    }\n  }\n"];
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  query Search($text: String!, $quote: AssetId!) {\n    search(text: $text) {\n      __typename\n      ... on Account {\n        address: id\n      }\n      ... on Contract {\n        address: id\n      }\n      ... on Asset {\n        assetId: id\n        display {\n          symbol\n        }\n        issuer {\n          id\n        }\n        price(quote: $quote) {\n          price\n          quote {\n            id\n            display {\n              symbol\n            }\n          }\n        }\n      }\n      ... on Ledger {\n        sequence\n        closedAt\n        successfulTransactionCount\n      }\n      ... on Transaction {\n        hash\n        successful\n        ledgerSequence\n      }\n    }\n  }\n"): (typeof documents)["\n  query Search($text: String!, $quote: AssetId!) {\n    search(text: $text) {\n      __typename\n      ... on Account {\n        address: id\n      }\n      ... on Contract {\n        address: id\n      }\n      ... on Asset {\n        assetId: id\n        display {\n          symbol\n        }\n        issuer {\n          id\n        }\n        price(quote: $quote) {\n          price\n          quote {\n            id\n            display {\n              symbol\n            }\n          }\n        }\n      }\n      ... on Ledger {\n        sequence\n        closedAt\n        successfulTransactionCount\n      }\n      ... on Transaction {\n        hash\n        successful\n        ledgerSequence\n      }\n    }\n  }\n"];
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  query Hours {\n    networkStats(resolution: ONE_HOUR, last: 24, order: ASC) {\n      nodes {\n        timestamp\n        coverage\n        transactionCount\n        tradeCount\n        activeAccountCount\n      }\n    }\n  }\n"): (typeof documents)["\n  query Hours {\n    networkStats(resolution: ONE_HOUR, last: 24, order: ASC) {\n      nodes {\n        timestamp\n        coverage\n        transactionCount\n        tradeCount\n        activeAccountCount\n      }\n    }\n  }\n"];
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