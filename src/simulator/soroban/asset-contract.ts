// The Stellar Asset Contract: accounts hold the asset on their trustlines, contracts in its storage.
import { type Address, unmuxed } from '../../stellar/address.ts';
import { assetCode, type AssetId, assetIssuer, assetType, NATIVE } from '../../stellar/asset.ts';
import type { Network } from '../../stellar/network.ts';
import { strkeyBytes } from '../../stellar/strkey.ts';
import type { ScMapEntry, ScVal } from '../../stellar/xdr.ts';
import { credit, debit, holdingKey, issues } from '../classic/holdings.ts';
import { type Event, hasUnifiedEvents, OperationFailure } from '../ledger/context.ts';
import { assetEvent, movementEvent } from '../ledger/events.ts';
import { sc } from '../ledger/sc.ts';
import { type Amount, stroops } from '../names.ts';
import type { Call, Env } from './host.ts';
import { addToFootprint } from './storage.ts';
import { balanceKey, storeMetadata, tokenCall } from './token.ts';

const BALANCE_ERROR = 10;
const ERROR_CODES: Record<string, number> = { NoAccount: 6, NotAuthorized: 11, NoTrust: 13 };

export function initializeAssetContract(env: Env, asset: AssetId): void {
  storeMetadata(env, { name: asset, symbol: assetCode(asset) ?? NATIVE, decimals: 7 }, assetIssuer(asset));
  env.put(sc.variant('AssetInfo'), assetInfo(asset), 'instance');
}

function assetInfo(asset: AssetId): ScVal {
  if (asset === NATIVE) return sc.variant('Native');
  const width = assetType(asset) === 'credit_alphanum4' ? 4 : 12;
  const code = sc.string(assetCode(asset)!.padEnd(width, '\0'));
  return sc.variant(
    `AlphaNum${width}`,
    sc.struct({ asset_code: code, issuer: sc.bytes(strkeyBytes(assetIssuer(asset)!)) }),
  );
}

/** Calls of a deployed asset contract, for `op.invoke` or `env.call`. */
export class AssetContract {
  readonly contract: Address;
  readonly asset: AssetId;

  constructor(network: Network, asset: AssetId) {
    this.contract = network.assetContract(asset);
    this.asset = asset;
  }

  transfer(from: Address, to: Address, amount: Amount): Call {
    const units = stroops(amount);
    return tokenCall(this.contract, 'transfer', [from, to], units, (env) => {
      env.requireAuth(from);
      this.#move(env, 'transfer', { from, to, amount: units });
    });
  }

  mint(to: Address, amount: Amount): Call {
    const units = stroops(amount);
    return tokenCall(this.contract, 'mint', [to], units, (env) => {
      const from = assetIssuer(this.asset)!;
      env.requireAuth(from);
      this.#move(env, 'mint', { from, to, amount: units });
    });
  }

  burn(from: Address, amount: Amount): Call {
    return this.#destroy('burn', from, stroops(amount));
  }

  clawback(from: Address, amount: Amount): Call {
    return this.#destroy('clawback', from, stroops(amount));
  }

  #destroy(name: 'burn' | 'clawback', from: Address, units: bigint): Call {
    return tokenCall(this.contract, name, [from], units, (env) => {
      const actor = name === 'burn' ? from : assetIssuer(this.asset)!;
      env.requireAuth(actor);
      this.#addBalance(env, from, -units);
      const parties = actor === from || isUnified(env) ? [from] : [actor, from];
      publish(env, assetEvent(env.context.network, this.asset, name, parties, sc.i128(units)));
    });
  }

  /** Before CAP-67 an event was named for the function, and a mint named its admin. */
  #move(env: Env, name: string, { from, to, amount }: { from: Address; to: Address; amount: bigint }): void {
    const { network } = env.context;
    this.#addBalance(env, from, -amount);
    this.#addBalance(env, unmuxed(to), amount);
    if (isUnified(env)) publish(env, movementEvent(network, { asset: this.asset, from, to, amount }));
    else publish(env, assetEvent(network, this.asset, name, [from, to], sc.i128(amount)));
  }

  #addBalance(env: Env, holder: Address, units: bigint): void {
    if (holder[0] === 'C') return addContractBalance(env, holder, units);
    if (issues(holder, this.asset)) return;
    const { state } = env.context;
    const key = holdingKey(holder, this.asset);
    addToFootprint(env.context, key, 'write');
    if (key.type === 'account' && !state.get(key))
      env.fail(ERROR_CODES.NoAccount!, 'account entry is missing');
    try {
      if (units < 0n) debit(state, holder, this.asset, -units);
      else credit(state, holder, this.asset, units);
    } catch (error) {
      if (!(error instanceof OperationFailure)) throw error;
      env.fail(ERROR_CODES[error.reason] ?? BALANCE_ERROR, `the balance cannot change: ${error.reason}`);
    }
  }
}

function addContractBalance(env: Env, holder: Address, units: bigint): void {
  const fields = env.get(balanceKey(holder))?.value as ScMapEntry[] | undefined;
  const balance = ((fields?.[0]?.val.value as bigint | undefined) ?? 0n) + units;
  if (balance < 0n) env.fail(BALANCE_ERROR, 'balance is not sufficient to spend');
  env.put(
    balanceKey(holder),
    sc.struct({ amount: sc.i128(balance), authorized: sc.bool(true), clawback: sc.bool(false) }),
  );
}

function isUnified({ context }: Env): boolean {
  return hasUnifiedEvents(context, context.state.header.ledgerVersion);
}

function publish(env: Env, { topics, data }: Event): void {
  env.emit(topics, data);
}
