/** The wait that a `Retry-After` header asks for, in seconds or as a date; 0 if it asks for none. */
export function retryAfterMs(header: string | null | undefined): number {
  const value = header ?? '';
  const ms = /^\d+(?:\.\d+)?$/.test(value) ? 1000 * Number(value) : Date.parse(value) - Date.now();
  return ms > 0 ? ms : 0;
}
