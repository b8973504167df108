import type { TokenEvent } from '../../../normalize/token-event.ts';
import { muxedId, unmuxed } from '../../../stellar/address.ts';
import type * as xdr from '../../../stellar/xdr.ts';
import { enumType, field, objectType, optional } from '../../fields.ts';
import { Asset } from '../../handles.ts';
import { ScVal, type ScValue } from '../../values.ts';
import type { OperationKinds, OperationOf } from './kind.ts';

type Invocation = OperationOf<'invokeHostFunction'>;

const HostFunctionType = enumType<xdr.HostFunctionType>(
  'HostFunctionType',
  'What a Soroban operation does.',
  {
    hostFunctionTypeInvokeContract: "Calls a contract's function.",
    hostFunctionTypeCreateContract: 'Deploys a contract.',
    hostFunctionTypeUploadContractWasm: 'Uploads code.',
    hostFunctionTypeCreateContractV2: 'Deploys a contract, with arguments for its constructor.',
  },
  (type) => type.slice('hostFunctionType'.length),
);

const AssetBalanceChange = objectType<TokenEvent>(
  'AssetBalanceChange',
  'A movement of a classic asset through its contract.',
  {
    type: field('String', '`transfer`, `mint`, `burn` or `clawback`.', ({ kind }) => kind),
    asset: field(Asset, 'The asset.', ({ asset }) => asset!),
    amount: field('Amount', 'How much of it.', ({ units }) => units),
    from: optional('Address', 'The sender; null for a mint.', ({ from }) => from),
    to: optional('Address', 'The receiver; null for a burn or a clawback.', ({ to }) => to && unmuxed(to)),
    destinationMuxedId: optional('BigInt', "The receiver's muxed id; null unless muxed.", ({ to }) =>
      to ? muxedId(to) : null,
    ),
  },
);

function parametersOf({ body }: Invocation): ScValue[] | null {
  const { type, value } = body.value.hostFunction;
  if (type === 'hostFunctionTypeCreateContractV2') return value.constructorArgs;
  if (type !== 'hostFunctionTypeInvokeContract') return null;
  return [
    { type: 'scvAddress', value: value.contractAddress },
    { type: 'scvSymbol', value: value.functionName },
    ...value.args,
  ];
}

function deployerOf({ body }: Invocation): xdr.ContractIdPreimageFromAddress | null {
  const { value } = body.value.hostFunction;
  const preimage = 'contractIdPreimage' in value ? value.contractIdPreimage : null;
  return preimage?.type === 'contractIdPreimageFromAddress' ? preimage.value : null;
}

export const contractOperations: OperationKinds<
  'invokeHostFunction' | 'extendFootprintTtl' | 'restoreFootprint'
> = {
  invokeHostFunction: {
    description: 'Calls or deploys a contract, or uploads code.',
    fields: {
      function: field(
        HostFunctionType,
        'Which of these it does.',
        ({ body }) => body.value.hostFunction.type,
      ),
      parameters: optional(
        [ScVal],
        "For a call: the contract, the function's name, then the arguments. For CREATE_CONTRACT_V2, the constructor's. Else null.",
        parametersOf,
      ),
      address: optional(
        'Address',
        'The deployer; null unless it deploys from an address.',
        (operation) => deployerOf(operation)?.address,
      ),
      salt: optional(
        'BigInt',
        "The deployer's salt; null unless it deploys from an address.",
        (operation) => {
          const deployer = deployerOf(operation);
          return deployer && BigInt(`0x${deployer.salt}`);
        },
      ),
      assetBalanceChanges: field(
        [AssetBalanceChange],
        'Its movements of classic assets. `transfers` has those of all tokens.',
        ({ tokenEvents }) => tokenEvents.filter(({ asset }) => asset !== null),
      ),
    },
  },
  extendFootprintTtl: {
    description: 'Pays for contract entries to live longer.',
    fields: {
      extendTo: field(
        'BigInt',
        'How many ledgers from this one they must live.',
        ({ body }) => body.value.extendTo,
      ),
    },
  },
  restoreFootprint: { description: 'Brings archived contract entries back.', fields: {} },
};
