import type { BalanceChangeJson, OperationDetails } from '../../../normalize/rows/operation-details.ts';
import type { Operation } from '../../../normalize/transaction.ts';
import { muxedId, unmuxed } from '../../../stellar/address.ts';
import * as xdr from '../../../stellar/xdr.ts';
import { assetFields, type Fields } from './values.ts';

/** Horizon prints Go's name for a value's arm, which otherwise is its type without `scv`. */
const ARMS: Partial<Record<xdr.ScValType, string>> = {
  scvBool: 'B',
  scvVoid: '',
  scvString: 'Str',
  scvSymbol: 'Sym',
  scvContractInstance: 'Instance',
  scvLedgerKeyContractInstance: '',
  scvLedgerKeyNonce: 'NonceKey',
};

function parameter(argument: xdr.Encoded<xdr.ScVal>): object {
  const { type } = argument.value;
  return { value: argument.toString(), type: ARMS[type] ?? type.slice('scv'.length) };
}

function argumentsOf({ type, value }: xdr.HostFunction): xdr.Encoded<xdr.ScVal>[] | null {
  if (type === 'hostFunctionTypeCreateContractV2') return value.constructorArgs;
  if (type !== 'hostFunctionTypeInvokeContract') return null;
  return [
    xdr.Encoded.of(xdr.ScVal, { type: 'scvAddress', value: value.contractAddress }),
    xdr.Encoded.of(xdr.ScVal, { type: 'scvSymbol', value: value.functionName }),
    ...value.args,
  ];
}

function balanceChange({ asset, type, from, to, amount }: BalanceChangeJson): object {
  return {
    ...assetFields(asset),
    type,
    from: from ?? undefined,
    to: to ? unmuxed(to) : undefined,
    amount,
    destination_muxed_id: to ? muxedId(to)?.toString() : undefined,
  };
}

export function invocationFields(
  details: OperationDetails['INVOKE_HOST_FUNCTION'],
  { body }: Operation,
): Fields {
  const { hostFunction } = body.value as xdr.InvokeHostFunctionOp;
  return {
    function: `HostFunctionTypeH${hostFunction.type.slice(1)}`,
    parameters: argumentsOf(hostFunction)?.map(parameter) ?? null,
    address: details.address ?? '',
    salt: details.salt ?? '',
    asset_balance_changes: details.assetBalanceChanges?.map(balanceChange) ?? null,
  };
}
