import type { FieldMap } from '@pothos/core';
import type { OperationType } from '../../../models/generated/client.ts';
import type { OperationRow, OperationRowOf } from '../../../normalize/rows/operation-row.ts';
import type { ObjectFields } from '../../builder.ts';
import { Asset, muxedAccountFields } from '../../handles.ts';
import type { Variant } from '../../variants.ts';

export type OperationKinds<Types extends OperationType = OperationType> = {
  [Type in Types]: Variant<OperationRowOf<Type>>;
};

/** The operation's source, under the name that Horizon gives it for this kind. */
export function sourceAs<Row extends OperationRow>(
  t: ObjectFields<Row>,
  name: string,
  description: string,
): FieldMap {
  return muxedAccountFields(t, name, description, (row) => row.sourceMuxed ?? row.sourceAccount);
}

export function destinationAs<Row extends OperationRow>(
  t: ObjectFields<Row>,
  name: string,
  description: string,
): FieldMap {
  return muxedAccountFields(t, name, description, (row) => row.destinationMuxed ?? row.destination);
}

export function assetField<Row extends OperationRow>(
  t: ObjectFields<Row>,
  description = 'The asset.',
): FieldMap {
  return { asset: t.field({ type: Asset, nullable: true, description, resolve: ({ asset }) => asset }) };
}

export function amountField<Row extends OperationRow>(
  t: ObjectFields<Row>,
  description = 'How much of it.',
): FieldMap {
  return { amount: t.field({ type: 'Amount', description, resolve: ({ amount }) => amount! }) };
}
