import { buildArguments } from '../../soroban/calls.ts';
import { RequestError } from '../../runtime/request-error.ts';
import { asObject } from '../../sources/formats/text.ts';
import { TransientError } from '../../sources/http/retry.ts';
import type { Address } from '../../stellar/address.ts';
import { isSymbol } from '../../stellar/json-input.ts';
import { encodeStrkey } from '../../stellar/strkey.ts';
import { toByteString } from '../../stellar/text.ts';
import * as xdr from '../../stellar/xdr.ts';
import type { Catalog } from './catalog.ts';
import { callRpc, requireRpc, type RpcAccess } from './rpc-calls.ts';
import { replyInteger, replyList, replyXdr } from './rpc-replies.ts';
import { checkingInput, innerEnvelope, parseEnvelope, refuse } from './user-input.ts';

/** What a transaction must declare in order to run. */
export interface Cost {
  data: xdr.SorobanTransactionData;
  minResourceFee: bigint;
}

export interface Simulation {
  transaction: xdr.Transaction;
  latestLedger: number;
  /** Null if it would succeed. */
  error: string | null;
  returnValue: xdr.ScVal | null;
  authorizations: xdr.SorobanAuthorizationEntry[];
  diagnostics: xdr.DiagnosticEvent[];
  cost: Cost | null;
  restoration: Cost | null;
}

export interface SimulationOptions {
  instructionLeeway?: number | null;
  authMode?: 'enforce' | 'record' | 'record_allow_nonroot' | null;
}

const SOROBAN_OPERATIONS: readonly xdr.OperationType[] = [
  'invokeHostFunction',
  'extendFootprintTtl',
  'restoreFootprint',
];
/** RPC reports these faults of its own in `error`, where a contract's failure goes too. */
const SERVER_FAULT =
  /^(preflight (queue full|worker pool is closed)|(panic during|failed to spawn) preflight|unsupported protocol version|context (canceled|deadline exceeded)|DB is empty|database (is|table is|disk)|sql:|missing meta for latest ledger|latest ledger \(\d+\) meta|could not query captive core)/i;
const BASE_FEE = 100;
const MOST_FEE = 2n ** 32n - 1n;
/** A simulation's source need not exist. */
const NOBODY = encodeStrkey('G', Buffer.alloc(32));
const NO_EXT = { type: 0 } as const;

function unsigned(tx: xdr.Transaction): Buffer {
  const value = { tx, signatures: xdr.Encoded.of(xdr.Signatures, []) };
  return xdr.encode(xdr.TransactionEnvelope, { type: 'envelopeTypeTx', value });
}

export async function simulate(
  access: RpcAccess,
  bytes: Buffer,
  options: SimulationOptions = {},
): Promise<Simulation> {
  const { instructionLeeway, authMode } = options;
  requireRpc(access.rpc);
  const { type, value } = innerEnvelope(parseEnvelope(bytes).value);
  const [operation, ...others] = value.tx.operations;
  if (
    type !== 'envelopeTypeTx' ||
    !operation ||
    others.length > 0 ||
    !SOROBAN_OPERATIONS.includes(operation.body.type)
  )
    refuse(
      'Only a transaction of one Soroban operation can be simulated. A classic one is submitted as it is.',
    );
  if ((instructionLeeway ?? 0) < 0) refuse('`instructionLeeway` cannot be negative.');
  const params = {
    transaction: unsigned(value.tx).toString('base64'),
    resourceConfig: typeof instructionLeeway === 'number' ? { instructionLeeway } : undefined,
    authMode: authMode ?? undefined,
  };
  return callRpc(access, 'simulateTransaction', params, (result, server) => {
    const fault = typeof result.error === 'string' && SERVER_FAULT.exec(result.error);
    if (fault) throw new TransientError(`${server} failed at simulateTransaction: ${fault[0]}`);
    return parseSimulation(value.tx, result);
  });
}

function parseSimulation(transaction: xdr.Transaction, result: Record<string, unknown>): Simulation {
  // The lines after the first are the event log as text, with the call's arguments.
  const error = typeof result.error === 'string' && result.error !== '' ? result.error.split('\n')[0]! : null;
  const called = error === null ? asObject(replyList(result, 'results')[0]) : null;
  const preamble = error === null ? asObject(result.restorePreamble) : null;
  return {
    transaction,
    latestLedger: Number(replyInteger(result, 'latestLedger')),
    error,
    returnValue: called?.xdr ? replyXdr(xdr.ScVal, called.xdr, 'the return value') : null,
    authorizations: replyList(called ?? {}, 'auth').map((entry) =>
      replyXdr(xdr.SorobanAuthorizationEntry, entry, 'an authorisation'),
    ),
    diagnostics: replyList(result, 'events').map((event) => replyXdr(xdr.DiagnosticEvent, event, 'an event')),
    cost: error === null ? parseCost(result) : null,
    restoration: preamble?.transactionData ? parseCost(preamble) : null,
  };
}

