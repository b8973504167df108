// Protocol 30's additions, which the SDK's schemas lack. An arm that the SDK has gained is left alone.
// With these, every arm, member and limit of the types that Sextant reads equals stellar-xdr 30.0.0's.
import { definitionOf, type Model, named, type Type } from './model.ts';

const UINT64: Type = { kind: 'uint64' };
const TYPE_NAME: Type = { kind: 'string', maxLength: 1024 };
const NAMED_BY_TYPE = [
  'ScSpecTypeUdt',
  'ScSpecUdtStructV0',
  'ScSpecUdtUnionV0',
  'ScSpecUdtEnumV0',
  'ScSpecUdtErrorEnumV0',
  'ScSpecEventV0',
];

export function applyOverlay(model: Model): void {
  function addArm(
    union: string,
    discriminant: number,
    label: string,
    struct: string,
    fields: [string, Type][],
  ): void {
    const { arms, switchName } = definitionOf(model, union, 'union');
    if (arms.some((arm) => arm.discriminant === discriminant)) return;
    model.set(struct, { kind: 'struct', fields });
    arms.push({ label, discriminant, type: named(struct) });
    definitionOf(model, switchName, 'enum').members.push([discriminant, label]);
  }

  // CAP-88: arms 1 and 2 again, preceded by the close time in milliseconds.
  addArm('StellarValueExt', 3, 'stellarValueSignedMs', 'StellarValueSignedMs', [
    ['closeTimeMs', UINT64],
    ['lcValueSignature', named('LedgerCloseValueSignature')],
  ]);
  addArm('StellarValueExt', 4, 'stellarValueEmptyTxSetMs', 'StellarValueProposedValueMs', [
    ['closeTimeMs', UINT64],
    ...definitionOf(model, 'StellarValueProposedValue', 'struct').fields,
  ]);
  // CAP-84
  addArm('ScAddress', 5, 'scAddressTypeMuxedContract', 'MuxedContract', [
    ['id', UINT64],
    ['contractId', named('ContractId')],
  ]);
  // A name in a spec may be a whole Rust path.
  for (const struct of NAMED_BY_TYPE)
    definitionOf(model, struct, 'struct').fields.find(([field]) => field === 'name')![1] = TYPE_NAME;
}
