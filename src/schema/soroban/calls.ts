// A call's parts, which an invocation in history and a simulation share.
import { signatureOf } from '../../normalize/invocations.ts';
import type { Operation } from '../../normalize/transaction.ts';
import { type Argument, nameArguments } from '../../soroban/calls.ts';
import { nameError } from '../../soroban/errors.ts';
import type { Failure } from '../../soroban/failure.ts';
import { findNamed, type Named, type Spec } from '../../soroban/spec.ts';
import { typedToPlain } from '../../soroban/to-plain.ts';
import { type Address, unmuxed } from '../../stellar/address.ts';
import { scValToPlain } from '../../stellar/scval.ts';
import { snakeCase, textOf } from '../../stellar/text.ts';
import * as xdr from '../../stellar/xdr.ts';
import { builder } from '../builder.ts';
import type { Context } from '../context.ts';
import { addFields, field, type Fields, objectType, optional } from '../fields.ts';
import { Contract } from '../handles.ts';
import { ScVal } from '../values.ts';
import { catalogOf } from './catalog.ts';

/** The operation in history whose code names a value; null for the code of today. */
interface InOperation {
  operation: Operation | null;
}

export interface Call extends InOperation {
  call: xdr.InvokeContractArgs;
}

type TypedValue = Omit<Argument, 'name'> & { spec: Spec | null };

function specOf(contract: Address, { operation }: InOperation, { gateway }: Context): Promise<Spec | null> {
  return catalogOf(gateway).specOf(contract, operation);
}

const typedFields: Fields<TypedValue> = {
  type: optional(
    'String',
    'Its type in the spec, such as `Vec<Address>`; null if that is unknown.',
    ({ type }) => type?.name,
  ),
  value: optional(
    'JSON',
    "As `ScVal.value`, with the spec's names: an enum is its case's name, a union `{ tag, values }`. Null for void.",
    ({ spec, type, value }) => (spec ? typedToPlain(spec, type, value) : scValToPlain(value)),
  ),
  raw: field(ScVal, 'The value without the spec.', ({ value }) => value),
};

export const ReturnValue = objectType<TypedValue>('ReturnValue', 'What a function returned.', typedFields);

const CallArgument = objectType<TypedValue & Argument>('CallArgument', 'An argument of a call.', {
  name: optional('String', 'Its name in the spec; null if that is unknown.', ({ name }) => name),
  ...typedFields,
});

async function argumentsOf(at: Call, context: Context): Promise<(TypedValue & Argument)[]> {
  const { contractAddress, functionName, args } = at.call;
  const spec = await specOf(contractAddress, at, context);
  const values = args.map(({ value }) => value);
  return nameArguments(spec, textOf(functionName), values).map((argument) => ({ ...argument, spec }));
}

export const ARGUMENTS = field([CallArgument], 'Its arguments, in order.', argumentsOf);

export async function returnedBy(at: Call | null, value: xdr.ScVal, context: Context): Promise<TypedValue> {
  const spec = at && (await specOf(at.call.contractAddress, at, context));
  return {
    spec,
    value,
    type: (spec && findNamed(spec.functions, textOf(at.call.functionName))?.output) ?? null,
  };
}

export interface FailedCall extends InOperation {
  failure: Failure;
  call: xdr.InvokeContractArgs | null;
}

/** A code is named by the contract that raised it, which may not be the one that was called. */
async function declaredError(at: FailedCall, context: Context): Promise<Named | null> {
  const {
    failure: { error },
    call,
  } = at;
  const contract = at.failure.contract ?? call?.contractAddress;
  if (error.type !== 'sceContract' || !contract) return null;
  const spec = await specOf(contract, at, context);
  if (!spec) return null;
  const called =
    contract === call?.contractAddress ? findNamed(spec.functions, textOf(call.functionName)) : null;
  return nameError(spec, error.value, called?.output);
}

export const CallError = objectType<FailedCall>('CallError', 'The error that ended a call.', {
  type: field(
    'String',
    '`contract`, or the part of the host that failed, such as `auth`, `budget` or `storage`.',
    ({ failure }) => snakeCase(failure.error.type.slice('sce'.length)),
  ),
  code: field('BigInt', "The contract's own number for it, or the host's.", ({ failure: { error } }) =>
    error.type === 'sceContract' ? error.value : xdr.encode(xdr.ScErrorCode, error.value).readInt32BE(),
  ),
  name: optional(
    'String',
    "Its name in the contract's spec, or the host's, such as `ExceededLimit`; null if the spec does not tell.",
    async (at, context) => {
      const { error } = at.failure;
      return error.type === 'sceContract'
        ? (await declaredError(at, context))?.name
        : error.value.slice('scec'.length);
    },
  ),
  doc: optional(
    'String',
    "The spec's documentation of it; null if there is none.",
    async (at, context) => (await declaredError(at, context))?.doc || null,
  ),
  message: optional('String', "The host's words; null if it gave none.", ({ failure }) => failure.message),
  contract: optional(
    Contract,
    'The contract in which it arose; null if none was running.',
    ({ failure }) => failure.contract,
  ),
});