function parseCost(result: Record<string, unknown>): Cost {
  return {
    data: replyXdr(xdr.SorobanTransactionData, result.transactionData, 'transactionData'),
    minResourceFee: replyInteger(result, 'minResourceFee'),
  };
}

/** The bid for inclusion is kept, and any earlier simulation's resource fee is replaced, not added to. */
function withCost(transaction: xdr.Transaction, { data, minResourceFee }: Cost): Buffer {
  const resourceFee = data.resourceFee > minResourceFee ? data.resourceFee : minResourceFee;
  const bid = BigInt(transaction.fee) - (transaction.ext.value?.resourceFee ?? 0n);
  const fee = (bid > 0n ? bid : BigInt(transaction.fee)) + resourceFee;
  if (fee > MOST_FEE)
    refuse(`With its resource fee, this transaction's fee is over the ${MOST_FEE} stroops that fit.`);
  return unsigned({ ...transaction, fee: Number(fee), ext: { type: 1, value: { ...data, resourceFee } } });
}

/** Authorisations that the transaction already has may be signed, so they are kept. */
export function authorizationsNeeded({
  transaction,
  authorizations,
}: Simulation): xdr.SorobanAuthorizationEntry[] {
  const { body } = transaction.operations[0]!;
  const own = body.type === 'invokeHostFunction' ? body.value.auth.value : [];
  return own.length > 0 ? own : authorizations;
}

/**
 * The envelope to sign. Null if the call would fail, or needs entries restored first. It equals the SDK's
 * `assembleTransaction`, which cannot decode a call that holds a muxed contract (protocol 30).
 */
export function assemble(simulation: Simulation): Buffer | null {
  const { transaction, cost, restoration } = simulation;
  if (!cost || restoration) return null;
  const operations = transaction.operations.map(({ sourceAccount, body }) => {
    if (body.type !== 'invokeHostFunction') return { sourceAccount, body };
    const auth = xdr.Encoded.of(xdr.AuthorizationEntries, authorizationsNeeded(simulation));
    return { sourceAccount, body: { ...body, value: { ...body.value, auth } } };
  });
  return withCost({ ...transaction, operations }, cost);
}

/** A transaction that restores what the call needs, with the call's own source and sequence number. */
export function assembleRestoration({ transaction, restoration }: Simulation): Buffer {
  const body = { type: 'restoreFootprint', value: { ext: NO_EXT } } as const;
  return withCost({ ...transaction, operations: [{ sourceAccount: null, body }] }, restoration!);
}

export function callOf({ transaction }: Simulation): xdr.InvokeContractArgs | null {
  const { body } = transaction.operations[0]!;
  const hostFunction = body.type === 'invokeHostFunction' ? body.value.hostFunction : null;
  return hostFunction?.type === 'hostFunctionTypeInvokeContract' ? hostFunction.value : null;
}

export async function readContract(
  access: RpcAccess,
  catalog: Catalog,
  {
    contract,
    name,
    args,
    source,
  }: { contract: Address; name: string; args: unknown; source: Address | null },
): Promise<Simulation> {
  requireRpc(access.rpc);
  const spec = await catalog.specOf(contract, null);
  if (!spec) {
    throw new RequestError(
      'NOT_FOUND',
      "This contract's spec is not known: it is not deployed, its code has none, or RPC could not supply it.",
    );
  }
  const values = checkingInput(() => buildArguments(spec, name, args));
  const call = {
    contractAddress: contract,
    functionName: toByteString(name),
    args: values.map((value) => xdr.Encoded.of(xdr.ScVal, value)),
  };
  // A spec can declare a name that no symbol can hold.
  if (!isSymbol(name)) refuse('`function` is not a valid name.');
  const value = {
    hostFunction: { type: 'hostFunctionTypeInvokeContract', value: call },
    auth: xdr.Encoded.of(xdr.AuthorizationEntries, []),
  } as const;
  const transaction: xdr.Transaction = {
    sourceAccount: source ?? NOBODY,
    fee: BASE_FEE,
    seqNum: 0n,
    cond: { type: 'precondNone' },
    memo: { type: 'memoNone' },
    operations: [{ sourceAccount: null, body: { type: 'invokeHostFunction', value } }],
    ext: NO_EXT,
  };
  return simulate(access, unsigned(transaction));
}
