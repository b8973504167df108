// A call's parts, which an invocation in history and a simulation share.
import type { FieldMap } from '@pothos/core';
import { isUsed } from '../../normalize/authorizers.ts';
import { signatureOf } from '../../normalize/invocations.ts';
import type { Operation } from '../../normalize/transaction.ts';
import { type Argument, nameArguments } from '../../soroban/calls.ts';
import { nameError } from '../../soroban/errors.ts';
import { type Failure, HOST_SAYS } from '../../soroban/failure.ts';
import { findNamed, type Named, type Spec } from '../../soroban/spec.ts';
import { typedToPlain } from '../../soroban/to-plain.ts';
import { type Address, unmuxed } from '../../stellar/address.ts';
import { scValToPlain } from '../../stellar/scval.ts';
import { snakeCase, textOf } from '../../stellar/text.ts';
import * as xdr from '../../stellar/xdr.ts';
import { builder, type ObjectFields } from '../builder.ts';
import type { Context } from '../context.ts';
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

type Target = Omit<xdr.InvokeContractArgs, 'args'>;

type TypedValue = Omit<Argument, 'name'> & { spec: Spec | null };

function specOf(contract: Address, { operation }: InOperation, { gateway }: Context): Promise<Spec | null> {
  return catalogOf(gateway).specOf(contract, operation);
}

function typedFields<Parent extends TypedValue>(t: ObjectFields<Parent>): FieldMap {
  return {
    type: t.string({
      nullable: true,
      description: 'Its type in the spec, such as `Vec<Address>`; null if that is unknown.',
      resolve: ({ type }) => type?.name,
    }),
    value: t.field({
      type: 'JSON',
      nullable: true,
      description:
        "As `ScVal.value`, with the spec's names: an enum is its case's name, a union `{ tag, values }`. Null for void.",
      resolve: ({ spec, type, value }) => (spec ? typedToPlain(spec, type, value) : scValToPlain(value)),
    }),
    raw: t.field({ type: ScVal, description: 'The value without the spec.', resolve: ({ value }) => value }),
  };
}

export const ReturnValue = builder
  .objectRef<TypedValue>('ReturnValue')
  .implement({ description: 'What a function returned.', fields: typedFields });

export const CallArgument = builder.objectRef<TypedValue & Argument>('CallArgument').implement({
  description: 'An argument of a call.',
  fields: (t) => ({
    name: t.exposeString('name', {
      nullable: true,
      description: 'Its name in the spec; null if that is unknown.',
    }),
    ...typedFields(t),
  }),
});

export async function argumentsOf(at: Call, context: Context): Promise<(TypedValue & Argument)[]> {
  const { contractAddress, functionName, args } = at.call;
  const spec = await specOf(contractAddress, at, context);
  const values = args.map(({ value }) => value);
  return nameArguments(spec, textOf(functionName), values).map((argument) => ({ ...argument, spec }));
}

export async function returnedBy(
  at: (InOperation & { call: Target }) | null,
  value: xdr.ScVal,
  context: Context,
): Promise<TypedValue> {
  const spec = at && (await specOf(at.call.contractAddress, at, context));
  return {
    spec,
    value,
    type: (spec && findNamed(spec.functions, textOf(at.call.functionName))?.output) ?? null,
  };
}

export interface FailedCall extends InOperation {
  failure: Failure;
  call: Target | null;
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
  // A function returns errors of its declared type alone, but can panic with those of any enum.
  const returned = contract === call?.contractAddress && at.failure.message === HOST_SAYS.returnedError;
  const called = returned ? findNamed(spec.functions, textOf(call.functionName)) : null;
  return nameError(spec, error.value, called?.output);
}

