import { canBeCaught, HOST_SAYS } from '../../soroban/failure.ts';
import type { Address } from '../../stellar/address.ts';
import { sha256 } from '../../stellar/network.ts';
import { strkeyBytes } from '../../stellar/strkey.ts';
import type * as xdr from '../../stellar/xdr.ts';
import type { Context, Event } from '../ledger/context.ts';
import { keys } from '../ledger/entries.ts';
import { encodeValue } from '../ledger/events.ts';
import { sc } from '../ledger/sc.ts';
import { addressPreimage } from '../names.ts';
import { erase, extend, load, store } from './storage.ts';
import { diagnose, report, Trap, trap, trapOnStorage } from './traps.ts';

/** What a contract function does, in place of its code. Its result is the return value, and an error fails the call. */
export type Script = (env: Env) => xdr.ScVal | void;

export interface Call {
  contract: Address;
  function: string;
  args?: xdr.ScVal[];
  run?: Script;
}

export interface Deployment {
  /** Uploaded earlier. */
  wasm: Buffer;
  /** Any text: contracts of one deployer differ by it. */
  salt?: string;
  /** The constructor, and its arguments. */
  run?: Script;
  args?: xdr.ScVal[];
  /** Ledgers that the instance lives after this one. */
  ttl?: number;
}

type Durability = xdr.ContractDataDurability | 'instance';

const SIGNATURE_LEDGERS = 100;

export function wasmHash(wasm: Buffer): string {
  return sha256(wasm).toString('hex');
}

export function wasmExecutable(wasm: Buffer): xdr.ContractExecutable {
  return { type: 'contractExecutableWasm', value: wasmHash(wasm) };
}

export function invocationOf(call: Call): xdr.InvokeContractArgs {
  return {
    contractAddress: call.contract,
    functionName: call.function,
    args: (call.args ?? []).map(encodeValue),
  };
}

function loadInstance(context: Context, contract: Address): xdr.ScContractInstance {
  const val = load(context, keys.instance(contract))?.val;
  return val?.type === 'scvContractInstance'
    ? val.value
    : trapOnStorage(context, 'scecMissingValue', 'no such contract');
}

function storeInstance(
  context: Context,
  contract: Address,
  value: xdr.ScContractInstance,
  ttl?: number,
): void {
  store(context, { ...keys.instance(contract), val: { type: 'scvContractInstance', value } }, ttl);
}

function loadCode(context: Context, executable: xdr.ContractExecutable): void {
  if (executable.type === 'contractExecutableWasm' && !load(context, keys.contractCode(executable.value)))
    trapOnStorage(context, 'scecMissingValue', 'Wasm does not exist');
}

export function createContract(
  context: Context,
  { contractIdPreimage, executable }: xdr.CreateContractArgs,
  { run, args, ttl }: Omit<Deployment, 'wasm'>,
  caller: Env | null = null,
): Address {
  const contract = context.network.contractId(contractIdPreimage);
  if (load(context, keys.instance(contract)))
    trapOnStorage(context, 'scecExistingValue', 'contract already exists');
  loadCode(context, executable);
  storeInstance(context, contract, { executable, storage: null }, ttl);
  if (run) invoke(context, { contract, function: '__constructor', args, run }, caller);
  return contract;
}

export function invoke(context: Context, call: Call, caller: Env | null = null): xdr.ScVal {
  const { contract, args = [] } = call;
  const name = sc.symbol(call.function);
  const topics = [sc.symbol('fn_call'), sc.bytes(strkeyBytes(contract)), name];
  diagnose(
    context,
    caller?.contract ?? null,
    topics,
    args.length > 1 ? sc.vec(...args) : (args[0] ?? sc.void),
  );
  loadCode(context, loadInstance(context, contract).executable);
  const result = call.run?.(new Env(context, call, caller)) ?? sc.void;
  if (result.type === 'scvError') trap(context, contract, result.value, HOST_SAYS.returnedError);
  diagnose(context, contract, [sc.symbol('fn_return'), name], result);
  return result;
}

/** The host, as one contract call sees it. */
export class Env {
  readonly context: Context;
  readonly contract: Address;
  readonly #call: Call;
  readonly #caller: Env | null;
  readonly #authorized = new Map<Address, xdr.SorobanAuthorizedInvocation>();

  constructor(context: Context, call: Call, caller: Env | null) {
    this.context = context;
    this.contract = call.contract;
    this.#call = call;
    this.#caller = caller;
  }

  get(key: xdr.ScVal, durability: Durability = 'persistent'): xdr.ScVal | undefined {
    if (durability !== 'instance')
      return load(this.context, keys.contractData(this.contract, key, durability))?.val;
    return this.#instance.storage?.find((item) => compareValues(item.key, key) === 0)?.val;
  }

  /** `ttl` counts the ledgers that the entry lives after this one; it never shortens a life. */
  put(key: xdr.ScVal, val: xdr.ScVal, durability: Durability = 'persistent', ttl?: number): void {
    if (durability === 'instance') this.#replaceInInstance(key, [{ key, val }], ttl);
    else store(this.context, { ...keys.contractData(this.contract, key, durability), val }, ttl);
  }

  remove(key: xdr.ScVal, durability: Durability = 'persistent'): void {
    if (durability === 'instance') this.#replaceInInstance(key, []);
    else erase(this.context, keys.contractData(this.contract, key, durability));
  }

  extendTtl(key: xdr.ScVal, ttl: number, durability: xdr.ContractDataDurability = 'persistent'): void {
    if (this.get(key, durability))
      extend(this.context, keys.contractData(this.contract, key, durability), ttl);
  }

