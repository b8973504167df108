// A contract that keeps USDC for its depositors.
import type { Address } from '../../stellar/address.ts';
import type { ScVal } from '../../stellar/xdr.ts';
import { sc } from '../ledger/sc.ts';
import type { AssetContract } from '../soroban/asset-contract.ts';
import type { Call } from '../soroban/host.ts';
import { tokenCall } from '../soroban/token.ts';
import { buildWasm, spec } from '../soroban/wasm.ts';

const NOT_ENOUGH_SAVED = 1;
const CHANGE = { topics: { owner: 'Address' }, data: { amount: 'I128', saved: 'I128' } } as const;

export const VAULT_WASM = buildWasm({
  meta: { name: 'Savings vault' },
  spec: [
    spec.function('deposit', { owner: 'Address', amount: 'I128' }, 'I128'),
    spec.function('withdraw', { owner: 'Address', amount: 'I128' }, 'I128'),
    spec.errors('VaultError', { NotEnoughSaved: NOT_ENOUGH_SAVED }),
    spec.event('Deposit', { prefix: ['deposit'], ...CHANGE }),
    spec.event('Withdraw', { prefix: ['withdraw'], ...CHANGE }),
  ],
});

export function vaultCall(
  vault: Address,
  usdc: AssetContract,
  name: 'deposit' | 'withdraw',
  owner: Address,
  amount: bigint,
): Call {
  return tokenCall(vault, name, [owner], amount, (env): ScVal => {
    env.requireAuth(owner);
    const key = sc.variant('Saved', sc.address(owner));
    const saved =
      ((env.get(key)?.value as bigint | undefined) ?? 0n) + (name === 'deposit' ? amount : -amount);
    if (saved < 0n) env.fail(NOT_ENOUGH_SAVED);
    env.call(name === 'deposit' ? usdc.transfer(owner, vault, amount) : usdc.transfer(vault, owner, amount));
    env.put(key, sc.i128(saved));
    env.emit(
      [sc.symbol(name), sc.address(owner)],
      sc.struct({ amount: sc.i128(amount), saved: sc.i128(saved) }),
    );
    return sc.i128(saved);
  });
}
