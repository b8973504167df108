// Reads a stellar.toml (SEP-1). It is a stranger's text: only known fields are taken, each checked and cut to size.
import { parse, TomlError } from 'smol-toml';
import { parseAsset } from '../stellar/asset.ts';
import type { Listing } from '../store/home-domains.ts';

const MOST_CHARACTERS = { name: 100, description: 1000, url: 500 };

type Table = Record<string, unknown>;

function tableOf(value: unknown): Table {
  return typeof value === 'object' && value !== null ? (value as Table) : {};
}

/** One line, without the characters that hide or reorder what is around them. */
function textOf(value: unknown, most: number): string | null {
  if (typeof value !== 'string') return null;
  const plain = value
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .replace(/[\p{Bidi_Control}\u200B\u2060]/gu, '')
    .trim();
  return plain.slice(0, most).toWellFormed() || null;
}

/** A page will link to it, so `javascript:` and the like must not pass. */
function httpsUrlOf(value: unknown): string | null {
  const url = typeof value === 'string' ? URL.parse(value) : null;
  const isPlain = url?.protocol === 'https:' && !url.username && !url.password;
  return isPlain && url.href.length <= MOST_CHARACTERS.url ? url.href : null;
}

/** TOML is UTF-8, but editors on Windows also save UTF-16 and their own code page. */
function decode(bytes: Buffer): string {
  const mark = bytes.toString('hex', 0, 2);
  const encoding = mark === 'fffe' ? 'utf-16le' : mark === 'feff' ? 'utf-16be' : 'utf-8';
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder('windows-1252').decode(bytes);
  }
}

function parseFile(bytes: Buffer): Table {
  try {
    return parse(decode(bytes).replace(/\r\n?/g, '\n'), { integersAsBigInt: 'asNeeded' });
  } catch (error) {
    throw error instanceof TomlError ? new Error(`The file is not TOML, at line ${error.line}.`) : error;
  }
}

export function readStellarToml(bytes: Buffer): Listing {
  const file = parseFile(bytes);
  const organization = tableOf(file.DOCUMENTATION);
  const assets = new Map<string, Listing['assets'][number]>();
  for (const entry of Array.isArray(file.CURRENCIES) ? file.CURRENCIES : []) {
    const { code, issuer, name, desc, image } = tableOf(entry);
    const asset =
      typeof code === 'string' && typeof issuer === 'string' && parseAsset(`${code.trim()}:${issuer.trim()}`);
    if (!asset || assets.has(asset)) continue;
    assets.set(asset, {
      asset,
      name: textOf(name, MOST_CHARACTERS.name),
      description: textOf(desc, MOST_CHARACTERS.description),
      logo: httpsUrlOf(image),
    });
  }
  return {
    organizationName: textOf(organization.ORG_NAME, MOST_CHARACTERS.name),
    organizationUrl: httpsUrlOf(organization.ORG_URL),
    assets: [...assets.values()],
  };
}
