import { keyOfEntry } from '../../normalize/entry-change.ts';
import { classicAsset, tokenBalance } from '../../soroban/tokens.ts';
import { sha256 } from '../../stellar/network.ts';
import * as xdr from '../../stellar/xdr.ts';
import { sortKey } from './sort-key.ts';
import { byteaText, stateTable } from './table.ts';

const contractData = stateTable({
  name: 'contract_data',
  entryType: 'contractData',
  keyColumns: { contract: 'text', temporary: 'boolean', sort_key: 'bytea' },
  keyOf: ({ contract, durability, key }) => [
    contract,
    String(durability === 'temporary'),
    byteaText(sortKey(key.bytes)),
  ],
  write(rows, data, { entry, lastModified, archived, network }) {
    const { contract, key, val } = data;
    const temporary = data.durability === 'temporary';
    const keyType = temporary ? null : xdr.ScValType.read(key.reader());
    const instance =
      keyType === 'scvLedgerKeyContractInstance' && val.value.type === 'scvContractInstance'
        ? val.value.value
        : null;
    const balance = keyType === 'scvVec' ? tokenBalance(key.value, val.value) : null;
    const executable = instance?.executable;
    rows.row(11).integer(lastModified).boolean(temporary).boolean(archived).text(contract);
    rows.bytea(sortKey(key.bytes)).bytea(sha256(keyOfEntry(entry).bytes));
    rows.bytea(xdr.encode(xdr.ContractDataEntry, data));
    rows.bytea(executable?.type === 'contractExecutableWasm' ? Buffer.from(executable.value, 'hex') : null);
    rows.text(instance && classicAsset(network, contract, instance));
    rows.text(balance && balance.holder).bytea(balance && binaryNumeric(balance.units));
  },
  holdings: `
    SELECT coalesce(asset, contract), CASE WHEN asset IS NULL THEN 'contractBalances' ELSE 'deployed' END,
      coalesce(units, 0)
    FROM rows WHERE holder IS NOT NULL OR asset <> 'native'`,
});

const contractCode = stateTable({
  name: 'contract_code',
  entryType: 'contractCode',
  keyColumns: { hash: 'bytea' },
  keyOf: ({ hash }) => [byteaText(hash)],
  write(rows, { hash, code }, { entry, lastModified, archived }) {
    rows.row(5).integer(lastModified).boolean(archived).bytea(Buffer.from(hash, 'hex'));
    rows.bytea(sha256(keyOfEntry(entry).bytes)).bytea(code);
  },
});

const ttls = stateTable({
  name: 'ttls',
  entryType: 'ttl',
  keyColumns: { key_hash: 'bytea' },
  keyOf: ({ keyHash }) => [byteaText(keyHash)],
  write(rows, { keyHash, liveUntilLedgerSeq }) {
    rows.row(2).bigint(BigInt(liveUntilLedgerSeq)).bytea(Buffer.from(keyHash, 'hex'));
  },
});

/** An integer as PostgreSQL sends a `numeric`: digit count, weight, sign and scale, then digits in base 10,000. */
function binaryNumeric(value: bigint): Buffer {
  const digits: number[] = [];
  for (let rest = value < 0n ? -value : value; rest > 0n; rest /= 10_000n)
    digits.unshift(Number(rest % 10_000n));
  const words = [digits.length, Math.max(digits.length - 1, 0), value < 0n ? 0x4000 : 0, 0, ...digits];
  return Buffer.from(Uint16Array.from(words).buffer).swap16();
}

export const CONTRACT_TABLES = [contractData, contractCode, ttls];
