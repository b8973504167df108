// Four numbers that bound a market without reading its book: coarser than `boundScore`, and far quicker.
import { BASIS_POINTS } from './entries.ts';
import { UNREACHABLE } from './estimate.ts';
import { type LinkTable, SUMMARY_SIZE } from './link-table.ts';
import type { OfferTable } from './offer-table.ts';
import type { Edge } from './topology.ts';

const BOOK_PRICE = 0;
const BOOK_DEPTH = 1;
/** Divided by what the fee leaves of a payment, which takes the fee out of the formulas. */
const RESERVE_IN = 2;
const RESERVE_OUT = 3;

/** Above a 32-bit float's rounding error. Each number is moved this much in the taker's favour, to stay a bound. */
const SLACK = 2e-7;

export function writeSummary(links: LinkTable, table: OfferTable, edge: Edge): void {
  let price = Infinity;
  let depth = 0;
  for (const row of edge.offers) {
    const lot = table.roughLot(row);
    // Rounding makes a whole lot the cheapest way to buy from an offer.
    if (lot > 0) price = Math.min(price, table.roughLotCost(row) / lot);
    depth += lot;
  }
  const isPoolOpen = edge.pool !== null && edge.reserveIn > 0n;
  const reserveIn = isPoolOpen ? Number(edge.reserveIn) / (1 - edge.pool!.fee / BASIS_POINTS) : 0;
  const reserveOut = isPoolOpen ? Number(edge.reserveOut) : 0;

  const write = (summaries: Float32Array, { from, position }: Edge): void => {
    const at = (links.starts[from.index]! + position) * SUMMARY_SIZE;
    summaries[at + BOOK_PRICE] = price * (1 - SLACK);
    summaries[at + BOOK_DEPTH] = depth * (1 + SLACK);
    summaries[at + RESERVE_IN] = reserveIn * (1 - SLACK);
    summaries[at + RESERVE_OUT] = reserveOut * (1 + SLACK);
  };
  write(links.outbound, edge);
  write(links.inbound, edge.reverse);
}

/** An upper bound on the score after crossing the link, for a route that arrives with at most `score`. */
export function summaryScore(summaries: Float32Array, link: number, score: number): number {
  const at = link * SUMMARY_SIZE;
  // Only a strict send has positive scores.
  if (score > 0) {
    const book = Math.min(score / summaries[at + BOOK_PRICE]!, summaries[at + BOOK_DEPTH]!);
    const pool = (score * summaries[at + RESERVE_OUT]!) / (score + summaries[at + RESERVE_IN]!);
    const received = Math.floor(book > pool ? book : pool);
    return received > 0 ? received : UNREACHABLE;
  }
  const left = summaries[at + RESERVE_OUT]! + score;
  const book = -score <= summaries[at + BOOK_DEPTH]! ? score * summaries[at + BOOK_PRICE]! : UNREACHABLE;
  const pool = left > 0 ? (score * summaries[at + RESERVE_IN]!) / left : UNREACHABLE;
  return Math.floor(book > pool ? book : pool);
}
