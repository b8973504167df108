import type { Operation, OperationType } from '../../../normalize/transaction.ts';
import type * as xdr from '../../../stellar/xdr.ts';
import type { Fields } from '../../fields.ts';
import { muxedAccountFields } from '../../handles.ts';
import type { Variant } from '../../variants.ts';

export type OperationOf<Type extends OperationType> = Operation & {
  body: Extract<xdr.OperationBody, { type: Type }>;
};

export type OperationKinds<Types extends OperationType = OperationType> = {
  [Type in Types]: Variant<OperationOf<Type>>;
};

/** The operation's source, under the name that Horizon gives it for this kind. */
export function sourceAs(name: string, description: string): Fields<Operation> {
  return muxedAccountFields(name, description, ({ source }: Operation) => source);
}
