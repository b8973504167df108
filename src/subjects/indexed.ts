import { balanceChanges } from './balance-changes.ts';
import { calls } from './calls.ts';
import { deployments } from './deployments.ts';
import { effects } from './effects.ts';
import { events } from './events.ts';
import { invocations } from './invocations.ts';
import { ledgers } from './ledgers.ts';
import { nftTransfers } from './nft-transfers.ts';
import { offerChanges } from './offer-changes.ts';
import { operations } from './operations.ts';
import { storageChanges } from './storage-changes.ts';
import type { AnySubject } from './subject.ts';
import { trades } from './trades.ts';
import { transactions } from './transactions.ts';
import { transfers } from './transfers.ts';

/** Every subject that ingestion writes postings for. */
export const INDEXED_SUBJECTS: readonly AnySubject[] = [
  ledgers,
  transactions,
  operations,
  effects,
  trades,
  events,
  transfers,
  nftTransfers,
  balanceChanges,
  offerChanges,
  storageChanges,
  invocations,
  calls,
  deployments,
];
