// What a token's storage tells. SEP-41 fixes no layout, so these know the common ones and guess nothing.
import type { Address } from '../stellar/address.ts';
import { type AssetId, codeFromBytes, NATIVE } from '../stellar/asset.ts';
import type { Network } from '../stellar/network.ts';
import { encodeStrkey } from '../stellar/strkey.ts';
import { bytesOf, textOf } from '../stellar/text.ts';
import type * as xdr from '../stellar/xdr.ts';

/** The contract's own claims: any token can call itself USDC. The strings may hold NUL. */
export interface TokenMetadata {
  name: string | null;
  symbol: string | null;
  decimals: number | null;
}

export interface TokenBalance {
  holder: Address;
  units: bigint;
  /** Null where the entry is a bare amount. */
  authorized: boolean | null;
  clawback: boolean | null;
}

/** Without a limit, a contract could claim enough decimals to make each formatted amount gigabytes long. */
export const MOST_DECIMALS = 255;

/** The SAC and soroban-token-sdk use `METADATA`; OpenZeppelin did too, and now has `[Meta]`. */
const OWN_METADATA = ['metadata', 'meta', 'tokenmetadata'];
/** In a contract that is no token, these may describe one that it deals in. */
const ANY_METADATA = ['metadata', 'meta', 'info', 'config'];

/** The keys under which a token may keep its description outside its instance. */
export const METADATA_NAMES = ['Metadata', 'Name', 'Symbol', 'Decimals'].flatMap((name) => [
  name,
  name.toUpperCase(),
  name.toLowerCase(),
  `Token${name}`,
]);

/** Null when the instance's storage does not describe a token. */
export function tokenMetadata({ storage }: xdr.ScContractInstance): TokenMetadata | null {
  const layouts = layoutsIn(storage, labelled, OWN_METADATA).filter(isWhole);
  return layouts.length === 0 ? null : agreedMetadata(layouts);
}

/** For a contract that is known to be a token, of which any part of a description counts. */
export function claimedMetadata(storage: xdr.ScMapEntry[]): TokenMetadata {
  const usual = layoutsIn(storage, labelled, OWN_METADATA).filter(isWhole);
  const [own, other] = [agreedMetadata(usual), agreedMetadata(layoutsIn(storage, describing, ANY_METADATA))];
  return {
    name: own.name ?? other.name,
    symbol: own.symbol ?? other.symbol,
    decimals: own.decimals ?? other.decimals,
  };
}

/** A lone name or number of decimals is common in contracts that are no tokens, such as oracles. */
function isWhole({ name, symbol, decimals }: TokenMetadata): boolean {
  return symbol !== null && (name !== null || decimals !== null);
}

/** `TokenName` and `token_name` are a name. */
function describing(entries: xdr.ScMapEntry[] | null): [string, xdr.ScVal][] {
  return labelled(entries).map(([label, value]) => [label.replace(/^token_?/, ''), value]);
}

function layoutsIn(
  storage: xdr.ScMapEntry[] | null,
  fieldsOf: typeof labelled,
  structs: string[],
): TokenMetadata[] {
  const nested = fieldsOf(storage).filter(([label]) => structs.includes(label));
  return [storage, ...nested.map(([, value]) => entriesOf(value))].map(fieldsOf).map(readLayout);
}

/** A contract that was upgraded may keep two layouts; what they disagree on is null. */
function agreedMetadata(layouts: TokenMetadata[]): TokenMetadata {
  const decimals = agreed(layouts.map((layout) => layout.decimals));
  return {
    name: agreed(layouts.map(({ name }) => name)),
    symbol: agreed(layouts.map(({ symbol }) => symbol)),
    decimals: decimals !== null && decimals <= MOST_DECIMALS ? decimals : null,
  };
}

