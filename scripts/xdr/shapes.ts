// Where Sextant's values differ in shape from the schemas. None of this changes the bytes.
import { definitionOf, type Model, named, type Type } from './model.ts';

/** Types read as a single string or bigint by `src/stellar/xdr/scalars.ts`. */
export const SCALARS: Record<string, 'string' | 'bigint'> = {
  Ed25519Account: 'string',
  PublicKey: 'string',
  MuxedAccount: 'string',
  SignerKey: 'string',
  ScAddress: 'string',
  ContractId: 'string',
  PoolId: 'string',
  ClaimableBalanceId: 'string',
  Asset: 'string',
  AssetCode: 'string',
  AlphaNum4: 'string',
  AlphaNum12: 'string',
  TrustLineAsset: 'string',
  Uint128Parts: 'bigint',
  Int128Parts: 'bigint',
  Uint256Parts: 'bigint',
  Int256Parts: 'bigint',
};

/** Types that are hashed, stored raw or seldom needed: wherever they occur they are `Encoded`. */
const ENCODED = new Set([
  'LedgerCloseMeta',
  'LedgerHeader',
  'TransactionEnvelope',
  'TransactionResult',
  'TransactionMeta',
  'LedgerEntryChanges',
  'LedgerEntry',
  'LedgerKey',
  'LedgerFootprint',
  'Signatures',
  'AuthorizationEntries',
  'DiagnosticEvents',
  'ScpHistory',
  'ScVal',
]);

/** Inside a contract value, the values it contains are plain. */
const WITHIN_SCVAL = new Set(['ScVal', 'ScMapEntry', 'ScContractInstance']);

export function isEncoded(name: string, owner: string): boolean {
  return ENCODED.has(name) && !(name === 'ScVal' && WITHIN_SCVAL.has(owner));
}

/** Lists that get a name, by their element, so that they can be `Encoded` whole. */
const NAMED_LISTS: Record<string, string> = {
  LedgerEntryChange: 'LedgerEntryChanges',
  DecoratedSignature: 'Signatures',
  SorobanAuthorizationEntry: 'AuthorizationEntries',
  DiagnosticEvent: 'DiagnosticEvents',
  ScpHistoryEntry: 'ScpHistory',
};

export function applyShapes(model: Model): void {
  function nameList(type: Type): Type {
    const name = type.kind === 'array' && type.element.kind === 'named' && NAMED_LISTS[type.element.name];
    if (!name) return type;
    model.set(name, { kind: 'alias', type });
    return named(name);
  }
  for (const definition of model.values()) {
    if (definition.kind === 'struct') for (const field of definition.fields) field[1] = nameList(field[1]);
  }

  // Two old types hold an account as a bare key.
  model.set('Ed25519Account', { kind: 'alias', type: { kind: 'opaque', length: 32 } });
  definitionOf(model, 'TransactionV0', 'struct').fields[0] = ['sourceAccount', named('Ed25519Account')];
  definitionOf(model, 'ClaimOfferAtomV0', 'struct').fields[0] = ['sellerId', named('Ed25519Account')];
}
