import { PerformanceObserver } from 'node:perf_hooks';
import { getHeapSpaceStatistics, setFlagsFromString } from 'node:v8';

/** Two semi-spaces of 16 MB are above this. With much less, a search's garbage outlives them and fills the old space. */
const ENOUGH_BYTES = 24 * 2 ** 20;

let observer: PerformanceObserver | undefined;

/**
 * Nearly all that a load allocates survives, to which V8 answers by doubling its young generation up to 128 MB,
 * twice what a graph of 200,000 offers takes. The maximum cannot be changed once a process runs, but the factor can.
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
