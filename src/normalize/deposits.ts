// Which transfers are payments from somebody else, that their receiver may credit.
import type { TransferCause } from '../models/generated/client.ts';
import { type Address, unmuxed } from '../stellar/address.ts';
import { assetIssuer } from '../stellar/asset.ts';
import type * as xdr from '../stellar/xdr.ts';
import { authorizersOf } from './authorizers.ts';
import type { Operation } from './transaction.ts';
import type { Transfer } from './transfer.ts';

const DEPOSIT_CAUSES: readonly TransferCause[] = ['PAYMENT', 'ACCOUNT_CREATION', 'MERGE', 'CONTRACT'];

export function markDeposits(operation: Operation, transfers: Transfer[]): void {
  for (const transfer of transfers) {
    if (!DEPOSIT_CAUSES.includes(transfer.cause)) continue;
    const [from, to] = [transfer.from ?? transfer.issuer, transfer.to ?? transfer.issuer];
    if (from === null || to === null) continue;
    const [payer, payee] = [unmuxed(from), unmuxed(to)];
    transfer.deposit =
      payer !== payee &&
      !(transfer.cause === 'CONTRACT' && isOwnDealing(operation, transfers, transfer, payer, payee));
  }
}

/** No event says that it is a swap's proceeds or a withdrawal, but its receiver has had to ask for it. */
function isOwnDealing(
  operation: Operation,
  transfers: Transfer[],
  { token }: Transfer,
  payer: Address,
  payee: Address,
): boolean {
  const asked = hasSigned(operation, payee);
  if (asked && payer[0] === 'C' && !hasSigned(operation, payer)) return true;
  // A contract needs no signature for the calls that it makes.
  return (
    (asked || payee[0] === 'C') &&
    transfers.some((other) => other.token !== token && other.from !== null && unmuxed(other.from) === payee)
  );
}

function hasSigned(operation: Operation, address: Address): boolean {
  return unmuxed(operation.source) === address || authorizersOf(operation).includes(address);
}

/**
 * From protocol 23 an asset's contract reports a transfer to or from the issuer as a burn or a mint. The call that
 * the sender authorised tells it from a call of `burn` or `mint`, and has the issuer's muxed id.
 */
export function restoreIssuers({ body }: Operation, transfers: Transfer[]): void {
  const open = transfers.filter(
    ({ kind, asset, issuer }) => (kind === 'mint' || kind === 'burn') && asset !== null && issuer === null,
  );
  if (open.length === 0 || body.type !== 'invokeHostFunction') return;
  const calls = body.value.auth.value.flatMap(({ rootInvocation }) => callsUnder(rootInvocation));
  for (const { contractAddress, functionName, args } of calls) {
    if (functionName !== 'transfer' && functionName !== 'transfer_from') continue;
    const [from, to, amount] = args.slice(-3).map(({ value }) => value);
    if (from?.type !== 'scvAddress' || to?.type !== 'scvAddress') continue;
    const paid = open.find((transfer) => {
      const issuer = assetIssuer(transfer.asset!)!;
      return (
        transfer.issuer === null &&
        transfer.token === contractAddress &&
        transfer.units === amount?.value &&
        (transfer.from ?? issuer) === from.value &&
        unmuxed(transfer.to ?? issuer) === unmuxed(to.value)
      );
    });
    if (paid) paid.issuer = paid.kind === 'mint' ? from.value : to.value;
  }
}

function callsUnder({
  function: called,
  subInvocations,
}: xdr.SorobanAuthorizedInvocation): xdr.InvokeContractArgs[] {
  const own = called.type === 'sorobanAuthorizedFunctionTypeContractFn' ? [called.value] : [];
  return [...own, ...subInvocations.flatMap(callsUnder)];
}