interface Step extends InOperation {
  node: xdr.SorobanAuthorizedInvocation;
}

function createdBy({ node }: Step): xdr.CreateContractArgs | null {
  return 'contractIdPreimage' in node.function.value ? node.function.value : null;
}

/** A deployment counts as a call of the new contract's constructor. */
function callIn(
  {
    node: {
      function: { value },
    },
  }: Step,
  { session }: Context,
): xdr.InvokeContractArgs {
  if ('contractAddress' in value) return value;
  const args = 'constructorArgs' in value ? value.constructorArgs : [];
  return {
    contractAddress: session.network.contractId(value.contractIdPreimage),
    functionName: '__constructor',
    args,
  };
}

const AuthorizedCall = builder
  .objectRef<Step>('AuthorizedCall')
  .implement({ description: 'A call or a deployment that an address allows.' });

addFields(AuthorizedCall, {
  contract: field(
    Contract,
    'The contract to call or to deploy.',
    (step, context) => callIn(step, context).contractAddress,
  ),
  function: field('String', 'The function: `__constructor` for a deployment.', (step, context) =>
    textOf(callIn(step, context).functionName),
  ),
  arguments: field(
    [CallArgument],
    'The arguments that are allowed. A contract can ask to have others authorised than it was called with.',
    (step, context) => argumentsOf({ ...step, call: callIn(step, context) }, context),
  ),
  deploys: field('Boolean', 'Whether it deploys the contract.', (step) => createdBy(step) !== null),
  wasmHash: optional('Hash', 'The code to deploy; null unless it deploys Wasm.', (step) => {
    const executable = createdBy(step)?.executable;
    return executable?.type === 'contractExecutableWasm' ? executable.value : null;
  }),
  subInvocations: field([AuthorizedCall], 'The calls that it may make in turn.', (step) =>
    step.node.subInvocations.map((node) => ({ ...step, node })),
  ),
});

export interface AuthorizationAt extends InOperation {
  entry: xdr.SorobanAuthorizationEntry;
  /** The operation's source. */
  source: Address;
}

function delegatesIn(delegates: xdr.SorobanDelegateSignature[]): Address[] {
  return delegates.flatMap(({ address, nestedDelegates }) => [address, ...delegatesIn(nestedDelegates)]);
}

const BY_SOURCE = 'null if `bySourceAccount`.';

export const Authorization = objectType<AuthorizationAt>(
  'Authorization',
  'A tree of calls that one address allows.',
  {
    address: field(
      'Address',
      'Who allows them.',
      ({ entry, source }) => signatureOf(entry)?.address ?? unmuxed(source),
    ),
    bySourceAccount: field(
      'Boolean',
      "True if the transaction's own signature covers it. Otherwise the address signs this entry.",
      ({ entry }) => !signatureOf(entry),
    ),
    nonce: optional(
      'BigInt',
      `What keeps the signature from being used twice; ${BY_SOURCE}`,
      ({ entry }) => signatureOf(entry)?.nonce,
    ),
    signatureExpirationLedger: optional(
      'BigInt',
      `The last ledger in which the signature holds; ${BY_SOURCE}`,
      ({ entry }) => signatureOf(entry)?.signatureExpirationLedger,
    ),
    signature: optional(
      ScVal,
      `The signature, void until it is signed; ${BY_SOURCE}`,
      ({ entry }) => signatureOf(entry)?.signature,
    ),
    delegates: field(
      ['Address'],
      'Those who sign on its behalf, at any depth (CAP-71).',
      ({ entry: { credentials } }) =>
        credentials.type === 'sorobanCredentialsAddressWithDelegates'
          ? delegatesIn(credentials.value.delegates)
          : [],
    ),
    rootInvocation: field(AuthorizedCall, 'The first call.', ({ entry, operation }) => ({
      node: entry.rootInvocation,
      operation,
    })),
    xdr: field('Base64', 'The SorobanAuthorizationEntry.', ({ entry }) =>
      xdr.encode(xdr.SorobanAuthorizationEntry, entry),
    ),
  },
);
