import { Asset, Networks } from '@stellar/stellar-sdk';
import { expect, it } from 'vitest';
import { balanceHolder, classicAsset, tokenBalance, tokenMetadata } from '../../src/soroban/tokens.ts';
import { Network } from '../../src/stellar/network.ts';
import { strkeyBytes } from '../../src/stellar/strkey.ts';
import type * as xdr from '../../src/stellar/xdr.ts';
import { address, ALICE, bool, bytes, i128, record, str, sym, TOKEN, u32, vec } from './values.ts';

const WASM: xdr.ContractExecutable = { type: 'contractExecutableWasm', value: '00'.repeat(32) };
const instance = (...pairs: [xdr.ScVal, xdr.ScVal][]): xdr.ScContractInstance => ({
  executable: { type: 'contractExecutableStellarAsset' },
  storage: pairs.map(([key, val]) => ({ key, val })),
});
const tag = (name: string) => vec(sym(name));
const names = { name: str('Gold'), symbol: str('AU') };
const gold = (decimals: number | null) => ({ name: 'Gold', symbol: 'AU', decimals });

it.each([
  ['soroban-token-sdk', instance([sym('METADATA'), record({ decimal: u32(6), ...names })]), gold(6)],
  ['OpenZeppelin', instance([tag('Meta'), record({ decimals: u32(0), ...names })]), gold(0)],
  [
    'separate keys',
    instance([tag('Decimals'), u32(18)], [tag('Name'), names.name], [tag('Symbol'), names.symbol]),
    gold(18),
  ],
  ['a collectible', instance([tag('Metadata'), record({ base_uri: str(''), ...names })]), gold(null)],
  ['absurd decimals', instance([sym('METADATA'), record({ decimal: u32(4e9), ...names })]), gold(null)],
  [
    'two layouts that disagree',
    instance(
      [sym('METADATA'), record({ decimal: u32(7), ...names })],
      [tag('Meta'), record({ decimals: u32(6), ...names })],
    ),
    gold(null),
  ],
  ['an oracle', instance([sym('decimals'), u32(14)], [sym('name'), str('Prices')]), null],
  ['no storage', { executable: WASM, storage: null }, null],
])('reads the metadata of %s', (_, stored, expected) => {
  expect(tokenMetadata(stored)).toEqual(expected);
});

it("gives a SAC's asset only under the id derived from it", () => {
  const network = new Network(Networks.PUBLIC);
  const credit = (kind: string, code: string) =>
    vec(sym(kind), record({ asset_code: str(code), issuer: bytes(strkeyBytes(ALICE)) }));
  for (const [asset, info] of [
    [Asset.native(), tag('Native')],
    [new Asset('USD', ALICE), credit('AlphaNum4', 'USD\0')],
    [new Asset('EURMTL', ALICE), credit('AlphaNum12', 'EURMTL\0\0\0\0\0\0')],
  ] as const) {
    const [id, stored] = [asset.contractId(Networks.PUBLIC), instance([tag('AssetInfo'), info])];
    expect(classicAsset(network, id, stored)).toBe(asset.toString());
    expect(classicAsset(network, TOKEN, stored)).toBeNull();
    expect(classicAsset(new Network(Networks.TESTNET), id, stored)).toBeNull();
    expect(classicAsset(network, id, { ...stored, executable: WASM })).toBeNull();
  }
});

it('recognises balances, and nothing that only resembles one', () => {
  const key = vec(sym('Balance'), address(TOKEN));
  const units = 2n ** 127n - 1n;
  expect(balanceHolder(key)).toBe(TOKEN);
  expect(tokenBalance(key, i128(units))).toEqual({ holder: TOKEN, units, authorized: null, clawback: null });
  expect(
    tokenBalance(key, record({ amount: i128(5n), authorized: bool(false), clawback: bool(true) })),
  ).toEqual({
    holder: TOKEN,
    units: 5n,
    authorized: false,
    clawback: true,
  });
  expect(tokenBalance(key, u32(1))).toBeNull();
  expect(tokenBalance(key, record({ amount: i128(5n) }))).toBeNull();
  expect(tokenBalance(vec(sym('Balance'), address(TOKEN), address(ALICE)), i128(5n))).toBeNull();
  expect(tokenBalance(vec(sym('Debt'), address(TOKEN)), i128(5n))).toBeNull();
});
