import assert from 'node:assert/strict';
import { availableParallelism } from 'node:os';
import { selectAll } from '../test/conformance/fields.ts';
import { BEYOND_HORIZON } from '../test/conformance/history.ts';
import type { GraphqlClient, Loose } from '../test/support/graphql-client.ts';
import { queryOnce } from '../test/support/postgres.ts';
import type { compareBackfills } from './backfill.ts';
import { graphqlRequest, load, type Request } from './load.ts';
import { heading, report, type Setting, sextant } from './setting.ts';

const CONNECTIONS = 8;
const PAGE = 50;

/** Every field that Horizon's reply has. */
const TRANSACTION = selectAll(
  'Transaction',
  BEYOND_HORIZON.filter((name) => name !== 'feeMetaXdr'),
);
const OPERATION = selectAll('Operation', [...BEYOND_HORIZON, 'liquidityPool']);
const operationsQuery = (more: string) =>
  `query ($id: Address!) { account(id: $id) { operations(first: ${PAGE}) { nodes { ${more} ... ${OPERATION} } } } }`;

/** Hashes from all over the history, and the accounts among their sources that fill a page, or else all of those. */
export async function sample({ query }: GraphqlClient) {
  const { oldestLedger, latestLedger } = (await query('{ status { oldestLedger latestLedger } }')).status;
  const transactions: Loose[] = [];
  for (
    let ledger = oldestLedger;
    ledger <= latestLedger;
    ledger += Math.ceil((latestLedger - oldestLedger + 1) / 32)
  ) {
    const page = await query(
      `{ transactions(first: 150, filter: { toLedger: ${ledger} }) { nodes { hash sourceAccount { id } } } }`,
    );
    transactions.push(...page.transactions.nodes);
  }
  const sources = [...new Set(transactions.map(({ sourceAccount }) => sourceAccount.id))];
  const busy: string[] = [];
  for (const id of sources) {
    const { account } = await query(
      `query ($id: Address!) { account(id: $id) { operations(first: ${PAGE}) { nodes { id } } } }`,
      { id },
    );
    if (account.operations.nodes.length === PAGE) busy.push(id);
  }
  return {
    hashes: [...new Set(transactions.map(({ hash }) => hash))],
    accounts: busy.length > 0 ? busy : sources,
  };
}

export async function compareQueries(
  setting: Setting,
  { url, bareUrl, horizon }: Awaited<ReturnType<typeof compareBackfills>>,
) {
  for (const database of [url, bareUrl, horizon?.url])
    if (database) await queryOnce(database, 'VACUUM ANALYZE');
  const flags = ['--workers', String(availableParallelism()), '--rpc-url', 'http://127.0.0.1:1'];
  const [server, bare] = [await sextant.serve(url, ...flags), await sextant.serve(bareUrl, ...flags)];
  const peer = await horizon?.serve('/ledgers?limit=1');
  const { hashes, accounts } = await sample(server);

  async function compare(work: string, ours: Request[], theirs: Request[]) {
    const rates: [number[], number[], number[]] = [[], [], []];
    // The first rounds warm both up: each worker compiles the query, and then V8 compiles that.
    for (let round = setting.smoke ? 0 : -2; round < setting.repeats; round++) {
      const options = { connections: CONNECTIONS, seconds: setting.seconds };
      rates[0].push((await load(server.url, ours, options)).rate);
      if (peer) rates[1].push((await load(peer.origin, theirs, options)).rate);
      rates[2].push((await load(bare.url, ours, options)).rate);
    }
    const [stored, horizon, derived] = rates.map((rate) => rate.slice(-setting.repeats));
    report(work, stored!, horizon);
    report('With --tables none', derived!, horizon);
  }

  // The load keeps no reply, so what the replies hold is checked here.
  for (const hash of hashes.slice(0, 50)) {
    const { transaction } = await server.query(`{ transaction(hash: "${hash}") ${TRANSACTION} }`);
    assert(transaction.hash === hash && transaction.feeMetaXdr, `The transaction ${hash} is not whole.`);
    if (!peer) continue;
    const theirs = (await (await fetch(`${peer.origin}/transactions/${hash}`)).json()) as Loose;
    assert.deepEqual(
      [transaction.envelopeXdr, transaction.feeMetaXdr],
      [theirs.envelope_xdr, theirs.fee_meta_xdr],
    );
  }
  for (const id of peer ? accounts.slice(0, 10) : []) {
    const { account } = await server.query(operationsQuery(`transaction ${TRANSACTION}`), { id });
    const theirs = (await (
      await fetch(`${peer!.origin}/accounts/${id}/operations?order=desc&limit=${PAGE}`)
    ).json()) as Loose;
    assert.deepEqual(
      account.operations.nodes.map((node: Loose) => [node.id, node.transaction.hash]),
      theirs._embedded.records.map((record: Loose) => [record.id, record.transaction_hash]),
    );
  }

  heading(`Requests/s on ${CONNECTIONS} connections`);
  await compare(
    `A transaction, over ${hashes.length} hashes`,
    hashes.map((hash) =>
      graphqlRequest(`query ($hash: Hash!) { transaction(hash: $hash) ${TRANSACTION} }`, { hash }),
    ),
    hashes.map((hash) => ({ path: `/transactions/${hash}` })),
  );
  for (const joined of [false, true]) {
    await compare(
      joined
        ? 'The same with their transactions'
        : `An account's last ${PAGE} operations, over ${accounts.length} accounts`,
      accounts.map((id) =>
        graphqlRequest(operationsQuery(joined ? `transaction ${TRANSACTION}` : ''), { id }),
      ),
      accounts.map((id) => ({
        path: `/accounts/${id}/operations?order=desc&limit=${PAGE}${joined ? '&join=transactions' : ''}`,
      })),
    );
  }
  await Promise.all([server.stop(), bare.stop(), peer?.stop()]);
}
