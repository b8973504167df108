// Ledgers that have broken other indexers.
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { account, AssetContract, Chain, op, type Outcome, sc } from '../../src/simulator/index.ts';
import { muxedAddress } from '../../src/stellar/address.ts';
import { graphql } from '../generated/index.ts';
import { serveChain, type ServedChain } from '../support/indexed.ts';

const [alice, bob, issuer] = [account('alice'), account('bob'), account('issuer')];
const USD = `USD:${issuer}`;
const pay = op.payment(bob, 'native', '1');

const TRANSACTION = graphql(`
  query Transaction($hash: Hash!) {
    transaction(hash: $hash) {
      hash
      successful
      resultCode
      memoType
      memo
      memoBytes
      feeCharged
      sourceAccount {
        id
      }
      accountMuxed
      feeAccount {
        id
      }
      feeAccountMuxed
      feeAccountMuxedId
      innerTransaction {
        hash
        resultCode
      }
      preconditions {
        timebounds {
          minTime
          maxTime
        }
        ledgerbounds {
          minLedger
          maxLedger
        }
      }
      operations(order: ASC) {
        nodes {
          resultCode
          transactionSuccessful
          ... on ManageDataOperation {
            name
            nameBytes
          }
          ... on SetOptionsOperation {
            homeDomain
          }
          ... on CreateClaimableBalanceOperation {
            claimants {
              predicate {
                absBefore
                absBeforeEpoch
              }
            }
          }
        }
      }
      effects {
        nodes {
          type
        }
      }
      trades(order: ASC) {
        nodes {
          id
          baseAmount
        }
      }
      events(order: ASC, filter: { topics: [["note"]] }) {
        nodes {
          value {
            value
            json
          }
        }
      }
      transfers(order: ASC, filter: { includeFees: true }) {
        nodes {
          kind
          units
        }
      }
    }
  }
`);

