import type { Address } from './address.ts';
import { decodeStrkey } from './strkey.ts';

/** `native` or `CODE:ISSUER`. A byte of a code that is no letter or digit is written `\xNN`. */
export type AssetId = string;

export const NATIVE: AssetId = 'native';

export function assetCode(asset: AssetId): string | null {
  return asset === NATIVE ? null : asset.slice(0, -57);
}

export function assetIssuer(asset: AssetId): Address | null {
  return asset === NATIVE ? null : asset.slice(-56);
}

export function codeFromBytes(bytes: Buffer): string {
  return bytes
    .toString('latin1')
    .replace(/\0+$/, '')
    .replace(/[^A-Za-z0-9]/g, (byte) => `\\x${byte.charCodeAt(0).toString(16).padStart(2, '0')}`);
}

/** The code as XDR holds it: padded to 4 or 12 bytes. */
export function codeToBytes(code: string): Buffer {
  const bytes = code.replace(/\\x([0-9a-f]{2})/g, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
  return Buffer.from(bytes.padEnd(bytes.length <= 4 ? 4 : 12, '\0'), 'latin1');
}

export function assetType(asset: AssetId): 'native' | 'credit_alphanum4' | 'credit_alphanum12' {
  const code = assetCode(asset);
  if (code === null) return 'native';
  return (code.includes('\\') ? codeToBytes(code) : code).length <= 4
    ? 'credit_alphanum4'
    : 'credit_alphanum12';
}

/** Reads an asset as people paste it: also `XLM`, `CODE-ISSUER`, and with the `-1` or `-2` that explorers add. */
export function parseAsset(text: string): AssetId | null {
  const trimmed = text.trim();
  if (/^(native|xlm)$/i.test(trimmed)) return NATIVE;
  const match = /^((?:[A-Za-z0-9]|\\x[0-9a-f]{2}){1,12})[:-]([Gg][A-Za-z2-7]{55})(?:-[12])?$/.exec(trimmed);
  const issuer = match?.[2]!.toUpperCase();
  return issuer && decodeStrkey(issuer) ? `${match![1]}:${issuer}` : null;
}
