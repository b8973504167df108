/* eslint-disable */
import type { TypedDocumentNode as DocumentNode } from '@graphql-typed-document-node/core';
/** Internal type. DO NOT USE DIRECTLY. */
type Exact<T extends { [key: string]: unknown }> = { [K in keyof T]: T[K] };
/** Internal type. DO NOT USE DIRECTLY. */
export type Incremental<T> = T | { [P in keyof T]?: P extends ' $fragmentName' | '__typename' ? T[P] : never };
/** The kinds of `Effect`, by Horizon's names. */
export type EffectType =
  /** The account was created. */
  | 'ACCOUNT_CREATED'
  /** The account received an amount. */
  | 'ACCOUNT_CREDITED'
  /** The account gave an amount. */
  | 'ACCOUNT_DEBITED'
  /** The account's flags were set or cleared. */
  | 'ACCOUNT_FLAGS_UPDATED'
  /** The home domain was set. */
  | 'ACCOUNT_HOME_DOMAIN_UPDATED'
  /** The inflation destination was set. */
  | 'ACCOUNT_INFLATION_DESTINATION_UPDATED'
  /** The account was merged into another. */
  | 'ACCOUNT_REMOVED'
  /** A sponsor took on the reserve of the account. */
  | 'ACCOUNT_SPONSORSHIP_CREATED'
  /** The sponsorship of the account ended. */
  | 'ACCOUNT_SPONSORSHIP_REMOVED'
  /** The reserve of the account passed to another sponsor. */
  | 'ACCOUNT_SPONSORSHIP_UPDATED'
  /** Thresholds were set. */
  | 'ACCOUNT_THRESHOLDS_UPDATED'
  /** The account was named as a claimant. */
  | 'CLAIMABLE_BALANCE_CLAIMANT_CREATED'
  /** The account claimed a claimable balance. */
  | 'CLAIMABLE_BALANCE_CLAIMED'
  /** The issuer took back a claimable balance. */
  | 'CLAIMABLE_BALANCE_CLAWED_BACK'
  /** The account created a claimable balance. */
  | 'CLAIMABLE_BALANCE_CREATED'
  /** A sponsor took on the reserve of a claimable balance. */
  | 'CLAIMABLE_BALANCE_SPONSORSHIP_CREATED'
  /** The sponsorship of a claimable balance ended. */
  | 'CLAIMABLE_BALANCE_SPONSORSHIP_REMOVED'
  /** The reserve of a claimable balance passed to another sponsor. */
  | 'CLAIMABLE_BALANCE_SPONSORSHIP_UPDATED'
  /** A contract received an amount of a classic asset. */
  | 'CONTRACT_CREDITED'
  /** A contract gave an amount of a classic asset. */
  | 'CONTRACT_DEBITED'
  /** A data entry was created. */
  | 'DATA_CREATED'
  /** A data entry was removed. */
  | 'DATA_REMOVED'
  /** A sponsor took on the reserve of a data entry. */
  | 'DATA_SPONSORSHIP_CREATED'
  /** The sponsorship of a data entry ended. */
  | 'DATA_SPONSORSHIP_REMOVED'
  /** The reserve of a data entry passed to another sponsor. */
  | 'DATA_SPONSORSHIP_UPDATED'
  /** A data entry was changed. */
  | 'DATA_UPDATED'
  /** The first trustline for a pool created it. */
  | 'LIQUIDITY_POOL_CREATED'
  /** The account deposited into a pool. */
  | 'LIQUIDITY_POOL_DEPOSITED'
  /** A pool went with its last trustline. */
  | 'LIQUIDITY_POOL_REMOVED'
  /** The issuer revoked a trustline, which redeemed its owner's shares in a pool. */
  | 'LIQUIDITY_POOL_REVOKED'
  /** The account traded with a pool. */
  | 'LIQUIDITY_POOL_TRADE'
  /** The account withdrew from a pool. */
  | 'LIQUIDITY_POOL_WITHDREW'
  /** The sequence number was raised. */
  | 'SEQUENCE_BUMPED'
  /** A signer was added. */
  | 'SIGNER_CREATED'
  /** A signer was removed. */
  | 'SIGNER_REMOVED'
  /** A sponsor took on the reserve of a signer. */
  | 'SIGNER_SPONSORSHIP_CREATED'
  /** The sponsorship of a signer ended. */
  | 'SIGNER_SPONSORSHIP_REMOVED'
  /** The reserve of a signer passed to another sponsor. */
  | 'SIGNER_SPONSORSHIP_UPDATED'
  /** A signer's weight changed. */
  | 'SIGNER_UPDATED'
  /** The account traded through an offer, as its owner or its taker. */
  | 'TRADE'
  /** ALLOW_TRUST authorized a trustline. */
  | 'TRUSTLINE_AUTHORIZED'
  /** ALLOW_TRUST left a trustline only the right to keep its offers. */
  | 'TRUSTLINE_AUTHORIZED_TO_MAINTAIN_LIABILITIES'
  /** A trustline was created. */
  | 'TRUSTLINE_CREATED'
  /** ALLOW_TRUST withdrew a trustline's authorization. */
  | 'TRUSTLINE_DEAUTHORIZED'
  /** A trustline's flags were set or cleared. */
  | 'TRUSTLINE_FLAGS_UPDATED'
  /** A trustline was removed. */
  | 'TRUSTLINE_REMOVED'
  /** A sponsor took on the reserve of a trustline. */
  | 'TRUSTLINE_SPONSORSHIP_CREATED'
  /** The sponsorship of a trustline ended. */
  | 'TRUSTLINE_SPONSORSHIP_REMOVED'
  /** The reserve of a trustline passed to another sponsor. */
  | 'TRUSTLINE_SPONSORSHIP_UPDATED'
  /** A trustline's limit was set. */
  | 'TRUSTLINE_UPDATED';

