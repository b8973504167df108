import { StrKey } from '@stellar/stellar-sdk';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeStrkey, encodeStrkey, type StrkeyKind } from '../../src/stellar/strkey.ts';
import { words } from './generated-xdr.ts';

const SEEDED = { seed: 23 };
const KEY = '3f0c34bf93ad0d9971d04ccc90f705511c838aad9734a4a2fb0d7a03fc7fe89a';
const bytes = (length: number) =>
  fc.uint8Array({ minLength: length, maxLength: length }).map((b) => Buffer.from(b));

const signedPayload = fc
  .tuple(bytes(32), fc.uint8Array({ minLength: 1, maxLength: 64, size: 'max' }))
  .map(([key, payload]) =>
    Buffer.concat([key, words(payload.length), payload, Buffer.alloc(-payload.length & 3)]),
  );

test.for<[StrkeyKind, fc.Arbitrary<Buffer>, (payload: Buffer) => string]>([
  ['G', bytes(32), (payload) => StrKey.encodeEd25519PublicKey(payload)],
  ['S', bytes(32), (payload) => StrKey.encodeEd25519SecretSeed(payload)],
  ['T', bytes(32), (payload) => StrKey.encodePreAuthTx(payload)],
  ['X', bytes(32), (payload) => StrKey.encodeSha256Hash(payload)],
  ['C', bytes(32), (payload) => StrKey.encodeContract(payload)],
  ['L', bytes(32), (payload) => StrKey.encodeLiquidityPool(payload)],
  ['M', bytes(40), (payload) => StrKey.encodeMed25519PublicKey(payload)],
  [
    'B',
    bytes(33).map((payload) => payload.fill(0, 0, 1)),
    (payload) => StrKey.encodeClaimableBalance(payload),
  ],
  ['P', signedPayload, (payload) => StrKey.encodeSignedPayload(payload)],
])(
  '%s keys agree with the SDK, and any one wrong letter is noticed',
  async ([kind, payloads, encodeWithSdk]) => {
    const property = fc.property(payloads, fc.nat(), (payload, position) => {
      const text = encodeWithSdk(payload);
      expect(encodeStrkey(kind, payload)).toBe(text);
      expect(decodeStrkey(text)).toEqual(payload);
      const at = position % text.length;
      expect(
        decodeStrkey(text.slice(0, at) + (text[at] === 'A' ? '7' : 'A') + text.slice(at + 1)),
      ).toBeNull();
    });
    await fc.assert(property, SEEDED);
  },
);

test.for([
  ['WA7QYNF7SOWQ3GLR2BGMZEHXAVIRZA4KVWLTJJFC7MGXUA74P7UJUAAAAAAAAAAAAAWWC', `${KEY}0000000000000000`],
  ['WA7QYNF7SOWQ3GLR2BGMZEHXAVIRZA4KVWLTJJFC7MGXUA74P7UJVAAAAAAAAAAAACWJY', `${KEY}8000000000000000`],
] as const)("SEP-23's muxed contract %s", ([text, hex]) => {
  expect(decodeStrkey(text)?.toString('hex')).toBe(hex);
  expect(encodeStrkey('W', Buffer.from(hex, 'hex'))).toBe(text);
});

const checksummed = (kind: StrkeyKind, hex: string) => encodeStrkey(kind, Buffer.from(hex, 'hex'));
const account = checksummed('G', KEY);

test.for([
  ['a short key', checksummed('G', '0000000000')],
  ['a long key', checksummed('G', `${KEY}00`)],
  ['a spare letter', `${account}A`],
  ['spare bits', 'MA7QYNF7SOWQ3GLR2BGMZEHXAVIRZA4KVWLTJJFC7MGXUA74P7UJUAAAAAAAAAAAACJUR'],
  ['an unknown algorithm', 'G47QYNF7SOWQ3GLR2BGMZEHXAVIRZA4KVWLTJJFC7MGXUA74P7UJVP2I'],
  ['base32 padding', `${checksummed('M', `${KEY}0000000000000000`)}===`],
  ['lower case', account.toLowerCase()],
  ['a letter outside ASCII', account.replace('A', 'Ł')],
  ['an unknown type of balance', checksummed('B', `01${KEY}`)],
  ['a signed payload shorter than it says', checksummed('P', `${KEY}0000000801020304`)],
  ['a signed payload longer than it says', checksummed('P', `${KEY}000000010100000000000000`)],
  ['a signed payload with no padding', checksummed('P', `${KEY}0000000101`)],
  ['a signed payload padded with ones', checksummed('P', `${KEY}0000000101ffffff`)],
  ['a signed payload whose length wraps round', checksummed('P', `${KEY}ffffffff`)],
] as const)('refuses %s', ([, text]) => {
  expect(decodeStrkey(text)).toBeNull();
});
