import { type Expected, type Outcome, OutcomeReader } from '../resolvers/contracts/outcome.ts';
import { Session } from '../resolvers/session.ts';
import type { Feed } from './feed.ts';
import { watch } from './watch.ts';

/** PENDING at most once, then the final outcome. */
export async function* followOutcome(
  feed: Feed,
  expected: Expected,
  signal: AbortSignal,
): AsyncGenerator<Outcome, void> {
  const reader = new OutcomeReader(new Session(feed, signal), expected);
  for await (const outcome of watch(
    feed,
    { read: () => reader.read(), fingerprint: ({ status }) => status },
    signal,
  )) {
    yield outcome;
    if (outcome.status !== 'PENDING') return;
  }
}

/** Running out of time is no error: the transaction has been sent, and its sender needs the hash. */
export async function waitForOutcome(
  feed: Feed,
  expected: Expected,
  timeoutMs: number,
  signal: AbortSignal,
): Promise<Outcome> {
  const timeout = AbortSignal.timeout(timeoutMs);
  let outcome: Outcome = { hash: expected.hash, status: 'PENDING', transaction: null, expiry: null };
  try {
    for await (outcome of followOutcome(feed, expected, AbortSignal.any([signal, timeout])));
  } catch (error) {
    if (!timeout.aborted && !signal.aborted) throw error;
  }
  return outcome;
}
