// Keeps the stellar.toml of issuers' home domains at hand, so that no request ever waits for a stranger's server.
import { messageOf } from '../runtime/operator-error.ts';
import { pause } from '../runtime/waiting.ts';
import type { Database } from '../store/database.ts';
import { readHead } from '../store/head.ts';
import { dueDomains, recordFailure, recordListing } from '../store/home-domains.ts';
import { runAsLeader } from '../store/leader.ts';
import { Lock } from '../store/locks.ts';
import { type DownloadOptions, downloadStellarToml } from './download.ts';
import { readStellarToml } from './stellar-toml.ts';

const AT_ONCE = 8;
const DOMAINS_A_ROUND = 1000;
/** Finding what is due reads every issuer, so the rest after it is this many times as long. */
const REST = { factor: 100, leastMs: 2000 };

async function refreshDomain(database: Database, domain: string, options: DownloadOptions): Promise<void> {
  const outcome = await downloadStellarToml(domain, options)
    .then((bytes) => readStellarToml(bytes ?? Buffer.alloc(0)))
    .catch((error: unknown) => messageOf(error).replaceAll('\0', '').slice(0, 300));
  options.signal.throwIfAborted();
  if (typeof outcome !== 'string') return recordListing(database, domain, outcome);
  database.log.debug({ domain, cause: outcome }, 'A stellar.toml could not be read');
  await recordFailure(database, domain, outcome);
}

/** One process at a time does it, until the signal aborts. It never rejects. */
export function refreshAssetMetadata(database: Database, options: DownloadOptions): Promise<void> {
  async function work(_: unknown, signal: AbortSignal): Promise<void> {
    for (;;) {
      const started = performance.now();
      const isLoading = (await readHead(database.pool)).stateCoverage === 'LOADING';
      const due = isLoading ? [] : await dueDomains(database, DOMAINS_A_ROUND);
      const tookMs = performance.now() - started;
      const waiting = due.values();
      await Promise.all(
        Array.from({ length: AT_ONCE }, async () => {
          for (const domain of waiting) await refreshDomain(database, domain, { ...options, signal });
        }),
      );
      if (due.length < DOMAINS_A_ROUND) await pause(Math.max(REST.leastMs, REST.factor * tookMs), signal);
      signal.throwIfAborted();
    }
  }
  return runAsLeader(
    database,
    { name: 'Fetching asset metadata', lock: [Lock.ASSET_METADATA, 0], work },
    options.signal,
  );
}
