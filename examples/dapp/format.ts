/** Amounts stay strings: a float would lose stroops. */
export function amount(decimal: string, places = 7, leastPlaces = 2): string {
  const [whole = '', fraction = ''] = decimal.split('.');
  // An amount too small for the places is shown in full, not as nothing.
  const shown = BigInt(whole + fraction.slice(0, places)) === 0n ? fraction : fraction.slice(0, places);
  return `${BigInt(whole).toLocaleString('en-US')}.${shown.replace(/0+$/, '').padEnd(leastPlaces, '0')}`;
}

/** Shortens an address, and leaves other text alone. */
export function short(text: string): string {
  return /^[GMCLB][A-Z2-7]{55,68}$/.test(text) ? `${text.slice(0, 4)}…${text.slice(-4)}` : text;
}

export function assetCode(id: string): string {
  return id === 'native' ? 'XLM' : id.split(':')[0]!;
}

/** UTC, like the chart. */
export function clock(time: string): string {
  return time.slice(11, 19);
}
