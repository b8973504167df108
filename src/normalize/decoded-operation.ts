import { type Address, unmuxed } from '../stellar/address.ts';
import type * as xdr from '../stellar/xdr.ts';
import { callTree } from './calls.ts';
import { type EntryChange, pairChanges, signerSponsors, sortedByKey, sponsorOf } from './entry-change.ts';
import { participantsOf } from './participants.ts';
import { type Movements, movementsOf, type NftEvent, type TokenEvent } from './token-event.ts';
import type { Call, Claim, Operation, PoolChange, Transaction } from './transaction.ts';

const NONE: readonly never[] = [];

export class DecodedOperation implements Operation {
  readonly transaction: Transaction;
  readonly id: bigint;
  readonly index: number;
  readonly source: Address;
  readonly body: xdr.OperationBody;
  #changes: readonly EntryChange[] | undefined;
  #claims: readonly Claim[] | undefined;
  #movements: Movements | undefined;
  #calls: readonly Call[] | undefined;
  #participants: Address[] | undefined;

  constructor(transaction: Transaction, index: number, { sourceAccount, body }: xdr.Operation) {
    this.transaction = transaction;
    this.id = transaction.id + BigInt(index + 1);
    this.index = index;
    this.source = sourceAccount ?? transaction.source;
    this.body = body;
  }

  get result(): xdr.OperationResultTr | null {
    return this.transaction.successful
      ? (this.transaction.operationResults[this.index]?.value ?? null)
      : null;
  }

  get changes(): readonly EntryChange[] {
    if (!this.transaction.successful) return NONE;
    return (this.#changes ??= pairChanges(this.transaction.meta.operations[this.index]?.changes ?? null));
  }

  get events(): readonly xdr.ContractEvent[] {
    return this.transaction.successful
      ? (this.transaction.meta.operations[this.index]?.events ?? NONE)
      : NONE;
  }

  get tokenEvents(): readonly TokenEvent[] {
    return (this.#movements ??= movementsOf(this, this.transaction.ledger.network)).tokenEvents;
  }

  get nftEvents(): readonly NftEvent[] {
    return (this.#movements ??= movementsOf(this, this.transaction.ledger.network)).nftEvents;
  }

  get participants(): Address[] {
    return (this.#participants ??= participantsOf(this));
  }

  get calls(): readonly Call[] {
    return (this.#calls ??= callTree(this));
  }

  get offerResult(): xdr.ManageOfferSuccessResult | null {
    const success = this.#success;
    return success && 'offersClaimed' in success ? success : null;
  }

  get pathResult(): xdr.PathPaymentStrictSendResultSuccess | null {
    const success = this.#success;
    return success && 'last' in success ? success : null;
  }

  get #success(): xdr.ManageOfferSuccessResult | xdr.PathPaymentStrictSendResultSuccess | null {
    const outcome = this.result?.value;
    switch (outcome?.type) {
      case 'manageSellOfferSuccess':
      case 'manageBuyOfferSuccess':
      case 'pathPaymentStrictSendSuccess':
      case 'pathPaymentStrictReceiveSuccess':
        return outcome.value;
      default:
        return null;
    }
  }

  get claimAtoms(): readonly Claim[] {
    return (this.offerResult?.offersClaimed ?? this.pathResult?.offers)?.map(toClaim) ?? NONE;
  }

  get claims(): readonly Claim[] {
    return (this.#claims ??= this.claimAtoms.filter(
      ({ amountSold, amountBought }) => amountSold !== 0n || amountBought !== 0n,
    ));
  }

  get amountSent(): bigint {
    const result = this.pathResult;
    if (!result) return 0n;
    const first = result.offers[0]?.value.assetBought;
    if (first === undefined) return result.last.amount;
    // Only the leading run of atoms is the first hop: a path may pass through the source asset again.
    let sent = 0n;
    for (const { value } of result.offers) {
      if (value.assetBought !== first) break;
      sent += value.amountBought;
    }
    return sent;
  }

  get amountMerged(): bigint {
    const outcome = this.result?.value;
    return outcome?.type === 'accountMergeSuccess' ? outcome.value : 0n;
  }

  get sponsor(): Address | null {
    const signer = this.body.type === 'setOptions' ? this.body.value.signer?.key : undefined;
    if (signer !== undefined) {
      for (const change of this.changes) {
        if (!change.is('account')) continue;
        const sponsor = signerSponsors(change.after).get(signer);
        if (sponsor && sponsor !== signerSponsors(change.before).get(signer)) return sponsor;
      }
    }
    if (!this.changes.some(({ kind }) => kind === 'created')) return null;
    const sponsored = this.changes.filter(
      (change) => change.kind === 'created' && isSponsorable(change) && sponsorOf(change.entryAfter),
    );
    return sponsorOf(sortedByKey(sponsored)[0]?.entryAfter ?? null);
  }

  get beginSponsor(): Address | null {
    if (!this.transaction.successful) return null;
    const sponsored = unmuxed(this.source);
    const begin = this.transaction.operations.findLast(
      ({ index, body }) =>
        index < this.index &&
        body.type === 'beginSponsoringFutureReserves' &&
        body.value.sponsoredId === sponsored,
    );
    return begin?.source ?? null;
  }

  poolChange(pool: Address): PoolChange | null {
    for (const change of this.changes) {
      if (!change.is('liquidityPool') || change.latest.liquidityPoolId !== pool) continue;
      const before = change.before?.body.value;
      const after = change.after?.body.value;
      return {
        pool: change.latest,
        reserveA: (after?.reserveA ?? 0n) - (before?.reserveA ?? 0n),
        reserveB: (after?.reserveB ?? 0n) - (before?.reserveB ?? 0n),
        shares: (after?.totalPoolShares ?? 0n) - (before?.totalPoolShares ?? 0n),
      };
    }
    return null;
  }
}

function isSponsorable({ type }: EntryChange): boolean {
  return type !== 'contractData' && type !== 'contractCode' && type !== 'ttl';
}

function toClaim({ value: atom }: xdr.ClaimAtom, index: number): Claim {
  const { assetSold, amountSold, assetBought, amountBought } = atom;
  const fromOffer = 'offerId' in atom;
  const maker = fromOffer ? atom.sellerId : atom.liquidityPoolId;
  return {
    index,
    maker,
    offerId: fromOffer ? atom.offerId : null,
    assetSold,
    amountSold,
    assetBought,
    amountBought,
  };
}
