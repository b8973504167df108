// What one transaction meant to each address that it touched.
import type { TransferCause } from '../models/generated/client.ts';
import { type Address, addParticipant, unmuxed } from '../stellar/address.ts';
import type { AssetId } from '../stellar/asset.ts';
import type * as xdr from '../stellar/xdr.ts';
import { TRANSACTION_STAGES } from './position.ts';
import type { Operation, Transaction } from './transaction.ts';
import type { Transfer } from './transfer.ts';
import { transfersOf } from './transfers.ts';

export type ActivityKind =
  | 'SENT'
  | 'RECEIVED'
  | 'SWAP'
  | 'OFFER_FILLED'
  | 'POOL_DEPOSIT'
  | 'POOL_WITHDRAWAL'
  | 'CLAIMABLE_BALANCE'
  | 'CLAWBACK'
  | 'CONTRACT_CALL'
  | 'OFFER'
  | 'TRUSTLINE'
  | 'SETTINGS'
  | 'FEE'
  | 'FAILED'
  | 'MIXED'
  | 'OTHER';

export interface Activity {
  transaction: Transaction;
  address: Address;
  /** Its place among the transaction's addresses, from 1. */
  index: number;
  /** All of the transaction's, fees included. */
  transfers: readonly Transfer[];
}

export interface NetChange {
  token: Address;
  asset: AssetId | null;
  /** Negative for a loss. */
  units: bigint;
}

export interface Happening {
  kind: ActivityKind;
  counterparty: Address | null;
}

/** A failed transaction touches only whoever paid for it. */
export function activityOf(transaction: Transaction): Activity[] {
  const transfers = TRANSACTION_STAGES.flatMap((stage) => transfersOf(transaction, stage));
  const addresses: Address[] = [];
  addParticipant(addresses, transaction.feePayer);
  if (transaction.successful) addParticipant(addresses, transaction.source);
  for (const address of transaction.fromOperations(({ participants }) => participants))
    addParticipant(addresses, address);
  // Core reports the offers that it clears away as trades of nothing.
  for (const { from, to, units } of transfers)
    for (const party of [from, to]) if (party && units > 0n) addParticipant(addresses, party);
  return addresses.map((address, i) => ({ transaction, address, index: i + 1, transfers }));
}

/** An account stands for its muxed addresses too. */
function is(address: Address, party: Address | null): boolean {
  return party !== null && (party === address || unmuxed(party) === address);
}

function gained(address: Address, { from, to, units }: Transfer): bigint {
  return (is(address, to) ? units : 0n) - (is(address, from) ? units : 0n);
}

export function netChanges({ address, transfers }: Activity): NetChange[] {
  const changes = new Map<Address, NetChange>();
  for (const transfer of transfers) {
    const { token, asset } = transfer;
    const known = changes.get(token);
    const units = (known?.units ?? 0n) + gained(address, transfer);
    changes.set(token, { token, asset: asset ?? known?.asset ?? null, units });
  }
  return [...changes.values()].filter(({ units }) => units !== 0n);
}

export function feePaid({ address, transfers }: Activity): bigint {
  return transfers.reduce((fee, one) => (one.cause === 'FEE' ? fee - gained(address, one) : fee), 0n);
}

/** For an operation that moved nothing for the address. Any type that is not here is OTHER. */
const QUIET_KINDS: Partial<Record<xdr.OperationBody['type'], ActivityKind>> = {
  manageSellOffer: 'OFFER',
  manageBuyOffer: 'OFFER',
  createPassiveSellOffer: 'OFFER',
  changeTrust: 'TRUSTLINE',
  allowTrust: 'TRUSTLINE',
  setTrustLineFlags: 'TRUSTLINE',
  setOptions: 'SETTINGS',
  manageData: 'SETTINGS',
  bumpSequence: 'SETTINGS',
  createClaimableBalance: 'CLAIMABLE_BALANCE',
  claimClaimableBalance: 'CLAIMABLE_BALANCE',
  clawback: 'CLAWBACK',
  clawbackClaimableBalance: 'CLAWBACK',
  invokeHostFunction: 'CONTRACT_CALL',
};

