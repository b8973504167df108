// XDR types that are read as one string or one bigint instead of a tree. The generated code calls these.
import { type AssetId, assetCode, assetIssuer, codeFromBytes, codeToBytes, NATIVE } from '../asset.ts';
import { decodeStrkey, encodeStrkey, type StrkeyKind } from '../strkey.ts';
import type { Codec } from './codec.ts';
import { createInterner } from './interner.ts';
import { type Reader, XdrError } from './reader.ts';
import type { Writer } from './writer.ts';

type Scalar<T> = Omit<Codec<T>, 'skip'>;

function payloadOf(kind: StrkeyKind, key: string): Buffer {
  const payload = key[0] === kind && decodeStrkey(key);
  if (!payload) throw new XdrError(`expected a valid address that starts with ${kind}`);
  return payload;
}

function plainKey(kind: StrkeyKind, slotBits: number): Scalar<string> {
  return {
    read: createInterner(32, slotBits, (source, start) => encodeStrkey(kind, source, start, start + 32)),
    write: (writer, key) => writer.opaque(payloadOf(kind, key), 32),
  };
}

/** XDR puts the id before the key, a strkey after it. */
function muxedKey(kind: 'M' | 'W'): Scalar<string> {
  const swap = (bytes: Buffer, at: number): Buffer =>
    Buffer.concat([bytes.subarray(at), bytes.subarray(0, at)]);
  return {
    read: (reader) => encodeStrkey(kind, swap(reader.opaque(40), 8)),
    write: (writer, key) => writer.opaque(swap(payloadOf(kind, key), 32), 40),
  };
}

/** A union of strkeys, whose arm is told by the first letter. */
function keyUnion(name: string, arms: [discriminant: number, StrkeyKind, Scalar<string>][]): Scalar<string> {
  const readers: Scalar<string>['read'][] = [];
  for (const [discriminant, , arm] of arms) readers[discriminant] = arm.read;
  return {
    read: (reader) => (readers[reader.int32()] ?? reader.unknown(name))(reader),
    write(writer, key) {
      const arm = arms.find(([, kind]) => kind === key[0]);
      if (!arm) throw new XdrError(`${name} cannot hold an address that starts with ${key[0]}`);
      writer.int32(arm[0]);
      arm[2].write(writer, key);
    },
  };
}

const accountKey = plainKey('G', 15);
const muxedAccountKey = muxedKey('M');

const balanceKey: Scalar<string> = {
  read: (reader) => encodeStrkey('B', Buffer.concat([Buffer.alloc(1), reader.opaque(32)])),
  write: (writer, key) => writer.opaque(payloadOf('B', key).subarray(1), 32),
};

const signedPayloadKey: Scalar<string> = {
  read(reader) {
    const start = reader.take(32);
    reader.takePadded(reader.length(64, 1));
    return encodeStrkey('P', reader.source, start, reader.position);
  },
  write: (writer, key) => writer.raw(payloadOf('P', key)),
};

export const Ed25519Account = accountKey;
export const ContractId = plainKey('C', 12);
export const PoolId = plainKey('L', 12);
export const PublicKey = keyUnion('PublicKeyType', [[0, 'G', accountKey]]);
export const ClaimableBalanceId = keyUnion('ClaimableBalanceIdType', [[0, 'B', balanceKey]]);

export const MuxedAccount = keyUnion('CryptoKeyType', [
  [0, 'G', accountKey],
  [256, 'M', muxedAccountKey],
]);

export const SignerKey = keyUnion('SignerKeyType', [
  [0, 'G', accountKey],
  [1, 'T', plainKey('T', 4)],
  [2, 'X', plainKey('X', 4)],
  [3, 'P', signedPayloadKey],
]);

export const ScAddress = keyUnion('ScAddressType', [
  [0, 'G', PublicKey],
  [1, 'C', ContractId],
  [2, 'M', muxedAccountKey],
  [3, 'B', ClaimableBalanceId],
  [4, 'L', PoolId],
  [5, 'W', muxedKey('W')],
]);

/** A 12-byte code keeps five bytes, as in SEP-51, so that it cannot pass for a 4-byte one. */
function codeOf(bytes: Buffer): string {
  const code = codeFromBytes(bytes);
  const length = bytes.findLastIndex((byte) => byte !== 0) + 1;
  return bytes.length === 12 && length < 5 ? code + '\\x00'.repeat(5 - length) : code;
}

function creditReader(codeBytes: number): (reader: Reader) => AssetId {
  const intern = createInterner(codeBytes + 36, 13, (source, start) => {
    const issuer = start + codeBytes + 4;
    const code = codeOf(source.subarray(start, start + codeBytes));
    return [code, encodeStrkey('G', source, issuer, issuer + 32)].join(':');
  });
  return (reader) => {
    const asset = intern(reader);
    if (reader.view.getInt32(reader.position - 36) !== 0) reader.fail("an issuer's key type is unknown");
    return asset;
  };
}

const readCredit4 = creditReader(4);
const readCredit12 = creditReader(12);

function readAsset(reader: Reader, type: number): AssetId {
  if (type === 0) return NATIVE;
  if (type === 1) return readCredit4(reader);
  return type === 2 ? readCredit12(reader) : reader.unknown('AssetType');
}

function writeCode(writer: Writer, code: string): void {
  const bytes = codeToBytes(code);
  writer.int32(bytes.length === 4 ? 1 : 2);
  writer.opaque(bytes, bytes.length === 4 ? 4 : 12);
}

export const Asset: Scalar<AssetId> = {
  read: (reader) => readAsset(reader, reader.int32()),
  write(writer, asset) {
    if (asset === NATIVE) return writer.int32(0);
    writeCode(writer, assetCode(asset)!);
    PublicKey.write(writer, assetIssuer(asset)!);
  },
};

/** An asset id, or for pool shares the pool's address. */
export const TrustLineAsset: Scalar<string> = {
  read(reader) {
    const type = reader.int32();
    return type === 3 ? PoolId.read(reader) : readAsset(reader, type);
  },
  write(writer, asset) {
    if (asset === NATIVE || asset.includes(':')) return Asset.write(writer, asset);
    writer.int32(3);
    PoolId.write(writer, asset);
  },
};

export const AssetCode: Scalar<string> = {
  read(reader) {
    const type = reader.int32();
    if (type !== 1 && type !== 2) reader.unknown('AssetType');
    return codeOf(reader.opaque(type === 1 ? 4 : 12));
  },
  write: writeCode,
};

export const AlphaNum4: Scalar<AssetId> = { read: readCredit4, write: writeCredit };
export const AlphaNum12: Scalar<AssetId> = { read: readCredit12, write: writeCredit };

function writeCredit(writer: Writer, asset: AssetId): void {
  writer.raw(codeToBytes(assetCode(asset)!));
  PublicKey.write(writer, assetIssuer(asset)!);
}

function wideInteger(words: number, signed: boolean): Scalar<bigint> {
  return {
    read(reader) {
      let value = signed ? reader.int64() : reader.uint64();
      for (let word = 1; word < words; word++) {
        value = value === 0n ? reader.uint64() : (value << 64n) | reader.uint64();
      }
      return value;
    },
    write: (writer, value) => writer.exactWide(value, 64 * words, signed),
  };
}

export const Uint128Parts = wideInteger(2, false);
export const Int128Parts = wideInteger(2, true);
export const Uint256Parts = wideInteger(4, false);
export const Int256Parts = wideInteger(4, true);
