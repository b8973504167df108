import type { ContractCode, ContractData, Ttl } from '../../models/generated/client.ts';
import { keyOfEntry } from '../../normalize/entry-change.ts';
import { classicAsset, tokenBalance } from '../../soroban/tokens.ts';
import { sha256 } from '../../stellar/network.ts';
import * as xdr from '../../stellar/xdr.ts';
import { bigint, boolean, bytea, integer, numeric, text } from '../column-types.ts';
import { CopyTable } from '../copy-table.ts';
import { sortKey } from './sort-key.ts';
import { byteaText, stateTable, type Written } from './table.ts';

const contractData = stateTable({
  copy: new CopyTable<Written<ContractData>>('contract_data', {
    lastModified: integer,
    temporary: boolean,
    archived: boolean,
    contract: text,
    sortKey: bytea,
    keyHash: bytea,
    entry: bytea,
    wasmHash: bytea,
    asset: text,
    holder: text,
    units: numeric,
  }),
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
    rows.add({
      contract,
      temporary,
      sortKey: sortKey(key.bytes),
      keyHash: sha256(keyOfEntry(entry).bytes),
      entry: xdr.encode(xdr.ContractDataEntry, data),
      wasmHash: executable?.type === 'contractExecutableWasm' ? Buffer.from(executable.value, 'hex') : null,
      asset: instance && classicAsset(network, contract, instance),
      holder: balance && balance.holder,
      units: balance && balance.units,
      archived,
      lastModified,
    });
  },
  holdings: `
    SELECT coalesce(asset, contract), CASE WHEN asset IS NULL THEN 'contractBalances' ELSE 'deployed' END,
      coalesce(units, 0)
    FROM rows WHERE holder IS NOT NULL OR asset <> 'native'`,
});

const contractCode = stateTable({
  copy: new CopyTable<Written<ContractCode>>('contract_code', {
    lastModified: integer,
    archived: boolean,
    hash: bytea,
    keyHash: bytea,
    code: bytea,
  }),
  entryType: 'contractCode',
  keyColumns: { hash: 'bytea' },
  keyOf: ({ hash }) => [byteaText(hash)],
  write(rows, { hash, code }, { entry, lastModified, archived }) {
    rows.add({
      hash: Buffer.from(hash, 'hex'),
      keyHash: sha256(keyOfEntry(entry).bytes),
      code,
      archived,
      lastModified,
    });
  },
});

const ttls = stateTable({
  copy: new CopyTable<Written<Ttl>>('ttls', { liveUntil: bigint, keyHash: bytea }),
  entryType: 'ttl',
  keyColumns: { key_hash: 'bytea' },
  keyOf: ({ keyHash }) => [byteaText(keyHash)],
  write(rows, { keyHash, liveUntilLedgerSeq }) {
    rows.add({ keyHash: Buffer.from(keyHash, 'hex'), liveUntil: BigInt(liveUntilLedgerSeq) });
  },
});

export const CONTRACT_TABLES = [contractData, contractCode, ttls];
