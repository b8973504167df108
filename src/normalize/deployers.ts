// The ledger does not record who deployed a contract, but a contract's id is a hash of its deployer and a salt.
import type { Address } from '../stellar/address.ts';
import type * as xdr from '../stellar/xdr.ts';
import { authorizationsOf, invocationOf } from './invocations.ts';
import type { Operation } from './transaction.ts';

/** Bounds the hashing that one transaction can cause. */
const MOST_GUESSES = 512;
const ZERO_SALT = '0'.repeat(64);

/** The deployers of those contracts whose id can be derived from what the operation shows. */
export function findDeployers(operation: Operation, contracts: ReadonlySet<Address>): Map<Address, Address> {
  const { network } = operation.transaction.ledger;
  const deployers = new Map<Address, Address>();
  let guesses = 0;
  for (const value of preimagesOf(operation)) {
    if (deployers.size === contracts.size || guesses++ === MOST_GUESSES) break;
    const contract = network.contractId({ type: 'contractIdPreimageFromAddress', value });
    if (contracts.has(contract)) deployers.set(contract, value.address);
  }
  return deployers;
}

function* preimagesOf(operation: Operation): Generator<xdr.ContractIdPreimageFromAddress> {
  const { body } = operation;
  const own = body.type === 'invokeHostFunction' ? body.value.hostFunction.value : null;
  const authorized = authorizationsOf(operation).flatMap(({ rootInvocation }) => stepsOf(rootInvocation));
  for (const step of [own, ...authorized]) {
    const preimage = step && 'contractIdPreimage' in step ? step.contractIdPreimage : null;
    if (preimage?.type === 'contractIdPreimageFromAddress') yield preimage.value;
  }

  // A factory needs no authorisation to deploy under its own address, so its salt has to be found.
  const values: xdr.Encoded<xdr.ScVal>[] = [
    ...[own, ...authorized].flatMap((step) => (step && 'args' in step ? step.args : [])),
    ...((own as Partial<xdr.CreateContractArgsV2> | null)?.constructorArgs ?? []),
    ...operation.events.flatMap(({ body: { value } }) => [...value.topics, value.data]),
  ];
  const salts = new Set([...values.flatMap(({ value }) => saltsIn(value)), ZERO_SALT]);
  for (const address of contractsOf(operation)) for (const salt of salts) yield { address, salt };
}

function stepsOf(node: xdr.SorobanAuthorizedInvocation): xdr.SorobanAuthorizedFunction['value'][] {
  return [node.function.value, ...node.subInvocations.flatMap(stepsOf)];
}

function saltsIn({ type, value }: xdr.ScVal): string[] {
  if (type === 'scvBytes') return value.length === 32 ? [value.toString('hex')] : [];
  if (type === 'scvVec') return value?.flatMap(saltsIn) ?? [];
  return type === 'scvMap' ? (value?.flatMap(({ val }) => saltsIn(val)) ?? []) : [];
}

/** The contracts that may have run, the one called first. */
function contractsOf(operation: Operation): Set<Address> {
  const called = invocationOf(operation)?.call.contractAddress;
  const contracts = new Set(called ? [called] : []);
  const { readOnly, readWrite } = operation.transaction.sorobanData!.resources.footprint.value;
  for (const { value: key } of [...readWrite, ...readOnly]) {
    if (key.type === 'contractData' && key.value.key.value.type === 'scvLedgerKeyContractInstance')
      contracts.add(key.value.contract);
  }
  return contracts;
}
