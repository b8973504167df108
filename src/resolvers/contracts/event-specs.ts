// Which specs can name an event of a contract.
import { invocationOf } from '../../normalize/invocations.ts';
import { contractEventOf, type EventRow } from '../../normalize/rows/event-row.ts';
import type { Transaction } from '../../normalize/transaction.ts';
import { type DeclaredSpec, declaredFor } from '../../soroban/declared-events.ts';
import type { Spec } from '../../soroban/spec.ts';
import { standardSpec, type TokenReading } from '../../soroban/token-events.ts';
import { type Address, unmuxed } from '../../stellar/address.ts';
import { operationIn } from '../related-rows.ts';
import { ASSET_CODE, type Code, type CodeHistory } from './code-history.ts';

export interface KnownCode {
  code: Code;
  /** Null if the Wasm is unknown, or has none. */
  spec: Spec | null;
}

/** In the order in which they are tried: the operator's, the code's own, and the token standards'. */
export function specsFor(
  declarations: readonly DeclaredSpec[],
  contract: Address,
  codes: readonly KnownCode[],
  reading: TokenReading | null = 'adminFirst',
): Spec[] {
  const specs =
    codes.length === 0
      ? declaredFor(declarations, contract, null, null)
      : codes.flatMap(({ code, spec }) => [
          ...declaredFor(declarations, contract, code, spec),
          ...(spec ? [spec] : []),
        ]);
  if (codes[0]?.code === ASSET_CODE) return specs;
  const standard = reading && standardSpec(codes[0]?.spec ?? null, reading);
  return standard ? [...specs, standard] : specs;
}

/**
 * An upgrade takes effect when the running call returns, and a contract cannot be re-entered: so new code can
 * have emitted an event only after the upgrade, and only if another contract made the calls.
 */
export function codesOfEvent(
  { contract, operationId, index }: EventRow,
  transaction: Transaction,
  history: CodeHistory,
): Code[] {
  if (operationId === null) return [];
  const operation = operationIn(transaction, operationId);
  const codes = history.codesIn(operation);
  if (codes.length < 2 || invocationOf(operation)?.call.contractAddress === contract) return codes;
  const upgraded = operation.events
    .slice(0, index)
    .some(({ type, contractId }) => type === 'system' && contractId === contract);
  return upgraded ? codes.toReversed() : codes;
}

/** The reading of a token's event that agrees with `transfers` and `nftTransfers`, which go by the storage that changed. Null if none does. */
export function tokenReadingOf(event: EventRow, transaction: Transaction): TokenReading | null {
  if (event.operationId === null) return null;
  const { tokenEvents, nftEvents } = operationIn(transaction, event.operationId);
  const [name, first, second] = contractEventOf(event).body.value.topics.map(({ value }) => value.value);
  const moves = tokenEvents.filter(({ token, kind }) => token === event.contract && kind === name);
  if (moves.length === 0) {
    const isNft = nftEvents.some(({ collection, kind }) => collection === event.contract && kind === name);
    return isNft ? 'nft' : 'adminFirst';
  }
  const is = (party: Address | null, topic: unknown): boolean =>
    party !== null && (party === topic || unmuxed(party) === topic);
  if (name === 'transfer')
    return moves.some(({ from, to }) => is(from, first) && is(to, second)) ? 'adminFirst' : null;
  const isHolder = (topic: unknown): boolean => moves.some(({ from, to }) => is(to ?? from, topic));
  if (name !== 'burn' && isHolder(second)) return 'adminFirst';
  return isHolder(first) ? 'holderFirst' : null;
}
