import type { BalanceChangeJson, HostFunction } from '../../../normalize/rows/operation-details.ts';
import type { Operation } from '../../../normalize/transaction.ts';
import { fromBody, operationIn } from '../../../resolvers/related-rows.ts';
import { muxedId, unmuxed } from '../../../stellar/address.ts';
import { builder } from '../../builder.ts';
import { enumType } from '../../enums.ts';
import { Asset } from '../../handles.ts';
import { ScVal, type ScValue } from '../../values.ts';
import type { OperationKinds } from './kind.ts';

const HostFunctionType = enumType<HostFunction>('HostFunctionType', 'What a Soroban operation does.', {
  INVOKE_CONTRACT: "Calls a contract's function.",
  CREATE_CONTRACT: 'Deploys a contract.',
  UPLOAD_CONTRACT_WASM: 'Uploads code.',
  CREATE_CONTRACT_V2: 'Deploys a contract, with arguments for its constructor.',
});

const AssetBalanceChange = builder.objectRef<BalanceChangeJson>('AssetBalanceChange').implement({
  description: 'A movement of a classic asset through its contract.',
  fields: (t) => ({
    type: t.exposeString('type', { description: '`transfer`, `mint`, `burn` or `clawback`.' }),
    asset: t.expose('asset', { type: Asset, description: 'The asset.' }),
    amount: t.expose('amount', { type: 'Amount', description: 'How much of it.' }),
    from: t.expose('from', { type: 'Address', nullable: true, description: 'The sender; null for a mint.' }),
    to: t.field({
      type: 'Address',
      nullable: true,
      description: 'The receiver; null for a burn or a clawback.',
      resolve: ({ to }) => to && unmuxed(to),
    }),
    destinationMuxedId: t.field({
      type: 'BigInt',
      nullable: true,
      description: "The receiver's muxed id; null unless muxed.",
      resolve: ({ to }) => (to ? muxedId(to) : null),
    }),
  }),
});

function parametersOf({ body }: Operation): ScValue[] | null {
  if (body.type !== 'invokeHostFunction') return null;
  const { type, value } = body.value.hostFunction;
  if (type === 'hostFunctionTypeCreateContractV2') return value.constructorArgs;
  if (type !== 'hostFunctionTypeInvokeContract') return null;
  return [
    { type: 'scvAddress', value: value.contractAddress },
    { type: 'scvSymbol', value: value.functionName },
    ...value.args,
  ];
}

export const contractOperations: OperationKinds<
  'INVOKE_HOST_FUNCTION' | 'EXTEND_FOOTPRINT_TTL' | 'RESTORE_FOOTPRINT'
> = {
  INVOKE_HOST_FUNCTION: {
    description: 'Calls or deploys a contract, or uploads code.',
    fields: (t) => ({
      function: t.field({
        type: HostFunctionType,
        description: 'Which of these it does.',
        resolve: ({ details }) => details.function,
      }),
      parameters: t.field({
        type: [ScVal],
        nullable: true,
        description:
          "For a call: the contract, the function's name, then the arguments. For CREATE_CONTRACT_V2, the constructor's. Else null.",
        resolve: (row, _, { session }) =>
          fromBody(session, row, (body) => parametersOf(operationIn(body, row.id))),
      }),
      address: t.field({
        type: 'Address',
        nullable: true,
        description: 'The deployer; null unless it deploys from an address.',
        resolve: ({ details }) => details.address,
      }),
      salt: t.field({
        type: 'BigInt',
        nullable: true,
        description: "The deployer's salt; null unless it deploys from an address.",
        resolve: ({ details }) => details.salt,
      }),
      assetBalanceChanges: t.field({
        type: [AssetBalanceChange],
        description: 'Its movements of classic assets. `transfers` has those of all tokens.',
        resolve: ({ details }) => details.assetBalanceChanges ?? [],
      }),
    }),
  },
  EXTEND_FOOTPRINT_TTL: {
    description: 'Pays for contract entries to live longer.',
    fields: (t) => ({
      extendTo: t.field({
        type: 'BigInt',
        description: 'How many ledgers from this one they must live.',
        resolve: ({ details }) => details.extendTo,
      }),
    }),
  },
  RESTORE_FOOTPRINT: { description: 'Brings archived contract entries back.' },
};
