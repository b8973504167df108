// The host's diagnostic events, and how an error ends a call.
import type { Address } from '../../stellar/address.ts';
import type * as xdr from '../../stellar/xdr.ts';
import { type Context, fail } from '../ledger/context.ts';
import { sc } from '../ledger/sc.ts';

export function diagnose(
  { trace }: Context,
  contract: Address | null,
  topics: xdr.ScVal[],
  data: xdr.ScVal,
): void {
  trace.diagnostics.push({ contract, type: 'diagnostic', topics, data });
}

/** An error on its way out through the calls that are running. */
export class Trap extends Error {
  readonly error: xdr.ScError;

  constructor(error: xdr.ScError) {
    super('The call trapped');
    this.error = error;
  }
}

export function report(
  context: Context,
  contract: Address | null,
  value: xdr.ScError,
  data: xdr.ScVal,
): void {
  diagnose(context, contract, [sc.symbol('error'), { type: 'scvError', value }], data);
}

export function trap(context: Context, contract: Address | null, value: xdr.ScError, message: string): never {
  report(context, contract, value, sc.string(message));
  throw new Trap(value);
}

/** Runs a host function, which fails with any error that no contract catches. */
export function failingOnTrap<Result>(context: Context, run: () => Result): Result {
  try {
    return run();
  } catch (thrown) {
    if (!(thrown instanceof Trap)) throw thrown;
    diagnose(
      context,
      null,
      [sc.symbol('host_fn_failed'), { type: 'scvError', value: thrown.error }],
      sc.void,
    );
    return fail('Trapped');
  }
}

export function trapOnStorage(context: Context, value: xdr.ScErrorCode, message: string): never {
  return trap(context, null, { type: 'sceStorage', value }, message);
}