/** The kinds of memo. */
export type MemoType =
  /** A hash of 32 bytes. */
  | 'HASH'
  /** An unsigned 64-bit number. */
  | 'ID'
  /** No memo. */
  | 'NONE'
  /** The hash of the transaction that is being refunded. */
  | 'RETURN'
  /** Up to 28 bytes, usually UTF-8. */
  | 'TEXT';

/** How value moved. */
export type TransferKind =
  /** Out of being. A payment to the asset's issuer is one. */
  | 'BURN'
  /** Taken back by the issuer. */
  | 'CLAWBACK'
  /** A transaction's fee, before any refund. Failed transactions pay one too. */
  | 'FEE'
  /** Into being. An issuer's payment of its own asset is one. */
  | 'MINT'
  /** The unused part of a Soroban fee. */
  | 'REFUND'
  /** From one address to another. */
  | 'TRANSFER';

export type TransactionQueryVariables = Exact<{
  hash: string;
}>;


export type TransactionQuery = { transaction: { hash: string, successful: boolean, resultCode: string, memoType: MemoType, memo: string | null, memoBytes: string | null, feeCharged: string, accountMuxed: string | null, feeAccountMuxed: string | null, feeAccountMuxedId: string | null, sourceAccount: { id: string }, feeAccount: { id: string }, innerTransaction: { hash: string, resultCode: string | null } | null, preconditions: { timebounds: { minTime: string, maxTime: string | null } | null, ledgerbounds: { minLedger: string, maxLedger: string | null } | null } | null, operations: { nodes: Array<
        | { resultCode: string | null, transactionSuccessful: boolean }
        | { resultCode: string | null, transactionSuccessful: boolean }
        | { resultCode: string | null, transactionSuccessful: boolean }
        | { resultCode: string | null, transactionSuccessful: boolean }
        | { resultCode: string | null, transactionSuccessful: boolean }
        | { resultCode: string | null, transactionSuccessful: boolean }
        | { resultCode: string | null, transactionSuccessful: boolean }
        | { resultCode: string | null, transactionSuccessful: boolean }
        | { resultCode: string | null, transactionSuccessful: boolean }
        | { resultCode: string | null, transactionSuccessful: boolean, claimants: Array<{ predicate: { absBefore: string | null, absBeforeEpoch: string | null } }> }
        | { resultCode: string | null, transactionSuccessful: boolean }
        | { resultCode: string | null, transactionSuccessful: boolean }
        | { resultCode: string | null, transactionSuccessful: boolean }
        | { resultCode: string | null, transactionSuccessful: boolean }
        | { resultCode: string | null, transactionSuccessful: boolean }
        | { resultCode: string | null, transactionSuccessful: boolean }
        | { resultCode: string | null, transactionSuccessful: boolean }
        | { resultCode: string | null, transactionSuccessful: boolean }
        | { name: string, nameBytes: string, resultCode: string | null, transactionSuccessful: boolean }
        | { resultCode: string | null, transactionSuccessful: boolean }
        | { resultCode: string | null, transactionSuccessful: boolean }
        | { resultCode: string | null, transactionSuccessful: boolean }
        | { resultCode: string | null, transactionSuccessful: boolean }
        | { resultCode: string | null, transactionSuccessful: boolean }
        | { resultCode: string | null, transactionSuccessful: boolean }
        | { homeDomain: string | null, resultCode: string | null, transactionSuccessful: boolean }
        | { resultCode: string | null, transactionSuccessful: boolean }
      > }, effects: { nodes: Array<
        | { type: EffectType }
        | { type: EffectType }
        | { type: EffectType }
        | { type: EffectType }
        | { type: EffectType }
        | { type: EffectType }
        | { type: EffectType }
        | { type: EffectType }
        | { type: EffectType }
        | { type: EffectType }
        | { type: EffectType }
        | { type: EffectType }
        | { type: EffectType }
        | { type: EffectType }
        | { type: EffectType }
        | { type: EffectType }
        | { type: EffectType }
        | { type: EffectType }
        | { type: EffectType }
        | { type: EffectType }
        | { type: EffectType }
        | { type: EffectType }
        | { type: EffectType }
        | { type: EffectType }
        | { type: EffectType }
        | { type: EffectType }
        | { type: EffectType }
        | { type: EffectType }
        | { type: EffectType }
        | { type: EffectType }
        | { type: EffectType }
        | { type: EffectType }
        | { type: EffectType }
        | { type: EffectType }
        | { type: EffectType }
        | { type: EffectType }
        | { type: EffectType }
        | { type: EffectType }
        | { type: EffectType }
        | { type: EffectType }
        | { type: EffectType }
        | { type: EffectType }
        | { type: EffectType }
        | { type: EffectType }
        | { type: EffectType }
        | { type: EffectType }
        | { type: EffectType }
        | { type: EffectType }
        | { type: EffectType }
        | { type: EffectType }
      > }, trades: { nodes: Array<{ id: string, baseAmount: string }> }, events: { nodes: Array<{ value: { value: unknown, json: unknown } }> }, transfers: { nodes: Array<{ kind: TransferKind, units: string }> } } | null };

