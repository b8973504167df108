import { afterAll, beforeAll, expect, test } from 'vitest';
import { account, Chain, keys, op, writeArchive } from '../../src/simulator/index.ts';
import { formatAmount } from '../../src/stellar/amount.ts';
import type { GraphqlClient, Loose } from '../support/graphql-client.ts';
import { serveChain, untilLedger } from '../support/indexed.ts';
import { createDatabase } from '../support/postgres.ts';
import {
  ingestLedgers,
  type RunningSextant,
  runSextant,
  scratchFolder,
  startSextant,
} from '../support/sextant.ts';

const [alice, bob, issuer] = [account('alice'), account('bob'), account('issuer')];
const USD = `USD:${issuer}`;
const chain = new Chain();
const archive = scratchFolder();

/** Alice's dollars after each ledger, as the simulator has them. */
const truth = new Map<number, string | null>();
function until(ledger: number, last: () => unknown = () => chain.close()) {
  while (chain.sequence < ledger) {
    if (chain.sequence === ledger - 1) last();
    else chain.close();
    const line = chain.state.get(keys.trustline(alice, USD));
    truth.set(chain.sequence, line ? formatAmount(line.balance) : null);
  }
}
until(2, () => chain.fund([alice, bob, issuer]));
until(5, () => chain.issue(USD, [alice, bob], '100'));
until(8, () => chain.run(alice, op.payment(bob, USD, '1'), op.payment(bob, USD, '2')));
until(15, () => chain.run(alice, op.payment(bob, USD, '7')));
until(35, () => chain.run(alice, op.payment(bob, USD, '90'), op.changeTrust(USD, 0n)));
until(37, () => chain.issue(USD, [alice], '5'));
until(45, () => chain.run(alice, op.payment(bob, USD, '1')));
until(63);
writeArchive(chain, archive);
until(66);

let sextant: RunningSextant;
let url: string;
const index = (from: number, to: number) =>
  ingestLedgers(url, chain.network.passphrase, chain.ledgers.slice(from - 2, to - 1));

beforeAll(async () => {
  url = await createDatabase();
  for (const [from, to] of [
    [2, 10],
    [20, 25],
    [30, 40],
    [60, 66],
  ] as const)
    await index(from, to);
  sextant = await startSextant(['serve', '--database-url', url]);
});
afterAll(() => sextant.stop());

async function balanceAt(ledger: number, gateway: GraphqlClient = sextant) {
  const { data, errors } = await gateway.request(
    `{ account(id: "${alice}") { balanceAt(ledger: ${ledger}, asset: "${USD}") } }`,
  );
  return errors ? errors[0].extensions.code : data.account.balanceAt;
}

test('a past balance is right or refused, whatever happened in the gaps', async () => {
  for (let ledger = 1; ledger <= 67; ledger++) {
    const within = (from: number, to: number) => from <= ledger && ledger <= to;
    const refusal = within(20, 25) || within(60, 66) ? 'STATE_UNAVAILABLE' : 'HISTORY_UNAVAILABLE';
    expect(await balanceAt(ledger), `ledger ${ledger}`).toBe(
      within(2, 10) || within(30, 40) ? truth.get(ledger) : refusal,
    );
  }
});

test('complete state tells a balance that has not changed, but not across a gap', async () => {
  const { code, stderr } = await runSextant([
    'ingest',
    '--database-url',
    url,
    '--archive',
    archive,
    '--to',
    '63',
  ]);
  expect(code, stderr).toBe(0);
  await expect.poll(() => balanceAt(60), { timeout: 10_000 }).toBe('4.0000000');
  expect(await balanceAt(22)).toBe('STATE_UNAVAILABLE');
});

test('balance history has each change with its cause, fees among them', async () => {
  const history = async (filter: string) => {
    const { account: found } = await sextant.query(`{ account(id: "${alice}") {
      balanceChanges(filter: { toLedger: 10, ${filter} }, order: ASC) { nodes { ledgerSequence cause before amount operation { type } } }
    } }`);
    return found.balanceChanges.nodes.map(
      (node: Loose) =>
        `${node.ledgerSequence} ${node.operation?.type ?? node.cause} ${node.before} ${node.amount}`,
    );
  };
  expect(await history(`asset: "${USD}"`)).toEqual([
    '5 CHANGE_TRUST null 0.0000000',
    '5 PAYMENT 0.0000000 100.0000000',
    '8 PAYMENT 100.0000000 -1.0000000',
    '8 PAYMENT 99.0000000 -2.0000000',
  ]);
  expect(await history('')).toEqual([
    '2 CREATE_ACCOUNT null 10000.0000000',
    '8 FEE 10000.0000000 -0.0000200',
  ]);
});

test.each([
  // Ledger 45 closed 105 seconds before the last.
  { flags: ['--retain', '105s'], from: 45 },
  { flags: ['--retain', '105s', '--keep', alice], from: 2 },
  { flags: ['--only', '--keep', USD], from: 2 },
  // The issuer's transactions show some of Alice's changes, and not her payments.
  { flags: ['--only', '--keep', issuer], from: Infinity },
])(
  'with $flags.0, a past balance is told only where its whole history is held: %#',
  async ({ flags, from }) => {
    const served = await serveChain(chain, { ingest: flags });
    try {
      await untilLedger(served, chain.sequence);
      for (const ledger of [4, 8, 20, 36, 44, 45, 46, 66]) {
        const expected = ledger < from ? 'HISTORY_UNAVAILABLE' : truth.get(ledger);
        expect(await balanceAt(ledger, served), `ledger ${ledger}`).toBe(expected);
      }
    } finally {
      await served.stop();
    }
  },
);
