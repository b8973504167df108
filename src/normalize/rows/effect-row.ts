import { amountOf } from '../../models/decimal.ts';
import type { Effect as EffectModel, EffectType } from '../../models/generated/client.ts';
import { type Address, ifMuxed, unmuxed } from '../../stellar/address.ts';
import type { AssetId } from '../../stellar/asset.ts';
import type { EffectDetails } from './effect-details.ts';
import type { Operation } from '../transaction.ts';
import { closeTimeOf, DERIVED_FROM, type HistoryRow } from './row.ts';

export interface EffectRow extends EffectModel, HistoryRow {}

/** A row whose type is known, and so its details. */
export type EffectRowOf<Type extends EffectType> = {
  [Each in Type]: EffectRow & { type: Each; details: EffectDetails[Each] };
}[Type];

/** What the columns `asset` and `amount` say. */
export interface Concerning {
  asset: AssetId | null;
  amount?: bigint;
}

/** `account` is muxed where the operation says so. */
export type AddEffect = <Type extends EffectType>(
  type: Type,
  account: Address,
  details: EffectDetails[Type],
  concerning?: Concerning,
) => void;

/** Collects an operation's effects, which are numbered from 1 in the order that they are added. */
export function effectCollector(operation: Operation): { rows: EffectRow[]; add: AddEffect } {
  const { transaction } = operation;
  const rows: EffectRow[] = [];
  const add: AddEffect = (type, account, details, concerning) => {
    rows.push({
      operationId: operation.id,
      index: rows.length + 1,
      transactionId: transaction.id,
      ledgerSequence: transaction.ledger.sequence,
      closedAt: closeTimeOf(transaction),
      type,
      account: unmuxed(account),
      accountMuxed: ifMuxed(account),
      asset: concerning?.asset ?? null,
      amount: concerning?.amount === undefined ? null : amountOf(concerning.amount),
      details,
      [DERIVED_FROM]: transaction,
    });
  };
  return { rows, add };
}