export type PaymentsSubscriptionVariables = Exact<{
  to: string;
  after?: string | null | undefined;
}>;


export type PaymentsSubscription = { transactions: { cursor: string, nodes: Array<{ hash: string }> } };


export const TransactionDocument = {"kind":"Document","definitions":[{"kind":"OperationDefinition","operation":"query","name":{"kind":"Name","value":"Transaction"},"variableDefinitions":[{"kind":"VariableDefinition","variable":{"kind":"Variable","name":{"kind":"Name","value":"hash"}},"type":{"kind":"NonNullType","type":{"kind":"NamedType","name":{"kind":"Name","value":"Hash"}}}}],"selectionSet":{"kind":"SelectionSet","selections":[{"kind":"Field","name":{"kind":"Name","value":"transaction"},"arguments":[{"kind":"Argument","name":{"kind":"Name","value":"hash"},"value":{"kind":"Variable","name":{"kind":"Name","value":"hash"}}}],"selectionSet":{"kind":"SelectionSet","selections":[{"kind":"Field","name":{"kind":"Name","value":"hash"}},{"kind":"Field","name":{"kind":"Name","value":"successful"}},{"kind":"Field","name":{"kind":"Name","value":"resultCode"}},{"kind":"Field","name":{"kind":"Name","value":"memoType"}},{"kind":"Field","name":{"kind":"Name","value":"memo"}},{"kind":"Field","name":{"kind":"Name","value":"memoBytes"}},{"kind":"Field","name":{"kind":"Name","value":"feeCharged"}},{"kind":"Field","name":{"kind":"Name","value":"sourceAccount"},"selectionSet":{"kind":"SelectionSet","selections":[{"kind":"Field","name":{"kind":"Name","value":"id"}}]}},{"kind":"Field","name":{"kind":"Name","value":"accountMuxed"}},{"kind":"Field","name":{"kind":"Name","value":"feeAccount"},"selectionSet":{"kind":"SelectionSet","selections":[{"kind":"Field","name":{"kind":"Name","value":"id"}}]}},{"kind":"Field","name":{"kind":"Name","value":"feeAccountMuxed"}},{"kind":"Field","name":{"kind":"Name","value":"feeAccountMuxedId"}},{"kind":"Field","name":{"kind":"Name","value":"innerTransaction"},"selectionSet":{"kind":"SelectionSet","selections":[{"kind":"Field","name":{"kind":"Name","value":"hash"}},{"kind":"Field","name":{"kind":"Name","value":"resultCode"}}]}},{"kind":"Field","name":{"kind":"Name","value":"preconditions"},"selectionSet":{"kind":"SelectionSet","selections":[{"kind":"Field","name":{"kind":"Name","value":"timebounds"},"selectionSet":{"kind":"SelectionSet","selections":[{"kind":"Field","name":{"kind":"Name","value":"minTime"}},{"kind":"Field","name":{"kind":"Name","value":"maxTime"}}]}},{"kind":"Field","name":{"kind":"Name","value":"ledgerbounds"},"selectionSet":{"kind":"SelectionSet","selections":[{"kind":"Field","name":{"kind":"Name","value":"minLedger"}},{"kind":"Field","name":{"kind":"Name","value":"maxLedger"}}]}}]}},{"kind":"Field","name":{"kind":"Name","value":"operations"},"arguments":[{"kind":"Argument","name":{"kind":"Name","value":"order"},"value":{"kind":"EnumValue","value":"ASC"}}],"selectionSet":{"kind":"SelectionSet","selections":[{"kind":"Field","name":{"kind":"Name","value":"nodes"},"selectionSet":{"kind":"SelectionSet","selections":[{"kind":"Field","name":{"kind":"Name","value":"resultCode"}},{"kind":"Field","name":{"kind":"Name","value":"transactionSuccessful"}},{"kind":"InlineFragment","typeCondition":{"kind":"NamedType","name":{"kind":"Name","value":"ManageDataOperation"}},"selectionSet":{"kind":"SelectionSet","selections":[{"kind":"Field","name":{"kind":"Name","value":"name"}},{"kind":"Field","name":{"kind":"Name","value":"nameBytes"}}]}},{"kind":"InlineFragment","typeCondition":{"kind":"NamedType","name":{"kind":"Name","value":"SetOptionsOperation"}},"selectionSet":{"kind":"SelectionSet","selections":[{"kind":"Field","name":{"kind":"Name","value":"homeDomain"}}]}},{"kind":"InlineFragment","typeCondition":{"kind":"NamedType","name":{"kind":"Name","value":"CreateClaimableBalanceOperation"}},"selectionSet":{"kind":"SelectionSet","selections":[{"kind":"Field","name":{"kind":"Name","value":"claimants"},"selectionSet":{"kind":"SelectionSet","selections":[{"kind":"Field","name":{"kind":"Name","value":"predicate"},"selectionSet":{"kind":"SelectionSet","selections":[{"kind":"Field","name":{"kind":"Name","value":"absBefore"}},{"kind":"Field","name":{"kind":"Name","value":"absBeforeEpoch"}}]}}]}}]}}]}}]}},{"kind":"Field","name":{"kind":"Name","value":"effects"},"selectionSet":{"kind":"SelectionSet","selections":[{"kind":"Field","name":{"kind":"Name","value":"nodes"},"selectionSet":{"kind":"SelectionSet","selections":[{"kind":"Field","name":{"kind":"Name","value":"type"}}]}}]}},{"kind":"Field","name":{"kind":"Name","value":"trades"},"arguments":[{"kind":"Argument","name":{"kind":"Name","value":"order"},"value":{"kind":"EnumValue","value":"ASC"}}],"selectionSet":{"kind":"SelectionSet","selections":[{"kind":"Field","name":{"kind":"Name","value":"nodes"},"selectionSet":{"kind":"SelectionSet","selections":[{"kind":"Field","name":{"kind":"Name","value":"id"}},{"kind":"Field","name":{"kind":"Name","value":"baseAmount"}}]}}]}},{"kind":"Field","name":{"kind":"Name","value":"events"},"arguments":[{"kind":"Argument","name":{"kind":"Name","value":"order"},"value":{"kind":"EnumValue","value":"ASC"}},{"kind":"Argument","name":{"kind":"Name","value":"filter"},"value":{"kind":"ObjectValue","fields":[{"kind":"ObjectField","name":{"kind":"Name","value":"topics"},"value":{"kind":"ListValue","values":[{"kind":"ListValue","values":[{"kind":"StringValue","value":"note","block":false}]}]}}]}}],"selectionSet":{"kind":"SelectionSet","selections":[{"kind":"Field","name":{"kind":"Name","value":"nodes"},"selectionSet":{"kind":"SelectionSet","selections":[{"kind":"Field","name":{"kind":"Name","value":"value"},"selectionSet":{"kind":"SelectionSet","selections":[{"kind":"Field","name":{"kind":"Name","value":"value"}},{"kind":"Field","name":{"kind":"Name","value":"json"}}]}}]}}]}},{"kind":"Field","name":{"kind":"Name","value":"transfers"},"arguments":[{"kind":"Argument","name":{"kind":"Name","value":"order"},"value":{"kind":"EnumValue","value":"ASC"}},{"kind":"Argument","name":{"kind":"Name","value":"filter"},"value":{"kind":"ObjectValue","fields":[{"kind":"ObjectField","name":{"kind":"Name","value":"includeFees"},"value":{"kind":"BooleanValue","value":true}}]}}],"selectionSet":{"kind":"SelectionSet","selections":[{"kind":"Field","name":{"kind":"Name","value":"nodes"},"selectionSet":{"kind":"SelectionSet","selections":[{"kind":"Field","name":{"kind":"Name","value":"kind"}},{"kind":"Field","name":{"kind":"Name","value":"units"}}]}}]}}]}}]}}]} as unknown as DocumentNode<TransactionQuery, TransactionQueryVariables>;
export const PaymentsDocument = {"kind":"Document","definitions":[{"kind":"OperationDefinition","operation":"subscription","name":{"kind":"Name","value":"Payments"},"variableDefinitions":[{"kind":"VariableDefinition","variable":{"kind":"Variable","name":{"kind":"Name","value":"to"}},"type":{"kind":"NonNullType","type":{"kind":"NamedType","name":{"kind":"Name","value":"Address"}}}},{"kind":"VariableDefinition","variable":{"kind":"Variable","name":{"kind":"Name","value":"after"}},"type":{"kind":"NamedType","name":{"kind":"Name","value":"String"}}}],"selectionSet":{"kind":"SelectionSet","selections":[{"kind":"Field","name":{"kind":"Name","value":"transactions"},"arguments":[{"kind":"Argument","name":{"kind":"Name","value":"filter"},"value":{"kind":"ObjectValue","fields":[{"kind":"ObjectField","name":{"kind":"Name","value":"addresses"},"value":{"kind":"ListValue","values":[{"kind":"Variable","name":{"kind":"Name","value":"to"}}]}}]}},{"kind":"Argument","name":{"kind":"Name","value":"after"},"value":{"kind":"Variable","name":{"kind":"Name","value":"after"}}}],"selectionSet":{"kind":"SelectionSet","selections":[{"kind":"Field","name":{"kind":"Name","value":"cursor"}},{"kind":"Field","name":{"kind":"Name","value":"nodes"},"selectionSet":{"kind":"SelectionSet","selections":[{"kind":"Field","name":{"kind":"Name","value":"hash"}}]}}]}}]}}]} as unknown as DocumentNode<PaymentsSubscription, PaymentsSubscriptionVariables>;