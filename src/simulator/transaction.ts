import { type Address, unmuxed } from '../stellar/address.ts';
import type { ByteString } from '../stellar/text.ts';
import type * as xdr from '../stellar/xdr.ts';
import { type AppliedOperation, applyOperation } from './apply-operation.ts';
import { bumpSequence } from './classic/accounts.ts';
import { min } from './classic/rounding.ts';
import type { Rules, SorobanTrace } from './ledger/context.ts';
import { keys } from './ledger/entries.ts';
import type { Change, LedgerState } from './ledger/state.ts';
import type { Operation } from './operations.ts';

type Code = xdr.InnerTransactionResultResult['type'];

export interface TransactionRequest {
  source: Address;
  operations: Operation[];
  /** A string is a text memo, one character for each byte; a bigint is an id. */
  memo?: ByteString | bigint | xdr.Memo;
  /** The most to pay, resource fee included. By default the base fee for each operation. */
  fee?: number;
  feeBump?: { source: Address; fee?: bigint };
  /** Time bounds alone give the older form of preconditions. */
  preconditions?: Partial<xdr.PreconditionsV2>;
  /** For a Soroban operation: the resource fee, and the part of it that comes back. */
  resourceFee?: bigint;
  refund?: bigint;
  /** Fails the transaction before its operations, for a cause that is not modelled. */
  failWith?: Exclude<Code, 'txSuccess' | 'txFailed'>;
  /** Uses the envelope of protocols before 13. */
  envelopeV0?: boolean;
}

const DEFAULT_RESOURCE_FEE = 100_000n;

function memoOf(memo: TransactionRequest['memo']): xdr.Memo {
  if (typeof memo === 'string') return { type: 'memoText', value: memo };
  return typeof memo === 'bigint' ? { type: 'memoId', value: memo } : (memo ?? { type: 'memoNone' });
}

/** A transaction on its way through a ledger: `chargeFee`, `apply`, then `refundAfterAll`. */
export class Transaction {
  readonly request: TransactionRequest;
  readonly seqNum: bigint;
  readonly memo: xdr.Memo;
  readonly source: Address;
  readonly payer: Address;
  readonly soroban: boolean;
  readonly resourceFee: bigint;
  readonly trace: SorobanTrace = { footprint: new Map(), auth: [], diagnostics: [], returnValue: null };

  /** The fee bid in the inner envelope and in the outermost one. */
  bids = { inner: 0n, outer: 0n };
  /** The debit before any refund, and what it would have been without a fee bump. */
  charged = 0n;
  innerCharged = 0n;
  refunded = 0n;
  code: Code = 'txSuccess';
  operations: AppliedOperation[] = [];
  changes: Record<'fee' | 'before' | 'after' | 'afterAll', Change[]> = {
    fee: [],
    before: [],
    after: [],
    afterAll: [],
  };

  constructor(request: TransactionRequest, seqNum: bigint) {
    this.request = request;
    this.seqNum = seqNum;
    this.memo = memoOf(request.memo);
    this.source = unmuxed(request.source);
    this.payer = request.feeBump ? unmuxed(request.feeBump.source) : this.source;
    this.soroban = request.operations.some((operation) => operation.effect);
    this.resourceFee = this.soroban ? (request.resourceFee ?? DEFAULT_RESOURCE_FEE) : 0n;
  }

  get successful(): boolean {
    return this.code === 'txSuccess';
  }

  chargeFee(state: LedgerState, baseFee: number): void {
    const { fee, feeBump, operations } = this.request;
    const innerCost = this.resourceFee + BigInt(baseFee * operations.length);
    const cost = feeBump ? innerCost + BigInt(baseFee) : innerCost;
    const inner = fee === undefined ? innerCost : BigInt(fee);
    this.bids = { inner, outer: feeBump ? (feeBump.fee ?? cost) : inner };
    this.innerCharged = min(inner, innerCost);
    this.charged = min(min(this.bids.outer, cost), state.get(keys.account(this.payer))!.balance);
    this.changes.fee = this.#payFee(state, this.charged);
  }

  apply(state: LedgerState, rules: Rules): void {
    this.changes.before = state.track(() => {
      // Core loads the fee source to look for a one-time signer, which shows as a change.
      if (this.request.feeBump && state.get(keys.account(this.payer))) state.edit(keys.account(this.payer));
      const account = state.get(keys.account(this.source));
      if (!account) this.code = 'txNoAccount';
      else if (account.seqNum + 1n !== this.seqNum) this.code = 'txBadSeq';
      else bumpSequence({ state, source: this.source }, this.seqNum);
    });
    if (this.successful) this.code = this.request.failWith ?? this.#boundsCode(state);
    if (this.successful) this.#applyOperations(state, rules);
    if (state.header.ledgerVersion < 23) this.changes.after = this.#refund(state);
  }

  refundAfterAll(state: LedgerState): void {
    if (state.header.ledgerVersion >= 23) this.changes.afterAll = this.#refund(state);
  }

  #boundsCode({ header }: LedgerState): Code {
    const { timeBounds: time, ledgerBounds: ledgers } = this.request.preconditions ?? {};
    if (header.closeTime < (time?.minTime ?? 0n) || header.ledgerSeq < (ledgers?.minLedger ?? 0))
      return 'txTooEarly';
    if (time?.maxTime && header.closeTime > time.maxTime) return 'txTooLate';
    return ledgers?.maxLedger && header.ledgerSeq >= ledgers.maxLedger ? 'txTooLate' : 'txSuccess';
  }

  /** Operations after a failed one still run and report their results; then all are rolled back. */
  #applyOperations(state: LedgerState, { network, classicEvents }: Rules): void {
    const { memo, trace, seqNum } = this;
    const sponsors = new Map<Address, Address>();
    state.begin();
    this.operations = this.request.operations.map((operation, opNum) => {
      const source = operation.sourceAccount ? unmuxed(operation.sourceAccount) : this.source;
      const operationId = { sourceAccount: this.source, seqNum, opNum };
      return applyOperation(
        { network, classicEvents, state, source, memo, operationId, sponsors, trace, events: [] },
        operation,
      );
    });
    if (this.operations.some(({ changes }) => !changes)) this.code = 'txFailed';
    else if (sponsors.size > 0) this.code = 'txBadSponsorship';
    if (this.successful) state.commit();
    else state.rollback();
  }

  #refund(state: LedgerState): Change[] {
    if (!this.soroban || !state.get(keys.account(this.payer))) return [];
    this.refunded = min(this.request.refund ?? (this.resourceFee * 2n) / 5n, this.charged);
    return this.refunded > 0n ? this.#payFee(state, -this.refunded) : [];
  }

  #payFee(state: LedgerState, amount: bigint): Change[] {
    return state.track(() => {
      state.edit(keys.account(this.payer)).balance -= amount;
      state.header.feePool += amount;
    });
  }
}
