// Protocol 30's additions, which the SDK's schemas lack. An arm that the SDK has gained is left alone.
import { definitionOf, type Model, named, type Type } from './model.ts';

const UINT64: Type = { kind: 'uint64' };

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
}
