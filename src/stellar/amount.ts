export const MAX_INT64 = 2n ** 63n - 1n;
const CLASSIC_DECIMALS = 7;

export interface Fraction {
  n: bigint | number;
  d: bigint | number;
}

/** Smallest units as a decimal string; classic assets have seven places. */
export function formatAmount(units: bigint, decimals: number = CLASSIC_DECIMALS): string {
  if (units < 0n) return `-${formatAmount(-units, decimals)}`;
  if (decimals === 0) return units.toString();
  const digits = units.toString().padStart(decimals + 1, '0');
  return `${digits.slice(0, -decimals)}.${digits.slice(-decimals)}`;
}

/** Stroops, or null unless the text is an unsigned decimal that needs at most seven places. */
export function parseAmount(text: string): bigint | null {
  const match = /^(?=\.?\d)(\d{0,40})(?:\.(\d{0,7})0{0,40})?$/.exec(text.trim());
  return match ? BigInt(match[1]! + (match[2] ?? '').padEnd(CLASSIC_DECIMALS, '0')) : null;
}

/** A fraction to seven places, halves rounded up, as Horizon prints prices. */
export function formatPrice({ n, d }: Fraction): string {
  const denominator = BigInt(d);
  if (denominator === 0n) return formatAmount(0n);
  return formatAmount((BigInt(n) * 20_000_000n + denominator) / (2n * denominator));
}
