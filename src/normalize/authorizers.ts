// Whose authorisation an operation used. Anybody can attach an entry in anybody's name: the host checks one only
// when a contract asks for it, and then writes its nonce.
import { type Address, addParticipant } from '../stellar/address.ts';
import type * as xdr from '../stellar/xdr.ts';
import { authorizationsOf, signatureOf } from './invocations.ts';
import type { Call, Operation } from './transaction.ts';

/** A failed transaction writes no nonce, so it uses none. */
export function isUsed(operation: Operation, { address, nonce }: xdr.SorobanAddressCredentials): boolean {
  return operation.changes.some((change) => {
    const written = change.is('contractData') ? change.after : null;
    if (written?.contract !== address) return false;
    const key = written.key.value;
    return key.type === 'scvLedgerKeyNonce' && key.value.nonce === nonce;
  });
}

/** Besides the source: those who signed an entry that was used, and their delegates (CAP-71). */
export function authorizersOf(operation: Operation): Address[] {
  const authorizers: Address[] = [];
  for (const entry of authorizationsOf(operation)) {
    const signature = signatureOf(entry);
    if (!signature || !isUsed(operation, signature)) continue;
    addParticipant(authorizers, signature.address);
    if (entry.credentials.type !== 'sorobanCredentialsAddressWithDelegates') continue;
    const checks = operation.calls.filter(isPassedCheck);
    for (const delegate of usedDelegates(signature.address, entry.credentials.value.delegates, checks))
      addParticipant(authorizers, delegate);
  }
  return authorizers;
}

function isPassedCheck({ functionName, successful }: Call): boolean {
  return successful && functionName === '__check_auth';
}

/**
 * Only a contract delegates, and it need not ask every delegate that is listed. A trace shows which contracts it
 * asked. The check of an account leaves no trace, so there, as without a trace, one that signed counts.
 */
function usedDelegates(owner: Address, listed: xdr.SorobanDelegateSignature[], checks: Call[]): Address[] {
  if (owner[0] !== 'C') return [];
  const isTraced = checks.some(({ contract }) => contract === owner);
  return listed.flatMap(({ address, signature, nestedDelegates }) => {
    const nested = usedDelegates(address, nestedDelegates, checks);
    const used =
      isTraced && address[0] === 'C'
        ? checks.some(({ contract, parent }) => contract === address && parent?.contract === owner)
        : signature.value.type !== 'scvVoid' || nested.length > 0;
    return used ? [address, ...nested] : [];
  });
}
