// What the SDK reads from some bytes, restated in the shapes that Sextant's codec promises.
import { Address, StrKey } from '@stellar/stellar-sdk';
import * as sdk from '@stellar/stellar-sdk/xdr';
import * as xdr from '../../src/stellar/xdr.ts';

type Wire = Record<string, unknown>;

interface Schema {
  kind: string;
  name?: string;
  length: number;
  element: Schema;
  entries: [string, Schema][];
  nameByValue: Map<number, string>;
  switchOn: Schema;
  switchKey: string;
  cases: { name: string; discriminant: number; arm: { name?: string; schema?: Schema } }[];
  getSchema(): Schema;
  decode(bytes: Uint8Array): unknown;
}

const classes = sdk as unknown as Record<string, { schema: Schema; fromXdrObject(wire: unknown): Json }>;

interface Json {
  toJson(): unknown;
}

export function readWithSdk(name: string, bytes: Buffer): unknown {
  const { schema } = classes[name]!;
  return restate(schema, schema.decode(bytes));
}

/** A value of ours with every `Encoded` part decoded. */
export function expanded(value: unknown): unknown {
  if (value instanceof xdr.Encoded) return expanded(value.value);
  if (Array.isArray(value)) return value.map(expanded);
  if (typeof value !== 'object' || value === null || Buffer.isBuffer(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, expanded(part)]));
}

function restate(schema: Schema, wire: unknown): unknown {
  const scalar = SCALARS[schema.name ?? ''];
  if (scalar) return scalar(wire as Wire, schema);
  switch (schema.kind) {
    case 'lazy':
      return restate(schema.getSchema(), wire);
    case 'struct':
      return Object.fromEntries(schema.entries.map((entry) => field(entry, wire as Wire)));
    case 'union':
      return arm(schema, wire as Wire);
    case 'enum':
      return schema.nameByValue.get(wire as number);
    case 'array':
    case 'fixedArray':
      return (wire as unknown[]).map((element) => restate(schema.element, element));
    case 'option':
      return wire === null ? null : restate(schema.element, wire);
    case 'opaque':
      return schema.length === 32 ? buffer(wire).toString('hex') : buffer(wire);
    case 'varOpaque':
      return buffer(wire);
    case 'string':
      return buffer((wire as Wire).bytes).toString('latin1');
    default:
      return wire;
  }
}

const BARE_ACCOUNTS: Record<string, string> = {
  sourceAccountEd25519: 'sourceAccount',
  sellerEd25519: 'sellerId',
};

function field([key, schema]: [string, Schema], wire: Wire): [string, unknown] {
  const renamed = BARE_ACCOUNTS[key];
  return renamed
    ? [renamed, StrKey.encodeEd25519PublicKey(buffer(wire[key]))]
    : [key, restate(schema, wire[key])];
}

function arm(schema: Schema, wire: Wire): { type: string | number; value: unknown } {
  const chosen = schema.cases.find(({ discriminant }) => discriminant === wire[schema.switchKey])!;
  return {
    type: schema.switchOn.kind === 'enum' ? chosen.name : chosen.discriminant,
    value: chosen.arm.schema && restate(chosen.arm.schema, wire[chosen.arm.name!]),
  };
}

function buffer(wire: unknown): Buffer {
  return Buffer.from(wire as Uint8Array);
}

/** SEP-51 gives keys as strkeys and wide integers as decimals. */
function json(wire: Wire, schema: Schema): string {
  return classes[schema.name!]!.fromXdrObject(wire).toJson() as string;
}

/** Like SEP-51, a 12-byte code keeps five bytes, so that it cannot pass for a 4-byte one. */
function code(wire: unknown): string {
  const bytes = [...buffer(wire)];
  const least = bytes.length === 12 ? 5 : 0;
  while (bytes.length > least && bytes.at(-1) === 0) bytes.pop();
  const letters = bytes.map((byte) => String.fromCharCode(byte));
  return letters
    .map((letter) =>
      /[a-z\d]/i.test(letter) ? letter : `\\x${Buffer.from(letter, 'latin1').toString('hex')}`,
    )
    .join('');
}

const credit = (wire: Wire) =>
  `${code(wire.assetCode)}:${json(wire.issuer as Wire, classes.PublicKey!.schema)}`;
const asset = (wire: Wire, schema: Schema) => arm(schema, wire).value ?? 'native';
const wide = (wire: Wire, schema: Schema) => BigInt(json(wire, schema));

const SCALARS: Record<string, (wire: Wire, schema: Schema) => unknown> = {
  PublicKey: json,
  MuxedAccount: json,
  SignerKey: json,
  ClaimableBalanceId: json,
  ScAddress: (wire) =>
    Address.fromScAddress(classes.ScAddress!.fromXdrObject(wire) as sdk.ScAddress).toString(),
  ContractId: (wire) => StrKey.encodeContract(buffer(wire)),
  PoolId: (wire) => StrKey.encodeLiquidityPool(buffer(wire)),
  AlphaNum4: credit,
  AlphaNum12: credit,
  Asset: asset,
  TrustLineAsset: asset,
  AssetCode: (wire) => code(wire.assetCode4 ?? wire.assetCode12),
  Uint128Parts: wide,
  Int128Parts: wide,
  Uint256Parts: wide,
  Int256Parts: wide,
};