export const CallError = builder.objectRef<FailedCall>('CallError').implement({
  description: 'The error that ended a call.',
  fields: (t) => ({
    type: t.string({
      description: '`contract`, or the part of the host that failed, such as `auth`, `budget` or `storage`.',
      resolve: ({ failure }) => snakeCase(failure.error.type.slice('sce'.length)),
    }),
    code: t.field({
      type: 'BigInt',
      description: "The contract's own number for it, or the host's.",
      resolve: ({ failure: { error } }) =>
        error.type === 'sceContract' ? error.value : xdr.encode(xdr.ScErrorCode, error.value).readInt32BE(),
    }),
    name: t.string({
      nullable: true,
      description:
        "Its name in the contract's spec, or the host's, such as `ExceededLimit`; null if the spec has none for it, or several.",
      resolve: async (at, _, context) => {
        const { error } = at.failure;
        return error.type === 'sceContract'
          ? (await declaredError(at, context))?.name
          : error.value.slice('scec'.length);
      },
    }),
    doc: t.string({
      nullable: true,
      description: "The spec's documentation of it; null if there is none.",
      resolve: async (at, _, context) => (await declaredError(at, context))?.doc || null,
    }),
    message: t.string({
      nullable: true,
      description: "The host's words; null if it gave none.",
      resolve: ({ failure }) => failure.message,
    }),
    contract: t.field({
      type: Contract,
      nullable: true,
      description: 'The contract in which it arose; null if none was running.',
      resolve: ({ failure }) => failure.contract,
    }),
  }),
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

builder.objectFields(AuthorizedCall, (t) => ({
  contract: t.field({
    type: Contract,
    description: 'The contract to call or to deploy.',
    resolve: (step, _, context) => callIn(step, context).contractAddress,
  }),
  function: t.string({
    description: 'The function: `__constructor` for a deployment.',
    resolve: (step, _, context) => textOf(callIn(step, context).functionName),
  }),
  arguments: t.field({
    type: [CallArgument],
    description:
      'The arguments that are allowed. A contract can ask to have others authorised than it was called with.',
    resolve: (step, _, context) => argumentsOf({ ...step, call: callIn(step, context) }, context),
  }),
  deploys: t.boolean({
    description: 'Whether it deploys the contract.',
    resolve: (step) => createdBy(step) !== null,
  }),
  wasmHash: t.field({
    type: 'Hash',
    nullable: true,
    description: 'The code to deploy; null unless it deploys Wasm.',
    resolve: (step) => {
      const executable = createdBy(step)?.executable;
      return executable?.type === 'contractExecutableWasm' ? executable.value : null;
    },
  }),
  subInvocations: t.field({
    type: [AuthorizedCall],
    description: 'The calls that it may make in turn.',
    resolve: (step) => step.node.subInvocations.map((node) => ({ ...step, node })),
  }),
}));

export interface AuthorizationAt extends InOperation {
  entry: xdr.SorobanAuthorizationEntry;
  /** The operation's source. */
  source: Address;
}

function delegatesIn(delegates: xdr.SorobanDelegateSignature[]): Address[] {
  return delegates.flatMap(({ address, nestedDelegates }) => [address, ...delegatesIn(nestedDelegates)]);
}

const BY_SOURCE = 'null if `bySourceAccount`.';

export const Authorization = builder.objectRef<AuthorizationAt>('Authorization').implement({
  description: 'A tree of calls that one address allows.',
  fields: (t) => ({
    address: t.field({
      type: 'Address',
      description: 'Who allows them.',
      resolve: ({ entry, source }) => signatureOf(entry)?.address ?? unmuxed(source),
    }),
    bySourceAccount: t.boolean({
      description:
        "True if the transaction's own signature covers it. Otherwise the address signs this entry.",
      resolve: ({ entry }) => !signatureOf(entry),
    }),
    used: t.boolean({
      nullable: true,
      description: `Whether a contract asked for it and the network accepted it. Anybody can attach one that is not used. Null in a simulation, and ${BY_SOURCE}`,
      resolve: ({ entry, operation }) => {
        const signature = signatureOf(entry);
        return signature && operation && isUsed(operation, signature);
      },
    }),
    nonce: t.field({
      type: 'BigInt',
      nullable: true,
      description: `What keeps the signature from being used twice; ${BY_SOURCE}`,
      resolve: ({ entry }) => signatureOf(entry)?.nonce,
    }),
    signatureExpirationLedger: t.field({
      type: 'BigInt',
      nullable: true,
      description: `The last ledger in which the signature holds; ${BY_SOURCE}`,
      resolve: ({ entry }) => signatureOf(entry)?.signatureExpirationLedger,
    }),
    signature: t.field({
      type: ScVal,
      nullable: true,
      description: `The signature, void until it is signed; ${BY_SOURCE}`,
      resolve: ({ entry }) => signatureOf(entry)?.signature,
    }),
    delegates: t.field({
      type: ['Address'],
      description: 'Those who are listed to sign on its behalf, at any depth (CAP-71).',
      resolve: ({ entry: { credentials } }) =>
        credentials.type === 'sorobanCredentialsAddressWithDelegates'
          ? delegatesIn(credentials.value.delegates)
          : [],
    }),
    rootInvocation: t.field({
      type: AuthorizedCall,
      description: 'The first call.',
      resolve: ({ entry, operation }) => ({
        node: entry.rootInvocation,
        operation,
      }),
    }),
    xdr: t.field({
      type: 'Base64',
      description: 'The SorobanAuthorizationEntry.',
      resolve: ({ entry }) => xdr.encode(xdr.SorobanAuthorizationEntry, entry),
    }),
  }),
});
