const DATE_TIME =
  /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(?:Z|UTC|GMT|([+-]\d\d)(?::?(\d\d))?))?$/i;
/** More digits would be milliseconds. */
const UNIX_SECONDS = /^\d{1,10}(\.\d+)?$/;
/** As likely a year, a month or a day as a time in 1970. */
const COMPACT_DATE = /^(19|20)\d\d(\d\d){0,2}$/;

/**
 * Unix seconds, from RFC 3339, from the forms that PostgreSQL and `date` print, or from seconds. Ledgers close on
 * whole seconds, so rounding up keeps both an inclusive start and an exclusive end exact.
 */
export function parseTime(text: string): number | null {
  if (UNIX_SECONDS.test(text)) return COMPACT_DATE.test(text) ? null : Math.ceil(Number(text));
  const [, day, time = '00:00', hours = '+00', minutes = '00'] = DATE_TIME.exec(text) ?? [];
  const milliseconds = Date.parse(`${day}T${time}${hours}:${minutes}`);
  // Date.parse turns 30 February into a day of March.
  if (!day || Number.isNaN(milliseconds) || !new Date(day).toISOString().startsWith(day)) return null;
  return Math.ceil(milliseconds / 1000);
}

const DAY_SECONDS = 86_400;
let lastDay = { number: Number.NaN, text: '' };

/** `toISOString` is slow, and a page's times mostly share a day. */
export function formatTime(moment: number | Date): string {
  const seconds = typeof moment === 'number' ? moment : Math.floor(moment.getTime() / 1000);
  const day = Math.floor(seconds / DAY_SECONDS);
  if (day !== lastDay.number)
    lastDay = { number: day, text: new Date(day * DAY_SECONDS * 1000).toISOString().split('T')[0]! };
  const time = seconds - day * DAY_SECONDS;
  const twoDigits = (value: number): string => String(Math.floor(value)).padStart(2, '0');
  return `${lastDay.text}T${twoDigits(time / 3600)}:${twoDigits((time / 60) % 60)}:${twoDigits(time % 60)}Z`;
}
