// What RPC's methods share: their errors, the reading of their parameters, and the range of ledgers that they report.
import type { ZodType } from 'zod';
import type { LedgerRow } from '../../normalize/rows/ledger-row.ts';
import { loadLedgerRow } from '../../resolvers/ledgers.ts';
import type { ApiCall } from '../../server/api-route.ts';
import { latestLedger, oldestLedger } from '../../store/head.ts';

export const Code = {
  PARSE_ERROR: -32700,
  INVALID_REQUEST: -32600,
  METHOD_NOT_FOUND: -32601,
  INVALID_PARAMS: -32602,
  INTERNAL: -32603,
} as const;

export class MethodError extends Error {
  readonly code: number;

  constructor(code: number, message: string) {
    super(message);
    this.code = code;
  }
}

export type Params = Record<string, unknown>;
export type Method = (call: ApiCall, params: Params) => Promise<object>;

export function invalidParams(message: string): MethodError {
  return new MethodError(Code.INVALID_PARAMS, message);
}

export function readParams<Value>(shape: ZodType<Value>, params: Params): Value {
  const { data, error } = shape.safeParse(params);
  if (!error) return data;
  const { path, message } = error.issues[0]!;
  throw invalidParams(`${path.join('.')}: ${message}`);
}

export function secondsOf({ closedAt }: { closedAt: Date }): number {
  return closedAt.getTime() / 1000;
}

export interface HeldLedgers {
  oldest: LedgerRow;
  latest: LedgerRow;
}

/** As the database has them now: a client may have been told of a ledger that this process has not heard of. */
export async function heldLedgers({ gateway, session }: ApiCall): Promise<HeldLedgers> {
  const head = await gateway.feed.refresh();
  const [oldest, latest] = await Promise.all(
    [oldestLedger(head), latestLedger(head)].map((sequence) => loadLedgerRow(session, sequence ?? 0)),
  );
  if (!oldest || !latest) throw new MethodError(Code.INTERNAL, 'data stores are not initialized');
  return { oldest, latest };
}

export function rangeFields({ oldest, latest }: HeldLedgers): object {
  return {
    latestLedger: latest.sequence,
    latestLedgerCloseTime: String(secondsOf(latest)),
    oldestLedger: oldest.sequence,
    oldestLedgerCloseTime: String(secondsOf(oldest)),
  };
}
