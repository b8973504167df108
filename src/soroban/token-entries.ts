// Entries that tokens and NFT collections commonly keep beside `Balance(holder)`. No standard fixes their keys.
import type { Address } from '../stellar/address.ts';
import type * as xdr from '../stellar/xdr.ts';

export function fieldOf(struct: xdr.ScVal | undefined, ...names: string[]): xdr.ScVal | undefined {
  if (struct?.type !== 'scvMap') return undefined;
  return struct.value?.find(({ key }) => key.type === 'scvSymbol' && names.includes(key.value))?.val;
}

export function integerOf(value: xdr.ScVal | undefined): bigint | null {
  switch (value?.type) {
    case 'scvU32':
    case 'scvU64':
    case 'scvI64':
    case 'scvU128':
    case 'scvI128':
    case 'scvU256':
      return BigInt(value.value);
    default:
      return null;
  }
}

/** A union's case as its name and its values. Any other key has no name. */
function caseOf(key: xdr.ScVal): [name: string, ...values: xdr.ScVal[]] {
  const [name, ...values] = (key.type === 'scvVec' && key.value) || [];
  return name?.type === 'scvSymbol' ? [name.value, ...values] : ['', key];
}

/** Whose figure an entry is, if its key is an address or is named like `Balance`, `Shares` or `TokenBalances`. */
export function figureHolder(key: xdr.ScVal): Address | null {
  const [name, holder, ...others] = caseOf(key);
  return holder?.type === 'scvAddress' && others.length === 0 && /^$|^bal$|balance|share/i.test(name)
    ? holder.value
    : null;
}

export function figureOf(value: xdr.ScVal | undefined): bigint | null {
  return integerOf(fieldOf(value, 'amount', 'balance') ?? value);
}

export const OWNER_KEYS = ['Owner', 'TokenOwner', 'OwnerOf'];

/** The NFT whose owner an entry names. */
export function ownedTokenId(key: xdr.ScVal): bigint | null {
  const [name, id, ...others] = caseOf(key);
  return OWNER_KEYS.includes(name) && others.length === 0 ? integerOf(id) : null;
}

export interface AllowanceTerms {
  units: bigint;
  /** The last ledger in which it can be spent; null if that is kept elsewhere, or nowhere. */
  expirationLedger: number | null;
}

/** `Allowance({ from, spender })`, OpenZeppelin's `Allowance({ owner, spender })`, or `Allowance(from, spender)`. */
export function allowanceParties(key: xdr.ScVal): { owner: Address; spender: Address } | null {
  const [name, first, second, ...others] = caseOf(key);
  if (name !== 'Allowance' || others.length > 0) return null;
  const [owner, spender] = second
    ? [first, second]
    : [fieldOf(first, 'from', 'owner'), fieldOf(first, 'spender')];
  return owner?.type === 'scvAddress' && spender?.type === 'scvAddress'
    ? { owner: owner.value, spender: spender.value }
    : null;
}

/** From an allowance's entry, or from the data of an `approve` event in either of its formats. */
export function allowanceTerms(value: xdr.ScVal): AllowanceTerms | null {
  const [amount, expiry] =
    value.type === 'scvVec'
      ? (value.value ?? [])
      : [fieldOf(value, 'amount') ?? value, fieldOf(value, 'live_until_ledger', 'expiration_ledger')];
  if (amount?.type !== 'scvI128' && amount?.type !== 'scvU128') return null;
  return { units: amount.value, expirationLedger: expiry?.type === 'scvU32' ? expiry.value : null };
}