function readLayout(fields: [string, xdr.ScVal][]): TokenMetadata {
  const under = (...labels: string[]): xdr.ScVal[] =>
    fields.filter(([label]) => labels.includes(label)).map(([, value]) => value);
  const text = ({ type, value }: xdr.ScVal): string | null =>
    type === 'scvString' || type === 'scvSymbol' ? textOf(value) : null;
  return {
    name: agreed(under('name').map(text)),
    symbol: agreed(under('symbol').map(text)),
    decimals: agreed(
      under('decimal', 'decimals').map(({ type, value }) => (type === 'scvU32' ? value : null)),
    ),
  };
}

function agreed<T>(claims: (T | null)[]): T | null {
  const told = claims.filter((claim) => claim !== null);
  return told.every((claim) => claim === told[0]) ? (told[0] ?? null) : null;
}

/** The classic asset behind a Stellar Asset Contract, provided that `contract` is the id derived from it. */
export function classicAsset(
  network: Network,
  contract: Address,
  instance: xdr.ScContractInstance,
): AssetId | null {
  if (instance.executable.type !== 'contractExecutableStellarAsset') return null;
  const asset = storedAsset(new Map(labelled(instance.storage)).get('assetinfo'));
  return asset !== null && network.assetContract(asset) === contract ? asset : null;
}

/** `[Native]`, or `[AlphaNum4 | AlphaNum12, { asset_code, issuer }]` with the code padded as in XDR. */
function storedAsset(info: xdr.ScVal | undefined): AssetId | null {
  const [kind, credit] = itemsOf(info);
  if (kind?.value === 'Native') return NATIVE;
  const fields = new Map(labelled(entriesOf(credit)));
  const [code, issuer] = [fields.get('asset_code'), fields.get('issuer')];
  if (code?.type !== 'scvString' || code.value.length > 12) return null;
  if (issuer?.type !== 'scvBytes' || issuer.value.length !== 32) return null;
  return `${codeFromBytes(bytesOf(code.value))}:${encodeStrkey('G', issuer.value)}`;
}

/** Whose balance a storage key would be. Removals and evictions have a key and no value. */
export function balanceHolder(key: xdr.ScVal): Address | null {
  const items = itemsOf(key);
  const [label, holder] = items;
  const isBalance = items.length === 2 && label?.type === 'scvSymbol' && label.value === 'Balance';
  return isBalance && holder?.type === 'scvAddress' ? holder.value : null;
}

/** Goes by shape alone: a vault's or a lender's `Balance` looks the same as a token's. */
export function tokenBalance(key: xdr.ScVal, value: xdr.ScVal): TokenBalance | null {
  const holder = balanceHolder(key);
  if (holder === null) return null;
  if (value.type === 'scvI128' || value.type === 'scvU128')
    return { holder, units: value.value, authorized: null, clawback: null };
  const fields = new Map(labelled(entriesOf(value)));
  const [amount, authorized, clawback] = ['amount', 'authorized', 'clawback'].map((name) => fields.get(name));
  if (amount?.type !== 'scvI128' || authorized?.type !== 'scvBool' || clawback?.type !== 'scvBool')
    return null;
  return { holder, units: amount.value, authorized: authorized.value, clawback: clawback.value };
}

/** The entries whose key is a symbol, bare or as a union's case, by that symbol in lower case. */
function labelled(entries: xdr.ScMapEntry[] | null): [string, xdr.ScVal][] {
  return (entries ?? []).flatMap(({ key, val }): [string, xdr.ScVal][] => {
    const label = key.type === 'scvVec' && key.value?.length === 1 ? key.value[0]! : key;
    return label.type === 'scvSymbol' ? [[label.value.toLowerCase(), val]] : [];
  });
}

function itemsOf(value: xdr.ScVal | undefined): xdr.ScVal[] {
  return (value?.type === 'scvVec' && value.value) || [];
}

function entriesOf(value: xdr.ScVal | undefined): xdr.ScMapEntry[] | null {
  return value?.type === 'scvMap' ? value.value : null;
}
