// What an operation shows about allowances, and about how far a token's storage and events can be trusted.
import type { TokenFindingKind } from '../models/generated/client.ts';
import { allowanceParties, type AllowanceTerms, allowanceTerms } from '../soroban/token-entries.ts';
import { tokenBalance } from '../soroban/tokens.ts';
import type { Address } from '../stellar/address.ts';
import { addGains } from './token-event.ts';
import { storageEvidence } from './token-storage.ts';
import type { Operation } from './transaction.ts';

export interface AllowanceChange extends AllowanceTerms {
  token: Address;
  owner: Address;
  spender: Address;
  /** False where only an `approve` event tells of it. Spending has no event of its own. */
  stored: boolean;
}

const ALLOWANCE = Buffer.from('Allowance');
const BALANCE = Buffer.from('alance');

/** Where several are of one allowance, the last holds. */
export function allowanceChanges({ events, changes }: Operation): AllowanceChange[] {
  const found: AllowanceChange[] = [];
  for (const { type, contractId, body } of events) {
    const { topics, data } = body.value;
    if (type !== 'contract' || contractId === null || topics[0]?.value.value !== 'approve') continue;
    const [owner, spender, terms] = [topics[1]?.value, topics[2]?.value, allowanceTerms(data.value)];
    if (terms && owner?.type === 'scvAddress' && spender?.type === 'scvAddress')
      found.push({ token: contractId, owner: owner.value, spender: spender.value, ...terms, stored: false });
  }
  for (const change of changes) {
    // Searching a key's bytes spares decoding the many entries that are something else.
    if (!change.is('contractData') || !change.key.bytes.includes(ALLOWANCE) || !change.latest) continue;
    const { contract: token, key, val } = change.latest;
    const [parties, terms] = [allowanceParties(key.value), allowanceTerms(val.value)];
    if (!parties || !terms) continue;
    const approved = found.findLast(
      (other) => other.token === token && other.owner === parties.owner && other.spender === parties.spender,
    );
    found.push({
      token,
      ...parties,
      units: change.after ? terms.units : 0n,
      expirationLedger: terms.expirationLedger ?? approved?.expirationLedger ?? null,
      stored: true,
    });
  }
  return found;
}

export function tokenFindings({ changes, tokenEvents }: Operation): [Address, TokenFindingKind][] {
  const findings: [Address, TokenFindingKind][] = [];
  const tokens = new Set(tokenEvents.filter(({ asset }) => asset === null).map(({ token }) => token));
  for (const change of changes) {
    if (!change.is('contractData') || !change.key.bytes.includes(BALANCE) || !change.latest) continue;
    const { contract, key, val, durability } = change.latest;
    const isUsual = durability === 'persistent' && tokenBalance(key.value, val.value) !== null;
    if (!isUsual) tokens.add(contract);
    else if (change.kind === 'removed') findings.push([contract, 'REMOVES_BALANCES']);
  }
  for (const token of tokens) {
    const { gains, usualLayout } = storageEvidence(changes, token);
    const told = new Map<Address, bigint>();
    for (const event of tokenEvents) if (event.token === token) addGains(told, event, 1n);
    const differing = [...gains].filter(([holder, gain]) => gain !== (told.get(holder) ?? 0n));
    if (differing.length > 0) findings.push([token, 'EVENTS_DIFFER']);
    if (usualLayout && differing.some(([holder, gain]) => gain !== 0n && told.get(holder)))
      findings.push([token, 'SCALED']);
  }
  return findings;
}
