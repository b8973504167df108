import { FormatError, tooLarge } from '../formats/format-error.ts';
import { type IdentifiedLedger, identify, UpgradeNeededError } from '../formats/identify.ts';
import { asObject } from '../formats/text.ts';
import { MalformedReplyError, RpcError } from '../rpc-client.ts';

/** What a server says to a request for ledgers: some that follow on, or else the range that it holds. */
export interface LedgerPage {
  ledgers: IdentifiedLedger[];
  oldest: number;
  latest: number;
}

/** A bad ledger ends the page, and is an error once it comes first. */
export function parsePage(
  result: Record<string, unknown>,
  { start, server, maxLedgerBytes }: { start: number; server: string; maxLedgerBytes: number },
): LedgerPage {
  const items = result.ledgers ?? [];
  if (!Array.isArray(items)) throw new MalformedReplyError('"ledgers" is not a list');
  const page: LedgerPage = {
    ledgers: [],
    oldest: Number(result.oldestLedger ?? 0),
    latest: sequenceOf(result.latestLedger),
  };
  for (const item of items) {
    const expected = start + page.ledgers.length;
    try {
      const ledger = parseItem(item, server, expected, maxLedgerBytes);
      if (ledger.sequence < expected) continue;
      if (ledger.sequence > expected)
        throw new MalformedReplyError(`ledger ${ledger.sequence} is in place of ${expected}`);
      page.ledgers.push(ledger);
    } catch (error) {
      if (page.ledgers.length > 0) break;
      throw error;
    }
  }
  if (page.ledgers.length === 0 && start <= page.latest) {
    throw new MalformedReplyError(`it lacks ledger ${start}, which is within its range`);
  }
  return page;
}

function parseItem(
  item: unknown,
  server: string,
  expected: number,
  maxLedgerBytes: number,
): IdentifiedLedger {
  const text = asObject(item)?.metadataXdr;
  if (typeof text !== 'string') throw new MalformedReplyError(`ledger ${expected} has no metadataXdr`);
  const length = Buffer.byteLength(text, 'base64');
  if (length > maxLedgerBytes) throw tooLarge(`ledger ${expected}`, maxLedgerBytes).at(server);
  const bytes = Buffer.from(text, 'base64');
  // The decoder passes over what is not base64, which shows in the length.
  if (bytes.length !== length) throw new MalformedReplyError(`ledger ${expected} is not base64`);
  try {
    return identify(bytes, server, expected);
  } catch (error) {
    if (error instanceof UpgradeNeededError) throw error.at(server);
    throw error instanceof FormatError ? new MalformedReplyError(error.message) : error;
  }
}

export function sequenceOf(value: unknown): number {
  const sequence = typeof value === 'string' ? Number(value) : value;
  if (!Number.isSafeInteger(sequence)) throw new MalformedReplyError('it lacks a ledger sequence');
  return sequence as number;
}

/** RPC answers "caught up" and "behind retention" with the same error, and only its numbers tell them apart. */
export function pageOfRangeError(error: unknown): LedgerPage | null {
  const match =
    error instanceof RpcError && /oldest ledger: (\d+) and the latest ledger: (\d+)/.exec(error.reason);
  return match ? { ledgers: [], oldest: Number(match[1]), latest: Number(match[2]) } : null;
}

export function limitOfError(error: unknown): number | null {
  const match = error instanceof RpcError && /limit must not exceed ([1-9]\d*)/.exec(error.reason);
  return match ? Number(match[1]) : null;
}
