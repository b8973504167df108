/** Neighbouring records mostly share their time. */
let last = { milliseconds: Number.NaN, text: '' };

/** As Go prints a time: with no fraction of a second. */
export function formatTime(time: Date): string {
  const milliseconds = time.getTime();
  if (milliseconds !== last.milliseconds)
    last = { milliseconds, text: time.toISOString().replace('.000Z', 'Z') };
  return last.text;
}

/** The calendar repeats after 400 years. */
const CYCLE_SECONDS = 146_097n * 86_400n;

/** Any 64-bit number of Unix seconds, most of which no `Date` holds. */
export function formatFarTime(seconds: bigint): string {
  const text = formatTime(new Date(1000 * Number(seconds % CYCLE_SECONDS)));
  const year = Number(text.slice(0, 4)) + 400 * Number(seconds / CYCLE_SECONDS);
  const sign = year < 0 ? '-' : year > 9999 ? '+' : '';
  return sign + String(Math.abs(year)).padStart(4, '0') + text.slice(4);
}
