// What became of a submitted transaction, judged by the index alone.
import { changesOfType } from '../../normalize/entry-change.ts';
import type { Transaction } from '../../normalize/transaction.ts';
import { type Address, unmuxed } from '../../stellar/address.ts';
import type { Network } from '../../stellar/network.ts';
import * as xdr from '../../stellar/xdr.ts';
import { latestLedger } from '../../store/head.ts';
import { holding } from '../../store/ranges.ts';
import { transactions } from '../../subjects/transactions.ts';
import { currentHead, heldFor } from '../availability.ts';
import { loadLedger } from '../ledgers.ts';
import { openBody } from '../related-rows.ts';
import { scan } from '../scan.ts';
import type { Session } from '../session.ts';
import { accountEntryOf, findAccount } from '../state/accounts.ts';
import { findTransaction } from '../transactions.ts';
import { innerEnvelope } from './user-input.ts';

export type OutcomeStatus = 'PENDING' | 'SUCCESSFUL' | 'FAILED' | 'EXPIRED' | 'UNKNOWN';
export type Expiry = 'TIME_BOUNDS' | 'LEDGER_BOUNDS' | 'SEQUENCE_USED';

export interface Outcome {
  hash: string;
  status: OutcomeStatus;
  transaction: Transaction | null;
  expiry: Expiry | null;
}

/** A transaction to look out for. With only a hash, nothing tells when to stop. */
export interface Expected {
  hash: string;
  validity: Validity | null;
}

interface Validity {
  /** Anyone can wrap a transaction in a fee bump, so it is looked up by this. */
  innerHash: string;
  source: Address;
  sequence: bigint;
  timeBounds: xdr.TimeBounds | null;
  ledgerBounds: xdr.LedgerBounds | null;
  /** No ledger before this one can hold it. */
  earliest: number;
}

/** What the index holds at one moment. */
interface View {
  last: number;
  /** From this ledger to `last`, it has every transaction of the source. */
  heldFrom: number;
  stateIsWhole: boolean;
}

/** The first ledger with any transaction. */
const FIRST_LEDGER = 2;
/** How many of the source's transactions are searched for its sequence number: at first, and in each later step. */
const SEARCHED = { first: 50, later: 1000 };

/** `queuedAt` is RPC's latest ledger when it accepted the transaction, which was then not applied yet. */
export function expectedFrom(
  network: Network,
  envelope: xdr.Encoded<xdr.TransactionEnvelope>,
  queuedAt = 0,
): Expected {
  const inner = innerEnvelope(envelope.value);
  const { tx } = inner.value;
  const bounds = 'timeBounds' in tx ? { ...tx, ledgerBounds: null } : boundsOf(tx.cond);
  return {
    hash: network.transactionHash(envelope),
    validity: {
      innerHash: network.transactionHash(xdr.Encoded.of(xdr.TransactionEnvelope, inner)),
      source: unmuxed(tx.sourceAccount),
      sequence: tx.seqNum,
      timeBounds: bounds.timeBounds,
      ledgerBounds: bounds.ledgerBounds,
      earliest: Math.max(FIRST_LEDGER, queuedAt + 1, bounds.ledgerBounds?.minLedger ?? 0),
    },
  };
}

function boundsOf({ type, value }: xdr.Preconditions): Pick<Validity, 'timeBounds' | 'ledgerBounds'> {
  return type === 'precondV2' ? value : { timeBounds: value ?? null, ledgerBounds: null };
}

/** Judges one transaction again and again, each time reading only the ledgers that are new. */
export class OutcomeReader {
  readonly #session: Session;
  readonly #expected: Expected;
  #earliest: number;
  #searchedThrough = 0;
  #sequenceUsed = false;

  constructor(session: Session, expected: Expected) {
    this.#session = session;
    this.#expected = expected;
    this.#earliest = expected.validity?.earliest ?? FIRST_LEDGER;
  }

