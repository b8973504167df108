/** How long a command has to finish its work once it is told to stop. */
const GRACE_MS = 30_000;

/** Aborts on SIGINT or SIGTERM. A second signal changes nothing, since npm forwards one that we also get. */
export function shutdownSignal(): AbortSignal {
  const shutdown = new AbortController();
  for (const name of ['SIGINT', 'SIGTERM']) {
    process.on(name, () => {
      shutdown.abort();
      setTimeout(() => process.exit(1), GRACE_MS).unref();
    });
  }
  return shutdown.signal;
}
