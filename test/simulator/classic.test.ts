import { expect, test } from 'vitest';
import {
  ACCOUNT_FLAGS,
  Chain,
  keys,
  op,
  type Outcome,
  poolId,
  sc,
  stroops,
} from '../../src/simulator/index.ts';
import { muxedAddress } from '../../src/stellar/address.ts';
import type * as xdr from '../../src/stellar/xdr.ts';
import { alice, bob, carol, issuer, USD, XLM } from './every-operation.ts';
import { eventParts, readLedger } from './replay.ts';

function funded() {
  const chain = new Chain();
  chain.fund([alice, bob, issuer]);
  chain.issue(USD, [alice, bob], '1000');
  return chain;
}

/** Venue, amount sold and amount bought of each claim of the first operation. */
function claims({ results }: Outcome) {
  const success = results[0]!.value!.value.value as
    xdr.ManageOfferSuccessResult | xdr.PathPaymentStrictSendResultSuccess;
  const atoms = 'offers' in success ? success.offers : success.offersClaimed;
  return atoms.map(({ value }) => [
    'offerId' in value ? value.offerId : 'pool',
    value.amountSold,
    value.amountBought,
  ]);
}

test('a failed transaction keeps its results and its fee, and nothing else', () => {
  const chain = funded();
  const before = chain.balance(alice);
  const operations = [op.payment(bob, XLM, '1'), op.payment(bob, USD, '1001'), op.payment(bob, USD, '1')];
  const ledger = chain.submit({ source: alice, operations }).close();
  expect(ledger.transactions[0]).toMatchObject({
    code: 'txFailed',
    operationCodes: ['paymentSuccess', 'paymentUnderfunded', 'paymentSuccess'],
  });
  expect(chain.balance(alice)).toBe(before - 300n);
  expect(readLedger(ledger).transactions[0]!.meta.operations).toEqual([]);
  expect(() => chain.run(alice, op.payment(carol, XLM, '1'))).toThrow('paymentNoDestination');
});

test('transactions fail for their time bounds, an open sponsorship or a vanished source', () => {
  const pay = [op.payment(issuer, XLM, '1')];
  const chain = funded();
  chain.fund([carol]);
  const { transactions } = chain
    .submit({ source: alice, operations: pay, preconditions: { timeBounds: { minTime: 0n, maxTime: 1n } } })
    .submit({
      source: alice,
      operations: pay,
      preconditions: { timeBounds: { minTime: 0n, maxTime: 2n ** 64n - 1n } },
    })
    .submit({ source: bob, operations: [op.beginSponsoringFutureReserves(alice)] })
    .submit({ source: carol, operations: [op.accountMerge(bob)] })
    .submit({ source: carol, operations: pay })
    .submit({ source: bob, operations: [op.createAccount(carol, '5')] })
    .close();
  expect(transactions.map(({ code }) => code)).toEqual([
    'txTooLate',
    'txSuccess',
    'txBadSponsorship',
    'txSuccess',
    'txNoAccount',
    'txSuccess',
  ]);
  expect(chain.balance(carol)).toBe(stroops('5'));
});

test('offers cross best first, and rounding favours the offer that stays', () => {
  const chain = funded();
  const ask = { selling: USD, buying: XLM, amount: 1000n };
  const [dear, cheap] = chain.run(
    alice,
    op.manageSellOffer({ ...ask, price: [10, 3] }),
    op.manageSellOffer({ ...ask, price: [7, 3] }),
  ).offerIds;
  const taken = chain.run(bob, op.manageBuyOffer({ selling: XLM, buying: USD, amount: 1100n, price: 4 }));
  // 1000 × 7/3 is rounded down for the offer that is used up, 100 × 10/3 up for the one that stays.
  expect(claims(taken)).toEqual([
    [cheap, 1000n, 2333n],
    [dear, 100n, 334n],
  ]);
  expect(chain.state.get(keys.trustline(alice, USD))!.selling).toBe(900n);
  expect(chain.state.get(keys.account(alice))!.buying).toBe(3000n);
});

