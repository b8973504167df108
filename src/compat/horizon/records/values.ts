// The forms that values share in Horizon's records. A field that is undefined is left out of the JSON.
import { LRUCache } from 'lru-cache';
import { exactText } from '../../../normalize/rows/stored-text.ts';
import { type Address, muxedId, unmuxed } from '../../../stellar/address.ts';
import { assetCode, type AssetId, assetIssuer, assetType, codeToBytes } from '../../../stellar/asset.ts';
import type { ClaimantJson, PredicateJson } from '../../../stellar/claim-predicate.ts';
import { textOf } from '../../../stellar/text.ts';
import { formatFarTime } from '../../times.ts';

export type Fields = Record<string, unknown>;

export function pagedLink(href: string): object {
  return { href: `${href}{?cursor,limit,order}`, templated: true };
}

/** The links to the lists under a record. */
export function listLinks(self: string, ...lists: string[]): Fields {
  return {
    self: { href: self },
    ...Object.fromEntries(lists.map((list) => [list, pagedLink(`${self}/${list}`)])),
  };
}

/** Early protocols let a code have any bytes, which our ids escape. */
export function printedCode(asset: AssetId): string | undefined {
  const code = assetCode(asset) ?? undefined;
  return code?.includes('\\') ? codeToBytes(code).toString().replace(/\0+$/, '') : code;
}

/** A page names few assets many times, and an object with computed names is slow to make. */
const madeFields = new LRUCache<AssetId, Record<string, Fields>>({ max: 5000 });

export function assetFields(asset: AssetId, prefix: string = ''): Readonly<Fields> {
  let byPrefix = madeFields.get(asset);
  if (!byPrefix) madeFields.set(asset, (byPrefix = {}));
  return (byPrefix[prefix] ??= {
    [`${prefix}asset_type`]: assetType(asset),
    [`${prefix}asset_code`]: printedCode(asset),
    [`${prefix}asset_issuer`]: assetIssuer(asset) ?? undefined,
  });
}

/** Horizon leaves out an id of 0. */
export function muxedFields(name: string, muxed: Address | null): Fields | null {
  const id = muxed && muxedId(muxed);
  return typeof id === 'bigint'
    ? { [`${name}_muxed`]: muxed, [`${name}_muxed_id`]: id ? String(id) : undefined }
    : null;
}

/** An account that may be muxed. */
export function partyFields(name: string, address: Address): Fields {
  return { [name]: unmuxed(address), ...muxedFields(name, address) };
}

/** A text of `details`, as the chain has it. */
export function chainText(text: string, bytes: string | undefined): string {
  return bytes === undefined ? text : textOf(exactText(text, bytes));
}

export function predicateRecord({
  unconditional,
  and,
  or,
  not,
  absBeforeEpoch,
  relBefore,
}: PredicateJson): object {
  return {
    and: and?.map(predicateRecord),
    or: or?.map(predicateRecord),
    not: not && predicateRecord(not),
    unconditional,
    abs_before: absBeforeEpoch && formatFarTime(BigInt(absBeforeEpoch)),
    abs_before_epoch: absBeforeEpoch,
    rel_before: relBefore,
  };
}

export function claimantRecord({ destination, predicate }: ClaimantJson): object {
  return { destination, predicate: predicateRecord(predicate) };
}

/** From the lowest bit. */
export const ACCOUNT_FLAG_NAMES = [
  'auth_required',
  'auth_revocable',
  'auth_immutable',
  'auth_clawback_enabled',
];

export function accountFlags(flags: number): Fields {
  return Object.fromEntries(ACCOUNT_FLAG_NAMES.map((name, bit) => [name, (flags & (1 << bit)) !== 0]));
}
