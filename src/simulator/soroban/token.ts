// A SEP-41 token, laid out in storage as the Soroban SDK's example token is.
import { type Address, unmuxed } from '../../stellar/address.ts';
import type { ScVal } from '../../stellar/xdr.ts';
import { transferData } from '../ledger/events.ts';
import { sc } from '../ledger/sc.ts';
import type { Call, Deployment, Env } from './host.ts';
import { buildWasm, spec } from './wasm.ts';

export interface TokenMetadata {
  name: string;
  symbol: string;
  decimals: number;
}

const INSUFFICIENT_BALANCE = 1;
const ADMIN = sc.variant('Admin');

export const TOKEN_WASM = buildWasm({
  meta: { sep: '41' },
  spec: [
    spec.function('__constructor', { admin: 'Address', decimal: 'U32', name: 'String', symbol: 'String' }),
    spec.function('balance', { id: 'Address' }, 'I128'),
    spec.function('mint', { to: 'Address', amount: 'I128' }),
    spec.function('burn', { from: 'Address', amount: 'I128' }),
    spec.function('transfer', { from: 'Address', to: 'MuxedAddress', amount: 'I128' }),
    spec.function('approve', {
      from: 'Address',
      spender: 'Address',
      amount: 'I128',
      expiration_ledger: 'U32',
    }),
    spec.errors('TokenError', { InsufficientBalance: INSUFFICIENT_BALANCE }),
    spec.event('Mint', { prefix: ['mint'], topics: { to: 'Address' }, data: { amount: 'I128' } }),
    spec.event('Burn', { prefix: ['burn'], topics: { from: 'Address' }, data: { amount: 'I128' } }),
    spec.event('Transfer', {
      prefix: ['transfer'],
      topics: { from: 'Address', to: 'Address' },
      data: { amount: 'I128' },
    }),
    spec.event('MuxedTransfer', {
      prefix: ['transfer'],
      topics: { from: 'Address', to: 'Address' },
      data: { amount: 'I128', to_muxed_id: 'U64' },
    }),
    spec.event('Approve', {
      prefix: ['approve'],
      topics: { from: 'Address', spender: 'Address' },
      data: { amount: 'I128', expiration_ledger: 'U32' },
      format: 'Vec',
    }),
  ],
});

export function balanceKey(holder: Address): ScVal {
  return sc.variant('Balance', sc.address(holder));
}

export function storeMetadata(
  env: Env,
  { name, symbol, decimals }: TokenMetadata,
  admin: Address | null,
): void {
  const metadata = sc.struct({ decimal: sc.u32(decimals), name: sc.string(name), symbol: sc.string(symbol) });
  env.put(sc.symbol('METADATA'), metadata, 'instance');
  if (admin) env.put(ADMIN, sc.address(admin), 'instance');
}

/** For `op.deploy` or `env.deploy`, once `TOKEN_WASM` is uploaded. The symbol is the salt. */
export function tokenDeployment(token: TokenMetadata & { admin: Address }): Deployment {
  return {
    wasm: TOKEN_WASM,
    salt: token.symbol,
    args: [sc.address(token.admin), sc.u32(token.decimals), sc.string(token.name), sc.string(token.symbol)],
    run: (env) => storeMetadata(env, token, token.admin),
  };
}

/** A call whose arguments are some addresses and an amount. */
export function tokenCall(
  contract: Address,
  name: string,
  parties: Address[],
  units: bigint,
  run: Call['run'],
): Call {
  return { contract, function: name, args: [...parties.map(sc.address), sc.i128(units)], run };
}

function addBalance(env: Env, holder: Address, units: bigint): void {
  const balance = ((env.get(balanceKey(holder))?.value as bigint | undefined) ?? 0n) + units;
  if (balance < 0n) env.fail(INSUFFICIENT_BALANCE, 'insufficient balance');
  env.put(balanceKey(holder), sc.i128(balance));
}

/** Calls of a deployed token, for `op.invoke` or `env.call`. */
export class Token {
  readonly contract: Address;

  constructor(contract: Address) {
    this.contract = contract;
  }

  mint(to: Address, units: bigint): Call {
    return tokenCall(this.contract, 'mint', [to], units, (env) => {
      env.requireAuth(env.get(ADMIN, 'instance')!.value as Address);
      addBalance(env, to, units);
      env.emit([sc.symbol('mint'), sc.address(to)], sc.i128(units));
    });
  }

  burn(from: Address, units: bigint): Call {
    return tokenCall(this.contract, 'burn', [from], units, (env) => {
      env.requireAuth(from);
      addBalance(env, from, -units);
      env.emit([sc.symbol('burn'), sc.address(from)], sc.i128(units));
    });
  }

  transfer(from: Address, to: Address, units: bigint): Call {
    return tokenCall(this.contract, 'transfer', [from, to], units, (env) => {
      env.requireAuth(from);
      addBalance(env, from, -units);
      addBalance(env, unmuxed(to), units);
      env.emit([sc.symbol('transfer'), sc.address(from), sc.address(unmuxed(to))], transferData(to, units));
    });
  }

  approve(from: Address, spender: Address, units: bigint, expirationLedger: number): Call {
    const [owner, delegate, amount, expiry] = [
      sc.address(from),
      sc.address(spender),
      sc.i128(units),
      sc.u32(expirationLedger),
    ];
    const run = (env: Env): void => {
      env.requireAuth(from);
      const key = sc.variant('Allowance', sc.struct({ from: owner, spender: delegate }));
      const ttl = expirationLedger - env.context.state.header.ledgerSeq;
      env.put(key, sc.struct({ amount, expiration_ledger: expiry }), 'temporary', ttl);
      env.emit([sc.symbol('approve'), owner, delegate], sc.vec(amount, expiry));
    };
    return { contract: this.contract, function: 'approve', args: [owner, delegate, amount, expiry], run };
  }
}
