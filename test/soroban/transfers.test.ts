// The same operations give the same transfers, whatever the protocol and whether or not core emits CAP-67 events.
import { afterAll, beforeAll, expect, it } from 'vitest';
import { Chain } from '../../src/simulator/index.ts';
import { muxedAddress } from '../../src/stellar/address.ts';
import { alice, bob, carol, everyOperation, issuer, USD } from '../simulator/every-operation.ts';
import type { Loose } from '../support/graphql-client.ts';
import { createDatabase } from '../support/postgres.ts';
import { ingestLedgers, type RunningSextant, startSextant } from '../support/sextant.ts';

const LEDGERS_EACH = 1000;

/** One database holds them all, each in a range of ledgers of its own. */
const chains = (
  [
    [28, true],
    [23, false],
    [22, true],
    [22, false],
    [20, false],
  ] as const
).map(([protocol, classicEvents], i) => {
  const chain = new Chain({
    protocol,
    classicEvents,
    firstLedger: (i + 1) * LEDGERS_EACH,
    firstCloseTime: 1_800_000_000 + i * 10_000,
  });
  everyOperation(chain);
  return chain;
});
const token = chains[0]!.contractId(alice, 'TOK');

let sextant: RunningSextant;
let reference: Loose[];

beforeAll(async () => {
  const databaseUrl = await createDatabase();
  for (const { network, ledgers } of chains) await ingestLedgers(databaseUrl, network.passphrase, ledgers);
  sextant = await startSextant(['serve', '--database-url', databaseUrl]);
  reference = await transfersIn(chains[0]!, { includeFees: true });
});
afterAll(() => sextant?.stop());

/** Without what depends on where the range lies: ledger numbers, and the ids of claimable balances. */
async function transfersIn({ ledgers, sequence }: Chain, filter: object) {
  const query = `query ($filter: TransferFilter, $after: String) { transfers(filter: $filter, order: ASC, first: 200, after: $after) {
    nodes { ledgerSequence kind from fromMuxedId to toMuxedId asset { id } token { id } units amount memo } pageInfo { hasNextPage endCursor } } }`;
  const nodes = await sextant.all(query, {
    filter: { ...filter, fromLedger: ledgers[0]!.sequence, toLedger: sequence },
  });
  const party = (address: string | null) => (address?.startsWith('B') ? 'B' : address);
  return nodes.map((node) => ({
    ...node,
    ledgerSequence: node.ledgerSequence % LEDGERS_EACH,
    from: party(node.from),
    to: party(node.to),
    asset: node.asset?.id ?? null,
    token: node.token.id,
  }));
}

const isFee = ({ kind }: Loose) => kind === 'FEE' || kind === 'REFUND';

it('has every kind of movement, and the same fees and refunds', async () => {
  expect(new Set(reference.map(({ kind }) => kind))).toEqual(
    new Set(['TRANSFER', 'MINT', 'BURN', 'CLAWBACK', 'FEE', 'REFUND']),
  );
  for (const chain of chains) expect(await transfersIn(chain, { includeFees: true })).toEqual(reference);
});

it.each<[object, (transfer: Loose) => boolean]>([
  [{}, () => true],
  [{ addresses: [carol] }, ({ from, to }) => from === carol || to === carol],
  [{ addresses: [bob], direction: 'IN' }, ({ to }) => to === bob],
  [{ addresses: [token], direction: 'OUT' }, ({ from }) => from === token],
  [{ addresses: [muxedAddress(bob, 3n)] }, ({ to, toMuxedId }) => to === bob && toMuxedId === '3'],
  [{ from: [alice], to: [bob] }, ({ from, to }) => from === alice && to === bob],
  [{ assets: [USD] }, ({ asset }) => asset === USD],
  [{ tokens: [token] }, (transfer) => transfer.token === token],
  [{ kinds: ['MINT', 'CLAWBACK'] }, ({ kind }) => kind === 'MINT' || kind === 'CLAWBACK'],
  [{ kinds: ['FEE'], addresses: [issuer] }, ({ kind, from }) => kind === 'FEE' && from === issuer],
  [{ minAmount: '100' }, ({ asset, units }) => asset !== null && BigInt(units) >= 1_000_000_000n],
  [
    { minUnits: '500', tokens: [token] },
    (transfer) => transfer.token === token && BigInt(transfer.units) >= 500n,
  ],
  [{ memos: ['7'] }, ({ memo }) => memo === '7'],
  [{ muxedIds: ['5'] }, ({ toMuxedId }) => toMuxedId === '5'],
])('selects the same by %j', async (filter, matches) => {
  const expected = reference.filter(
    (transfer) => matches(transfer) && ('kinds' in filter || !isFee(transfer)),
  );
  expect(expected).not.toEqual([]);
  for (const found of await Promise.all(chains.map((chain) => transfersIn(chain, filter))))
    expect(found).toEqual(expected);
});
