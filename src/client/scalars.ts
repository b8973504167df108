/** For GraphQL Code Generator's `scalars`. Amounts and large integers are strings, so that no digit is lost. */
export const scalars: Record<string, string> = {
  Address: 'string',
  Amount: 'string',
  AssetId: 'string',
  Base64: 'string',
  BigInt: 'string',
  DateTime: 'string',
  Decimal: 'string',
  Hash: 'string',
  JSON: 'unknown',
  ScValInput: 'unknown',
  Topic: 'unknown',
};
