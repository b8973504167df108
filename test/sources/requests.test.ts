import { beforeAll, beforeEach, expect, test } from 'vitest';
import { account, Chain, op } from '../../src/simulator/index.ts';
import { fault } from '../support/loopback-server.ts';
import { createDatabase } from '../support/postgres.ts';
import { type RpcServer, startRpcServer } from '../support/rpc-server.ts';
import { ingestLedgers, type RunningSextant, startSextant } from '../support/sextant.ts';

const alice = account('alice');
const chain = new Chain();
chain.fund([alice]);
chain.run(alice, op.restoreFootprint([]));
const xdr = chain.ledgers.at(-1)!.transactions[0]!.envelope.toString();
chain.closeUntil(20);

let sextant: RunningSextant;
let servers: RpcServer[];

beforeAll(async () => {
  const { passphrase } = chain.network;
  const url = await createDatabase();
  await ingestLedgers(url, passphrase, chain.ledgers);
  servers = await Promise.all([1, 2].map(() => startRpcServer({ passphrase, ledgers: chain.ledgers })));
  sextant = await startSextant([
    'serve',
    '--database-url',
    url,
    ...servers.flatMap(({ url }) => ['--rpc-url', url]),
  ]);
  return () => Promise.all([sextant.stop(), ...servers.map((server) => server.close())]);
});

/** Whichever server is asked gives the next reply. */
let replies: object[];
let asked: RpcServer[];
beforeEach(() => {
  asked = [];
  for (const server of servers) {
    const next = () => (asked.push(server), replies.shift());
    Object.assign(server.methods, { simulateTransaction: next, sendTransaction: next, getTransaction: next });
  }
});

const simulate = () =>
  sextant.request('query ($xdr: Base64!) { simulateTransaction(xdr: $xdr) { latestLedger errorMessage } }', {
    xdr,
  });
const submit = () =>
  sextant.request('mutation ($xdr: Base64!) { submitTransaction(xdr: $xdr) { status } }', { xdr });
const failed = (latestLedger: number) => ({ latestLedger, error: 'HostError: Error(Contract, #1)' });

test('a server that is behind the index is left, and not asked first again', async () => {
  replies = [failed(8), failed(20), failed(20)];
  for (let i = 0; i < 2; i++) expect((await simulate()).data.simulateTransaction.latestLedger).toBe(20);
  expect(asked.map((server) => server === asked[0])).toEqual([true, false, false]);
  replies = [failed(9), failed(8)];
  expect((await simulate()).data.simulateTransaction.latestLedger).toBe(9);
});

test("RPC's own fault in `error` is not a failed call", async () => {
  const full = { latestLedger: 20, error: 'preflight queue full' };
  replies = [full, failed(20)];
  expect((await simulate()).data.simulateTransaction.errorMessage).toMatch(/^HostError/);
  replies = [full, full];
  expect((await simulate()).errors[0].extensions.code).toBe('RPC_UNAVAILABLE');
});

test('the refusal of a transaction that may have been sent before is not passed on', async () => {
  const later = { status: 'TRY_AGAIN_LATER', latestLedger: 20 };
  replies = [{ status: 'garbled' }, later, { status: 'SUCCESS' }];
  expect((await submit()).data.submitTransaction.status).toBe('DUPLICATE');
  replies = [{ status: 'garbled' }, later, { status: 'NOT_FOUND' }];
  expect((await submit()).errors[0].message).toContain('may have arrived');

  // A server that answers 429 has sent nothing on.
  asked.at(-1)!.faults.push(fault.status(429));
  replies = [later];
  expect((await submit()).data.submitTransaction.status).toBe('TRY_AGAIN_LATER');
  expect(servers.flatMap(({ faults }) => faults)).toEqual([]);
});