  /** The look-up comes last, so that a ledger committed meanwhile cannot make an applied transaction seem expired. */
  async read(): Promise<Outcome> {
    const { hash, validity } = this.#expected;
    const view = validity && (await this.#view(validity));
    const expiry = view && (await this.#expiry(validity, view));
    const transaction = await findTransaction(this.#session, validity?.innerHash ?? hash);
    if (transaction)
      return { hash, status: transaction.successful ? 'SUCCESSFUL' : 'FAILED', transaction, expiry: null };
    if (!expiry) return { hash, status: 'PENDING', transaction, expiry };
    // Whoever is told EXPIRED may pay again, so that takes every ledger in which it could have been applied.
    return {
      hash,
      status: (await this.#wouldHold(validity!, view!)) ? 'EXPIRED' : 'UNKNOWN',
      transaction,
      expiry,
    };
  }

  /** Null for an empty index. */
  async #view({ source }: Validity): Promise<View | null> {
    const { network } = this.#session;
    const head = await currentHead(this.#session);
    const last = latestLedger(head);
    if (last === null) return null;
    const held = heldFor(head, transactions, transactions.select({ addresses: [source] }, network), network);
    return {
      last,
      heldFrom: holding(held, last)?.first ?? last + 1,
      stateIsWhole: head.stateScope === 'all' && head.stateCoverage === 'COMPLETE',
    };
  }

  async #expiry(validity: Validity, view: View): Promise<Expiry | null> {
    const [latest] = await Promise.all([
      loadLedger(this.#session, view.last),
      view.stateIsWhole ? this.#readSequence(validity, view) : null,
      this.#searchSequence(validity, view),
    ]);
    const [maxTime, maxLedger] = [validity.timeBounds?.maxTime, validity.ledgerBounds?.maxLedger];
    if (this.#sequenceUsed) return 'SEQUENCE_USED';
    // Zero sets no bound. Two ledgers can close in one second, and `maxLedger` itself is too late.
    if (maxTime && latest && latest.closedAt > maxTime) return 'TIME_BOUNDS';
    return maxLedger && view.last + 1 >= maxLedger ? 'LEDGER_BOUNDS' : null;
  }

  async #readSequence({ source, sequence }: Validity, { last }: View): Promise<void> {
    const { state, asOf } = await findAccount(this.#session, source);
    // State that has moved on since may show the work of a ledger that the view knows nothing of.
    if (state && asOf.ledger === last) this.#saw(accountEntryOf(state).seqNum >= sequence, last + 1);
  }

  /** Sequence numbers only grow, so where one was still free, nothing earlier can have been this transaction. */
  #saw(used: boolean, ledger: number): void {
    if (used) this.#sequenceUsed = true;
    else this.#earliest = Math.max(this.#earliest, ledger);
  }

  /** The source's entry is in the meta of its own transactions, so this needs no state. */
  async #searchSequence({ source, sequence }: Validity, { heldFrom, last }: View): Promise<void> {
    const fromLedger = Math.max(heldFrom, this.#searchedThrough + 1);
    const filter = { addresses: [source], outcome: 'ANY', fromLedger, toLedger: last } as const;
    const limit = this.#searchedThrough === 0 ? SEARCHED.first : SEARCHED.later;
    const selection = transactions.select(filter, this.#session.network);
    const window = { above: null, below: null, descending: true, limit };
    const rows = await scan(this.#session, transactions, selection, window);
    const bodies = await Promise.all(rows.map(async (row) => openBody(this.#session, row)));
    for (const { ledger, feeChanges, changesBefore, operations } of bodies) {
      const changes = [...feeChanges, ...changesBefore, ...operations.flatMap(({ changes }) => changes)];
      for (const { before, after } of changesOfType(changes, 'account')) {
        for (const account of [before, after]) {
          if (account?.accountId === source) this.#saw(account.seqNum >= sequence, ledger.sequence);
        }
      }
    }
    this.#searchedThrough = last;
  }

  async #wouldHold({ timeBounds }: Validity, { heldFrom }: View): Promise<boolean> {
    if (heldFrom <= this.#earliest) return true;
    const oldest = await loadLedger(this.#session, heldFrom);
    return oldest !== null && oldest.closedAt < (timeBounds?.minTime ?? 0n);
  }
}