test('an order too small to buy a stroop claims zero for zero', () => {
  const chain = funded();
  const [id] = chain.run(
    alice,
    op.manageSellOffer({ selling: USD, buying: XLM, amount: '10', price: 3 }),
  ).offerIds;
  expect(
    claims(chain.run(bob, op.manageSellOffer({ selling: XLM, buying: USD, amount: 2n, price: [1, 3] }))),
  ).toEqual([[id, 0n, 0n]]);
});

test('a passive offer leaves an equal price alone, and nobody crosses their own offer', () => {
  const chain = funded();
  const bid = { selling: XLM, buying: USD, amount: '1', price: 1 };
  chain.run(alice, op.manageSellOffer({ selling: USD, buying: XLM, amount: '1', price: 1 }));
  expect(claims(chain.run(bob, op.createPassiveSellOffer(bid)))).toEqual([]);
  expect(() => chain.run(alice, op.manageSellOffer(bid))).toThrow('manageSellOfferCrossSelf');
});

test('a hop takes the better of the book and the pool', () => {
  const chain = funded();
  chain.run(alice, op.changeTrust([XLM, USD]), op.liquidityPoolDeposit([XLM, USD], [200n, 400n]));
  const [id] = chain.run(
    alice,
    op.manageSellOffer({ selling: USD, buying: XLM, amount: '1', price: 1 }),
  ).offerIds;
  const route = { destination: bob, sendAsset: XLM, destAsset: USD };
  expect(claims(chain.run(bob, op.pathPaymentStrictReceive({ ...route, destAmount: 20n })))).toEqual([
    ['pool', 20n, 11n],
  ]);
  expect(claims(chain.run(bob, op.pathPaymentStrictSend({ ...route, sendAmount: 1000n })))).toEqual([
    [id, 1000n, 1000n],
  ]);
});

test('revoking a trustline turns pool shares into claimable balances', () => {
  const chain = funded();
  chain.run(issuer, op.setOptions({ setFlags: ACCOUNT_FLAGS.authRevocable }));
  chain.run(alice, op.changeTrust([USD, XLM]), op.liquidityPoolDeposit([USD, XLM], ['100', '400']));
  expect(chain.balance(alice, poolId(XLM, USD))).toBe(stroops('200'));
  const { balanceIds } = chain.run(issuer, op.allowTrust(alice, USD, 0));
  expect(balanceIds.map((id) => chain.state.get(keys.claimableBalance(id)))).toMatchObject([
    { asset: XLM, amount: stroops('400'), sponsor: alice },
    { asset: USD, amount: stroops('100'), sponsor: alice },
  ]);
  expect(chain.state.all('liquidityPool')).toEqual([]);
  expect(chain.state.get(keys.account(alice))).toMatchObject({ numSubEntries: 1, numSponsoring: 2 });
});

test('a sponsor carries reserves that their owner cannot afford', () => {
  const chain = funded();
  chain.run(alice, ...op.sponsoring(carol, op.createAccount(carol, 0n), op.from(carol, op.changeTrust(USD))));
  expect(chain.state.get(keys.account(alice))!.numSponsoring).toBe(3);
  expect(chain.state.get(keys.account(carol))).toMatchObject({ sponsor: alice, numSponsored: 3 });
  expect(() => chain.run(alice, op.revokeSponsorship(keys.account(carol)))).toThrow('LowReserve');
  expect(() => chain.run(bob, op.revokeSponsorship(keys.account(carol)))).toThrow('NotSponsor');
});

test("a payment's event carries the muxed id, or else the memo", () => {
  const operations = [
    op.payment(muxedAddress(bob, 9n), USD, 5n),
    op.payment(bob, USD, 5n),
    op.payment(issuer, USD, 5n),
  ];
  const ledger = funded().submit({ source: alice, memo: 'a\0b', operations }).close();
  expect(readLedger(ledger).transactions[0]!.events.map(eventParts)).toEqual([
    {
      topics: ['transfer', alice, bob, USD],
      data: sc.struct({ amount: sc.i128(5n), to_muxed_id: sc.u64(9n) }),
    },
    {
      topics: ['transfer', alice, bob, USD],
      data: sc.struct({ amount: sc.i128(5n), to_muxed_id: sc.string('a\0b') }),
    },
    { topics: ['burn', alice, USD], data: sc.i128(5n) },
  ]);
});
