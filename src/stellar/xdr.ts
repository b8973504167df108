// Each XDR type is a TypeScript type and a codec of the same name: `xdr.decode(xdr.ScVal, bytes)`.
// A union is `{ type, value }`. Keys, addresses and assets are strings (see `xdr/scalars.ts`).
export * from './generated/xdr.ts';
export { asBuffer, type Codec, decode, decodeAll, encode, Encoded } from './xdr/codec.ts';
export { Reader, UnknownArmError, XdrError } from './xdr/reader.ts';
export { Writer } from './xdr/writer.ts';
