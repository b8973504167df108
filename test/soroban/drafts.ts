// Transactions that have yet to be sent, and what an RPC would say of them.
import { account, Chain, op, sc } from '../../src/simulator/index.ts';
import type { TransactionRequest } from '../../src/simulator/transaction.ts';
import * as xdr from '../../src/stellar/xdr.ts';
import { count, V1 } from './counters.ts';

export const [alice, bob] = [account('alice'), account('bob')];
export const senders = ['applied', 'failing', 'late', 'bounded', 'replaced', 'bumped'].map(account) as [
  string,
  string,
  string,
  string,
  string,
  string,
];

function newChain() {
  const chain = new Chain();
  chain.fund([alice, bob, ...senders]);
  chain.run(alice, op.uploadWasm(V1));
  chain.run(alice, op.deploy(alice, { wasm: V1 }));
  return chain;
}

/** A transaction as it would be if it came next, taken from a copy of the chain. */
export const draft = (request: TransactionRequest) => newChain().submit(request).close().transactions[0]!;
export const payment = (source: string, amount = '1') => ({
  source,
  operations: [op.payment(bob, 'native', amount)],
});
export const base64 = <T>(codec: xdr.Codec<T>, value: T) => xdr.encode(codec, value).toString('base64');

export const chain = newChain();
export const { passphrase } = chain.network;
export const counter = chain.contractId(alice);
export const NO_EXT = { type: 0 } as const;

const called = draft({
  source: alice,
  preconditions: { timeBounds: { minTime: 0n, maxTime: 0n } },
  operations: [op.invoke({ ...count(counter, bob, 1), run: (env) => env.requireAuth(bob) })],
});
export const signed = called.envelope.value.value as xdr.TransactionV1Envelope;
export const data = signed.tx.ext.value!;
const body = signed.tx.operations[0]!.body as xdr.OperationBody & { type: 'invokeHostFunction' };
export const bareBody = {
  ...body,
  value: { ...body.value, auth: xdr.Encoded.of(xdr.AuthorizationEntries, []) },
};
export const bare = base64(xdr.TransactionEnvelope, {
  type: 'envelopeTypeTx',
  value: {
    ...signed,
    tx: { ...signed.tx, fee: 150, ext: NO_EXT, operations: [{ sourceAccount: null, body: bareBody }] },
  },
});

function trace(
  type: xdr.ContractEventType,
  topics: xdr.ScVal[],
  value: xdr.ScVal,
  inSuccessfulContractCall = true,
) {
  const encode = (each: xdr.ScVal) => xdr.Encoded.of(xdr.ScVal, each);
  const event = {
    ext: NO_EXT,
    contractId: counter,
    type,
    body: { type: 0, value: { topics: topics.map(encode), data: encode(value) } },
  } as const;
  return base64(xdr.DiagnosticEvent, { inSuccessfulContractCall, event });
}

const counted = (total: number, kept: boolean) =>
  trace('contract', [sc.symbol('count'), sc.address(bob)], sc.u32(total), kept);
export const fault = (code: number, message: string) =>
  trace(
    'diagnostic',
    [sc.symbol('error'), { type: 'scvError', value: { type: 'sceContract', value: code } }],
    sc.vec(sc.string(message), sc.u32(1)),
  );
export const COST = {
  transactionData: base64(xdr.SorobanTransactionData, data),
  minResourceFee: `${data.resourceFee}`,
};
export const SUCCESS = {
  ...COST,
  latestLedger: 9,
  results: [
    {
      xdr: base64(xdr.ScVal, sc.u32(1)),
      auth: body.value.auth.value.map((entry) => base64(xdr.SorobanAuthorizationEntry, entry)),
    },
  ],
  events: [trace('diagnostic', [sc.symbol('fn_call')], sc.void), counted(0, false), counted(1, true)],
};
