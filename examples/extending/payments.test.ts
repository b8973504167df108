// A dapp's own vitest suite: it builds ledgers, waits until they are indexed, and queries them.
import { createSextant } from 'stellar-sextant';
import { account, Chain, op } from 'stellar-sextant/simulator';
import { afterAll, expect, test } from 'vitest';

const [alice, bob] = [account('alice'), account('bob')];
const chain = new Chain();
chain.fund([alice, bob]);

const sextant = await createSextant({ chain, port: 0 });
afterAll(() => sextant.close());

test('a payment shows in the history of its receiver', async () => {
  chain.run(alice, op.payment(bob, 'native', '12.5'));
  await sextant.untilIndexed();

  const query =
    'query ($id: Address!) { account(id: $id) { transfers(first: 1) { nodes { from amount } } } }';
  const response = await fetch(sextant.url, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ query, variables: { id: bob } }),
  });
  expect(await response.json()).toEqual({
    data: { account: { transfers: { nodes: [{ from: alice, amount: '12.5000000' }] } } },
  });
});
