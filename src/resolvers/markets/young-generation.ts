import { PerformanceObserver } from 'node:perf_hooks';
import { getHeapSpaceStatistics, setFlagsFromString } from 'node:v8';

/** Two semi-spaces of 16 MB are above this. With much less, a search's garbage outlives them and fills the old space. */
const ENOUGH_BYTES = 24 * 2 ** 20;

let observer: PerformanceObserver | undefined;

/**
 * Stops V8's young generation from growing to 128 MB, as it does while a graph loads because nearly every object
 * survives. With 200,000 offers and 20,000 pools, a gateway peaks at about 300 MB resident with this and 365 MB without.
 * `node --max-semi-space-size=16` does better (255 MB), but only on a command line, and ours is the user's. A running
 * process can change only the growth factor, so that is set to 1 after any collection that finds the space large enough.
 */
export function capYoungGeneration(): void {
  if (observer) return;
  let isCapped = false;
  observer = new PerformanceObserver(() => {
    const young = getHeapSpaceStatistics().find(({ space_name: name }) => name === 'new_space');
    const hasEnough = (young?.space_size ?? 0) >= ENOUGH_BYTES;
    if (hasEnough === isCapped) return;
    isCapped = hasEnough;
    setFlagsFromString(`--semi-space-growth-factor=${isCapped ? 1 : 2}`);
  });
  observer.observe({ type: 'gc' });
}
