import { type Fees, mode, percentile } from '../resolvers/state/fee-stats.ts';

const PERCENTILES = [10, 20, 30, 40, 50, 60, 70, 80, 90, 95, 99];

/** The figures that Horizon and RPC both give of a set of fees. */
export function feeDistribution(fees: Fees): Record<string, string> {
  return {
    max: String(fees.at(-1)),
    min: String(fees[0]),
    mode: String(mode(fees)),
    ...Object.fromEntries(PERCENTILES.map((percent) => [`p${percent}`, String(percentile(fees, percent))])),
  };
}