describe('protocol 30', () => {
  const chain = new Chain({ protocol: 30 });
  const made: Record<string, Outcome> = {};
  let sextant: ServedChain;
  let sameSecond: number;

  const submit = (request: Partial<Parameters<Chain['submit']>[0]>) =>
    chain.submit({ source: alice, operations: [pay], ...request }).close().transactions[0]!;
  const read = async (name: string) =>
    (await sextant.query(TRANSACTION, { hash: made[name]!.hash })).transaction!;
  const hashes = async (filter: object) => {
    const { transactions } = await sextant.query(
      'query ($filter: TransactionFilter) { transactions(filter: $filter) { nodes { hash } } }',
      { filter },
    );
    return transactions.nodes.map(({ hash }: { hash: string }) => hash);
  };

  beforeAll(async () => {
    chain.fund([alice, bob, issuer]);
    chain.issue(USD, [alice, bob], '1000');
    made.nul = submit({ memo: 'a\0b' });
    made.binary = submit({ memo: '\xff\xfe' });
    made.names = chain.run(alice, op.manageData('k\0ey', 'v'), op.setOptions({ homeDomain: 'a\0.example' }));
    chain.run(alice, op.deployAssetContract(USD));
    made.event = chain.run(
      alice,
      op.invoke({
        contract: chain.network.assetContract(USD),
        function: 'note',
        run: (env) => env.emit([sc.symbol('note')], sc.string('a\0b')),
      }),
    );
    const timeBounds = { minTime: 0n, maxTime: 2n ** 64n - 1n };
    made.forever = submit({
      preconditions: { timeBounds, ledgerBounds: { minLedger: 1, maxLedger: 2 ** 32 - 1 } },
    });
    const predicate = { type: 'claimPredicateBeforeAbsoluteTime', value: 2n ** 63n - 1n } as const;
    made.predicate = chain.run(
      alice,
      op.createClaimableBalance('native', '1', [{ destination: bob, predicate }]),
    );
    made.muxedPayer = submit({ feeBump: { source: muxedAddress(bob, 7n) } });
    made.muxedSource = submit({ source: muxedAddress(alice, 8n), feeBump: { source: issuer } });
    made.half = submit({ memo: 'half', operations: [pay, op.payment(bob, USD, '99999')] });
    chain.run(alice, op.manageSellOffer({ selling: USD, buying: 'native', amount: '1', price: 3 }));
    made.dust = chain.run(
      bob,
      op.manageSellOffer({ selling: 'native', buying: USD, amount: 2n, price: [1, 4] }),
    );
    sameSecond = chain.close().closeTime + 10;
    chain.submit({ source: alice, memo: 'first', operations: [pay] }).close({ closeTime: sameSecond + 0.25 });
    chain
      .submit({ source: alice, memo: 'second', operations: [pay] })
      .close({ closeTime: sameSecond + 0.75 });
    chain.close({ closeTime: sameSecond + 1 });
    sextant = await serveChain(chain);
  });
  afterAll(() => sextant.stop());

  test('a memo keeps its NUL, and is found by it', async () => {
    expect(await read('nul')).toMatchObject({ memoType: 'TEXT', memo: 'a\0b', memoBytes: 'YQBi' });
    expect(await hashes({ memos: ['a\0b'] })).toEqual([made.nul!.hash]);
    expect(await hashes({ memos: ['ab', 'a'] })).toEqual([]);
  });

  test('a memo that is not UTF-8 keeps its bytes', async () => {
    expect(await read('binary')).toMatchObject({ memo: '\ufffd\ufffd', memoBytes: '//4=' });
  });

  test('a data name, a home domain and an event string keep their NUL', async () => {
    expect((await read('names')).operations.nodes).toMatchObject([
      { name: 'k\0ey', nameBytes: 'awBleQ==' },
      { homeDomain: 'a\0.example' },
    ]);
    expect((await read('event')).events.nodes).toEqual([
      { value: { value: 'a\0b', json: { string: 'a\\0b' } } },
    ]);
  });

  test('bounds beyond any date or Int are exact', async () => {
    expect((await read('forever')).preconditions).toEqual({
      timebounds: { minTime: '0', maxTime: '18446744073709551615' },
      ledgerbounds: { minLedger: '1', maxLedger: '4294967295' },
    });
    expect((await read('predicate')).operations.nodes).toMatchObject([
      { claimants: [{ predicate: { absBefore: null, absBeforeEpoch: '9223372036854775807' } }] },
    ]);
  });

  test('the fee payer and the source are muxed each on their own', async () => {
    expect(await read('muxedPayer')).toMatchObject({
      sourceAccount: { id: alice },
      accountMuxed: null,
      feeAccount: { id: bob },
      feeAccountMuxed: muxedAddress(bob, 7n),
      feeAccountMuxedId: '7',
    });
    expect(await read('muxedSource')).toMatchObject({
      sourceAccount: { id: alice },
      accountMuxed: muxedAddress(alice, 8n),
      feeAccount: { id: issuer },
      feeAccountMuxed: null,
    });
    expect(await hashes({ addresses: [muxedAddress(bob, 7n)] })).toEqual([made.muxedPayer!.hash]);
    expect(await hashes({ addresses: [muxedAddress(bob, 8n)] })).toEqual([]);
    expect(await hashes({ addresses: [alice] })).toContain(made.muxedSource!.hash);
  });

  test('a fee bump is found by either hash, as pasted', async () => {
    const { hash, innerHash } = made.muxedPayer!;
    const { transaction } = await sextant.query(TRANSACTION, { hash: ` ${innerHash!.toUpperCase()}\n` });
    expect(transaction).toMatchObject({
      hash,
      innerTransaction: { hash: innerHash, resultCode: 'tx_success' },
    });
  });

  test('a payment that succeeded in a failed transaction moved nothing', async () => {
    expect(await read('half')).toMatchObject({
      successful: false,
      resultCode: 'tx_failed',
      operations: {
        nodes: [
          { resultCode: 'op_success', transactionSuccessful: false },
          { resultCode: 'op_underfunded', transactionSuccessful: false },
        ],
      },
      effects: { nodes: [] },
      transfers: { nodes: [{ kind: 'FEE', units: '200' }] },
    });
    const { transaction } = await sextant.query(
      `{ transaction(hash: "${made.half!.hash}") { operations(filter: { outcome: null }) { nodes { id } } } }`,
    );
    expect(transaction.operations.nodes).toHaveLength(2);
    expect(await hashes({ memos: ['half'] })).toEqual([]);
    expect(await hashes({ memos: ['half'], outcome: 'FAILED' })).toEqual([made.half!.hash]);
    expect(
      (await sextant.query('{ operations(filter: { memos: ["half"] }) { nodes { id } } }')).operations.nodes,
    ).toEqual([]);
  });

  test('a claim with both amounts zero is no trade and no effect, and moves nothing', async () => {
    const outcome = made.dust!.results[0]!.value!.value;
    expect(outcome).toMatchObject({
      value: { offersClaimed: [{ value: { amountSold: 0n, amountBought: 0n } }] },
    });
    expect(await read('dust')).toMatchObject({
      trades: { nodes: [] },
      effects: { nodes: [] },
      transfers: { nodes: [{ kind: 'FEE' }, { units: '0' }, { units: '0' }] },
    });
  });

  test('two ledgers of one second are both in its range, in chain order', async () => {
    const [fromTime, toTime] = [sameSecond, sameSecond + 1].map((time) =>
      new Date(time * 1000).toISOString(),
    );
    const { ledgers, transactions } = await sextant.query(
      `query ($fromTime: DateTime, $toTime: DateTime) {
        ledgers(order: ASC, filter: { fromTime: $fromTime, toTime: $toTime }) { nodes { closeTimeMs } }
        transactions(filter: { fromTime: $fromTime, toTime: $toTime }) { nodes { memo } }
      }`,
      { fromTime, toTime },
    );
    expect(ledgers.nodes).toEqual([{ closeTimeMs: `${sameSecond}250` }, { closeTimeMs: `${sameSecond}750` }]);
    expect(transactions.nodes).toEqual([{ memo: 'second' }, { memo: 'first' }]);
  });

  test.each([
    ['{ operations(first: 201) { nodes { id } } }', 'LIMIT_EXCEEDED'],
    ['{ operations(first: -1) { nodes { id } } }', 'BAD_USER_INPUT'],
    ['{ operations(first: 1, last: 1) { nodes { id } } }', 'BAD_USER_INPUT'],
    ['{ operations(after: "12; DROP") { nodes { id } } }', 'INVALID_CURSOR'],
    ['{ operations(after: "9223372036854775808") { nodes { id } } }', 'INVALID_CURSOR'],
    ['{ events(filter: { topics: [["**", "a"]] }) { nodes { id } } }', 'BAD_USER_INPUT'],
    ['{ ledgers(filter: { fromTime: "2026-02-30" }) { nodes { id } } }', 'BAD_USER_INPUT'],
    [`{ account(id: "${alice.slice(0, -1)}") { id } }`, 'BAD_USER_INPUT'],
    [`{ contract(id: "${alice}") { id } }`, 'BAD_USER_INPUT'],
  ])('%s is refused with %s', async (query, code) => {
    expect((await sextant.request(query)).errors[0].extensions.code).toBe(code);
  });

  test('what is absent is null, and the largest cursor and ledger numbers are no fault', async () => {
    const data = await sextant.query(`{
      ledger(sequence: 2147483647) { id }
      transaction(hash: "${'0'.repeat(64)}") { id }
      operation(id: "${made.nul!.id + 2n}") { id }
      none: ledgers(after: "9223372036854775807", order: ASC) { nodes { id } }
      all: ledgers(first: 1, after: "9223372036854775807", filter: { fromLedger: -5, toLedger: 2147483647 }) { nodes { sequence } }
    }`);
    expect(data).toEqual({
      ledger: null,
      transaction: null,
      operation: null,
      none: { nodes: [] },
      all: { nodes: [{ sequence: chain.sequence }] },
    });
  });
});

test('a Soroban fee bump of protocol 20 is charged net of its refund', async () => {
  const chain = new Chain({ protocol: 20 });
  chain.fund([alice, bob]);
  chain.run(alice, op.deployAssetContract('native'));
  const before = chain.balance(bob);
  const operations = [op.invoke(new AssetContract(chain.network, 'native').transfer(alice, chain.root, '1'))];
  const [bump] = chain
    .submit({ source: alice, feeBump: { source: bob }, operations, resourceFee: 90_000n, refund: 40_000n })
    .close().transactions;
  const sextant = await serveChain(chain);
  try {
    const { transaction } = await sextant.query(TRANSACTION, { hash: bump!.hash });
    expect(transaction!.feeCharged).toBe('50200');
    expect(before - chain.balance(bob)).toBe(50_200n);
    expect(transaction!.transfers.nodes).toEqual([
      { kind: 'FEE', units: '90200' },
      { kind: 'TRANSFER', units: '10000000' },
      { kind: 'REFUND', units: '40000' },
    ]);
  } finally {
    await sextant.stop();
  }
});
