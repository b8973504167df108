import type { LookupAddress } from 'node:dns';
import { lookup, Resolver } from 'node:dns/promises';

export type Resolve = (hostname: string) => Promise<LookupAddress[]>;

/** Also knows the hosts file and search domains, which private names need. */
export function resolveBySystem(hostname: string): Promise<LookupAddress[]> {
  return lookup(hostname, { all: true });
}

/**
 * Asks the name servers directly. The system's resolver runs on two threads for the whole process, so two names
 * whose servers are silent would hold up every other webhook, and the ledger sources too.
 */
export async function resolveByDns(
  hostname: string,
  resolver = new Resolver({ timeout: 3000, tries: 2 }),
): Promise<LookupAddress[]> {
  const families = [resolver.resolve4(hostname), resolver.resolve6(hostname)];
  const found = (await Promise.allSettled(families)).flatMap((answer, i) =>
    answer.status === 'fulfilled'
      ? answer.value.map((address) => ({ address, family: i === 0 ? 4 : 6 }))
      : [],
  );
  if (found.length > 0) return found;
  // Throws the name server's own error, if it gave one.
  await Promise.all(families);
  throw new Error(`${hostname} has no address.`);
}