/** An issuer gives by a mint and takes by a burn. */
function sidesOf({ from, to, issuer }: Transfer): [from: Address | null, to: Address | null] {
  return [from ?? issuer, to ?? issuer];
}

function calledContract({ body }: Operation): Address | null {
  const called = body.type === 'invokeHostFunction' ? body.value.hostFunction : null;
  return called?.type === 'hostFunctionTypeInvokeContract' ? called.value.contractAddress : null;
}

function movement(address: Address, operation: Operation, transfer: Transfer, traded: boolean): Happening {
  const [from, to] = sidesOf(transfer);
  const gave = is(address, from);
  const counterparty = gave ? to : from;
  const direct: Happening = { kind: gave ? 'SENT' : 'RECEIVED', counterparty };
  const called = calledContract(operation);
  const happenings: Record<TransferCause, Happening> = {
    PAYMENT: gave && is(address, to) ? { kind: traded ? 'SWAP' : 'OTHER', counterparty: null } : direct,
    ACCOUNT_CREATION: direct,
    MERGE: direct,
    INFLATION: direct,
    TRADE: is(address, operation.source)
      ? { kind: 'SWAP', counterparty: null }
      : { kind: 'OFFER_FILLED', counterparty },
    POOL: { kind: to?.[0] === 'L' ? 'POOL_DEPOSIT' : 'POOL_WITHDRAWAL', counterparty },
    CLAIMABLE_BALANCE: { kind: 'CLAIMABLE_BALANCE', counterparty },
    CLAWBACK: { kind: 'CLAWBACK', counterparty: operation.source },
    // A call of the token itself is a payment, and so is one that pays a bystander.
    CONTRACT:
      transfer.kind === 'clawback'
        ? { kind: 'CLAWBACK', counterparty: null }
        : called === transfer.token || (transfer.deposit && !gave && called !== address)
          ? direct
          : { kind: 'CONTRACT_CALL', counterparty: called === address ? operation.source : called },
    CORRECTION: { kind: 'OTHER', counterparty: null },
    FEE: { kind: 'FEE', counterparty: null },
  };
  return happenings[transfer.cause];
}

function movementsIn(address: Address, operation: Operation, transfers: readonly Transfer[]): Happening[] {
  const own = transfers.filter(
    (one) => (one.units > 0n || one.cause !== 'TRADE') && sidesOf(one).some((side) => is(address, side)),
  );
  const traded = operation.claims.length > 0;
  // The trades of a path payment are how its sender paid.
  const payment = is(address, operation.source) && own.find(({ cause }) => cause === 'PAYMENT');
  return (payment ? [payment] : own).map((transfer) => movement(address, operation, transfer, traded));
}

function quietHappening(address: Address, operation: Operation): Happening {
  const counterparty = is(address, operation.source) ? calledContract(operation) : operation.source;
  return { kind: QUIET_KINDS[operation.body.type] ?? 'OTHER', counterparty };
}

/** Movements of value say what a transaction was. Only without any do its other operations. */
export function happeningOf({ transaction, address, transfers }: Activity): Happening {
  if (!transaction.successful) return { kind: 'FAILED', counterparty: null };
  const byOperation = Map.groupBy(transfers, ({ operation }) => operation);
  let happenings = transaction.fromOperations((one) => movementsIn(address, one, byOperation.get(one) ?? []));
  if (happenings.length === 0) {
    const own = transaction.operations.filter(({ participants }) => participants.includes(address));
    const quiet = own.map((operation) => quietHappening(address, operation));
    // Sponsorships wrap the operations that matter.
    const named = quiet.filter(({ kind }) => kind !== 'OTHER');
    happenings = named.length > 0 ? named : quiet;
  }
  const [first] = happenings;
  if (!first) return { kind: is(address, transaction.feePayer) ? 'FEE' : 'OTHER', counterparty: null };
  return {
    kind: happenings.every(({ kind }) => kind === first.kind) ? first.kind : 'MIXED',
    counterparty: happenings.every(({ counterparty }) => counterparty === first.counterparty)
      ? first.counterparty
      : null,
  };
}