  /** `contract` may be any address, deployed or not. */
  emit(topics: xdr.ScVal[], data: xdr.ScVal = sc.void, contract: Address = this.contract): void {
    this.#publish({ contract, type: 'contract', topics, data });
  }

  call(call: Call): xdr.ScVal {
    return this.#invoke(call, HOST_SAYS.callFailed);
  }

  /** As `call`, but a failure undoes that call alone, and its error is the result. */
  tryCall(call: Call): xdr.ScVal {
    const { state, events } = this.context;
    const emitted = events.length;
    state.begin();
    try {
      const result = this.#invoke(call, HOST_SAYS.tryCallFailed);
      state.commit();
      return result;
    } catch (thrown) {
      state.rollback();
      events.length = emitted;
      if (!(thrown instanceof Trap) || !canBeCaught(thrown.error)) throw thrown;
      return { type: 'scvError', value: thrown.error };
    }
  }

  #invoke(call: Call, onFailure: string): xdr.ScVal {
    try {
      return invoke(this.context, call, this);
    } catch (thrown) {
      if (thrown instanceof Trap) {
        const details = [sc.string(onFailure), sc.symbol(call.function), sc.vec(...(call.args ?? []))];
        report(this.context, this.contract, thrown.error, sc.vec(...details));
      }
      throw thrown;
    }
  }

  /** Deploys as a factory. */
  deploy(deployment: Deployment): Address {
    const contractIdPreimage = addressPreimage(this.contract, deployment.salt);
    return createContract(
      this.context,
      { contractIdPreimage, executable: wasmExecutable(deployment.wasm) },
      deployment,
      this,
    );
  }

  upgrade(code: Buffer | xdr.ContractExecutable): void {
    const executable = Buffer.isBuffer(code) ? wasmExecutable(code) : code;
    const instance = this.#instance;
    loadCode(this.context, executable);
    storeInstance(this.context, this.contract, { ...instance, executable });
    const topics = [
      sc.symbol('executable_update'),
      executableValue(instance.executable),
      executableValue(executable),
    ];
    this.#publish({ contract: this.contract, type: 'system', topics, data: sc.vec() });
  }

  /** Records this call in the address's authorisation tree. A contract needs none for calls that it makes. */
  requireAuth(address: Address): void {
    if (address === this.#caller?.contract) return;
    const invocation: xdr.SorobanAuthorizedInvocation = {
      function: { type: 'sorobanAuthorizedFunctionTypeContractFn', value: invocationOf(this.#call) },
      subInvocations: [],
    };
    this.#authorized.set(address, invocation);
    for (let frame = this.#caller; frame; frame = frame.#caller) {
      const parent = frame.#authorized.get(address);
      if (!parent) continue;
      parent.subInvocations.push(invocation);
      return;
    }
    this.context.trace.auth.push({
      credentials: credentialsOf(this.context, address),
      rootInvocation: invocation,
    });
  }

  /** Fails the transaction with a contract error code, or with an error of the host. */
  fail(error: number | xdr.ScError, message: string = HOST_SAYS.panicked): never {
    return trap(
      this.context,
      this.contract,
      typeof error === 'number' ? { type: 'sceContract', value: error } : error,
      message,
    );
  }

  get #instance(): xdr.ScContractInstance {
    return loadInstance(this.context, this.contract);
  }

  #replaceInInstance(key: xdr.ScVal, items: xdr.ScMapEntry[], ttl?: number): void {
    const { executable, storage } = this.#instance;
    const others = (storage ?? []).filter((item) => compareValues(item.key, key) !== 0);
    const sorted = [...others, ...items].toSorted((a, b) => compareValues(a.key, b.key));
    storeInstance(
      this.context,
      this.contract,
      { executable, storage: sorted.length > 0 ? sorted : null },
      ttl,
    );
  }

  #publish(event: Event): void {
    this.context.events.push(event);
    this.context.trace.diagnostics.push(event);
  }
}

/** By encoding, which is the host's order except among values of unequal length. */
function compareValues(a: xdr.ScVal, b: xdr.ScVal): number {
  return encodeValue(a).bytes.compare(encodeValue(b).bytes);
}

function executableValue({ type, value }: xdr.ContractExecutable): xdr.ScVal {
  if (type === 'contractExecutableWasm') return sc.variant('Wasm', sc.bytes(Buffer.from(value, 'hex')));
  if (type === 'contractExecutableStellarAsset') return sc.variant('StellarAsset');
  return sc.variant(
    'ExternalRef',
    sc.struct({ owner: sc.address(value.executableOwner), tag: sc.string(value.tag) }),
  );
}

/** Anyone but the source signs with a nonce, which is kept as a temporary entry under their address. */
function credentialsOf(context: Context, address: Address): xdr.SorobanCredentials {
  if (address === context.source) return { type: 'sorobanCredentialsSourceAccount' };
  const { sourceAccount, seqNum } = context.operationId;
  const nonce = sha256(`${sourceAccount}/${seqNum}/${context.trace.auth.length}`).readBigInt64BE();
  const key = keys.contractData(address, { type: 'scvLedgerKeyNonce', value: { nonce } }, 'temporary');
  store(context, { ...key, val: sc.void }, SIGNATURE_LEDGERS);
  const signatureExpirationLedger = context.state.header.ledgerSeq + SIGNATURE_LEDGERS;
  return {
    type: 'sorobanCredentialsAddress',
    value: { address, nonce, signatureExpirationLedger, signature: encodeValue(sc.vec()) },
  };
}
