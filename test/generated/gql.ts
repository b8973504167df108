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
    "\n  query Transaction($hash: Hash!) {\n    transaction(hash: $hash) {\n      hash\n      successful\n      resultCode\n      memoType\n      memo\n      memoBytes\n      feeCharged\n      sourceAccount {\n        id\n      }\n      accountMuxed\n      feeAccount {\n        id\n      }\n      feeAccountMuxed\n      feeAccountMuxedId\n      innerTransaction {\n        hash\n        resultCode\n      }\n      preconditions {\n        timebounds {\n          minTime\n          maxTime\n        }\n        ledgerbounds {\n          minLedger\n          maxLedger\n        }\n      }\n      operations(order: ASC) {\n        nodes {\n          resultCode\n          transactionSuccessful\n          ... on ManageDataOperation {\n            name\n            nameBytes\n          }\n          ... on SetOptionsOperation {\n            homeDomain\n          }\n          ... on CreateClaimableBalanceOperation {\n            claimants {\n              predicate {\n                absBefore\n                absBeforeEpoch\n              }\n            }\n          }\n        }\n      }\n      effects {\n        nodes {\n          type\n        }\n      }\n      trades(order: ASC) {\n        nodes {\n          id\n          baseAmount\n        }\n      }\n      events(order: ASC, filter: { topics: [[\"note\"]] }) {\n        nodes {\n          value {\n            value\n            json\n          }\n        }\n      }\n      transfers(order: ASC, filter: { includeFees: true }) {\n        nodes {\n          kind\n          units\n        }\n      }\n    }\n  }\n": typeof types.TransactionDocument,
    "\n  subscription Payments($to: Address!, $after: String) {\n    transactions(filter: { addresses: [$to] }, after: $after) {\n      cursor\n      nodes {\n        hash\n      }\n    }\n  }\n": typeof types.PaymentsDocument,
};
const documents: Documents = {
    "\n  query Transaction($hash: Hash!) {\n    transaction(hash: $hash) {\n      hash\n      successful\n      resultCode\n      memoType\n      memo\n      memoBytes\n      feeCharged\n      sourceAccount {\n        id\n      }\n      accountMuxed\n      feeAccount {\n        id\n      }\n      feeAccountMuxed\n      feeAccountMuxedId\n      innerTransaction {\n        hash\n        resultCode\n      }\n      preconditions {\n        timebounds {\n          minTime\n          maxTime\n        }\n        ledgerbounds {\n          minLedger\n          maxLedger\n        }\n      }\n      operations(order: ASC) {\n        nodes {\n          resultCode\n          transactionSuccessful\n          ... on ManageDataOperation {\n            name\n            nameBytes\n          }\n          ... on SetOptionsOperation {\n            homeDomain\n          }\n          ... on CreateClaimableBalanceOperation {\n            claimants {\n              predicate {\n                absBefore\n                absBeforeEpoch\n              }\n            }\n          }\n        }\n      }\n      effects {\n        nodes {\n          type\n        }\n      }\n      trades(order: ASC) {\n        nodes {\n          id\n          baseAmount\n        }\n      }\n      events(order: ASC, filter: { topics: [[\"note\"]] }) {\n        nodes {\n          value {\n            value\n            json\n          }\n        }\n      }\n      transfers(order: ASC, filter: { includeFees: true }) {\n        nodes {\n          kind\n          units\n        }\n      }\n    }\n  }\n": types.TransactionDocument,
    "\n  subscription Payments($to: Address!, $after: String) {\n    transactions(filter: { addresses: [$to] }, after: $after) {\n      cursor\n      nodes {\n        hash\n      }\n    }\n  }\n": types.PaymentsDocument,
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
export function graphql(source: "\n  query Transaction($hash: Hash!) {\n    transaction(hash: $hash) {\n      hash\n      successful\n      resultCode\n      memoType\n      memo\n      memoBytes\n      feeCharged\n      sourceAccount {\n        id\n      }\n      accountMuxed\n      feeAccount {\n        id\n      }\n      feeAccountMuxed\n      feeAccountMuxedId\n      innerTransaction {\n        hash\n        resultCode\n      }\n      preconditions {\n        timebounds {\n          minTime\n          maxTime\n        }\n        ledgerbounds {\n          minLedger\n          maxLedger\n        }\n      }\n      operations(order: ASC) {\n        nodes {\n          resultCode\n          transactionSuccessful\n          ... on ManageDataOperation {\n            name\n            nameBytes\n          }\n          ... on SetOptionsOperation {\n            homeDomain\n          }\n          ... on CreateClaimableBalanceOperation {\n            claimants {\n              predicate {\n                absBefore\n                absBeforeEpoch\n              }\n            }\n          }\n        }\n      }\n      effects {\n        nodes {\n          type\n        }\n      }\n      trades(order: ASC) {\n        nodes {\n          id\n          baseAmount\n        }\n      }\n      events(order: ASC, filter: { topics: [[\"note\"]] }) {\n        nodes {\n          value {\n            value\n            json\n          }\n        }\n      }\n      transfers(order: ASC, filter: { includeFees: true }) {\n        nodes {\n          kind\n          units\n        }\n      }\n    }\n  }\n"): (typeof documents)["\n  query Transaction($hash: Hash!) {\n    transaction(hash: $hash) {\n      hash\n      successful\n      resultCode\n      memoType\n      memo\n      memoBytes\n      feeCharged\n      sourceAccount {\n        id\n      }\n      accountMuxed\n      feeAccount {\n        id\n      }\n      feeAccountMuxed\n      feeAccountMuxedId\n      innerTransaction {\n        hash\n        resultCode\n      }\n      preconditions {\n        timebounds {\n          minTime\n          maxTime\n        }\n        ledgerbounds {\n          minLedger\n          maxLedger\n        }\n      }\n      operations(order: ASC) {\n        nodes {\n          resultCode\n          transactionSuccessful\n          ... on ManageDataOperation {\n            name\n            nameBytes\n          }\n          ... on SetOptionsOperation {\n            homeDomain\n          }\n          ... on CreateClaimableBalanceOperation {\n            claimants {\n              predicate {\n                absBefore\n                absBeforeEpoch\n              }\n            }\n          }\n        }\n      }\n      effects {\n        nodes {\n          type\n        }\n      }\n      trades(order: ASC) {\n        nodes {\n          id\n          baseAmount\n        }\n      }\n      events(order: ASC, filter: { topics: [[\"note\"]] }) {\n        nodes {\n          value {\n            value\n            json\n          }\n        }\n      }\n      transfers(order: ASC, filter: { includeFees: true }) {\n        nodes {\n          kind\n          units\n        }\n      }\n    }\n  }\n"];
/**
 * The graphql function is used to parse GraphQL queries into a document that can be used by GraphQL clients.
 */
export function graphql(source: "\n  subscription Payments($to: Address!, $after: String) {\n    transactions(filter: { addresses: [$to] }, after: $after) {\n      cursor\n      nodes {\n        hash\n      }\n    }\n  }\n"): (typeof documents)["\n  subscription Payments($to: Address!, $after: String) {\n    transactions(filter: { addresses: [$to] }, after: $after) {\n      cursor\n      nodes {\n        hash\n      }\n    }\n  }\n"];

export function graphql(source: string) {
  return (documents as any)[source] ?? {};
}

export type DocumentType<TDocumentNode extends DocumentNode<any, any>> = TDocumentNode extends DocumentNode<  infer TType,  any>  ? TType  : never;