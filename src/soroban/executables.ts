// Where the ledger keeps a contract's code: its instance names a Wasm, or another contract's tag that does (CAP-85).
import type { Address } from '../stellar/address.ts';
import { sha256 } from '../stellar/network.ts';
import * as xdr from '../stellar/xdr.ts';

export type Executable = xdr.ContractExecutable;

function dataKey(
  contract: Address,
  key: xdr.ScVal,
  durability: xdr.ContractDataDurability = 'persistent',
): xdr.LedgerKeyContractData {
  return { contract, key: xdr.Encoded.of(xdr.ScVal, key), durability };
}

export function instanceKey(contract: Address): xdr.LedgerKeyContractData {
  return dataKey(contract, { type: 'scvLedgerKeyContractInstance' });
}

export function tagKey({
  executableOwner,
  tag,
}: xdr.ContractExecutableExternalRef): xdr.LedgerKeyContractData {
  return dataKey(executableOwner, { type: 'scvExecutableTag', value: tag });
}

/** What TTL entries know an entry by, in hex. An entry has its key's fields, so either may be given. */
export function hashOfKey(key: xdr.LedgerKey): string {
  return sha256(xdr.encode(xdr.LedgerKey, key)).toString('hex');
}

export function hashOfDataKey(value: xdr.LedgerKeyContractData): string {
  return hashOfKey({ type: 'contractData', value });
}

/** The executable in an instance or under a tag; null for any other entry. An instance's storage is not decoded. */
export function executableIn({ key, val }: xdr.ContractDataEntry): Executable | null {
  const keyType = xdr.ScValType.read(key.reader());
  if (keyType === 'scvLedgerKeyContractInstance') {
    const reader = val.reader();
    return xdr.ScValType.read(reader) === 'scvContractInstance' ? xdr.ContractExecutable.read(reader) : null;
  }
  if (keyType !== 'scvExecutableTag') return null;
  const { type, value } = val.value;
  return type === 'scvBytes' && value.length === 32
    ? { type: 'contractExecutableWasm', value: value.toString('hex') }
    : null;
}

/** The hash of the Wasm, or of the key of the tag that is referred to. Equal executables have equal targets. */
export function targetOf({ type, value }: Executable): string | null {
  if (type === 'contractExecutableExternalRef') return hashOfDataKey(tagKey(value));
  return value ?? null;
}

export function instanceIn(entry: xdr.ContractDataEntry | null | undefined): xdr.ScContractInstance | null {
  const value = entry?.val.value;
  return value?.type === 'scvContractInstance' ? value.value : null;
}
