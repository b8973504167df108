import { unifyMeta } from '../../src/normalize/decoded-transaction.ts';
import { toid } from '../../src/stellar/toid.ts';
import type { Loose } from '../support/graphql-client.ts';
import { ledgersOf } from './case-files.ts';
import type { Check, Run } from './check.ts';
import { operationOf } from './revocations.ts';

const LISTS: Record<string, string> = {
  transactions: 'outcome: ANY',
  operations: 'outcome: ANY',
  effects: '',
  trades: '',
};
const SUBJECTS = ['accounts', 'liquidity_pools', 'claimable_balances'];
const TOKEN_EVENTS = ['transfer', 'mint', 'burn', 'clawback'];

/** From the case's own ledgers: each `address transactionId` in which a token's event names the address as sender or receiver. */
async function tokenParties(run: Run) {
  const parties = new Set<string>();
  for await (const { ledgerHeader, txProcessing } of ledgersOf(run)) {
    txProcessing.forEach(({ txApplyProcessing }, i) => {
      const transaction = toid(ledgerHeader.header.value.ledgerSeq, i + 1);
      for (const { body } of unifyMeta(txApplyProcessing.value).operations.flatMap(
        ({ events = [] }) => events,
      )) {
        const [name, ...rest] = body.value.topics.map(({ value }) => value);
        if (name?.type !== 'scvSymbol' || !TOKEN_EVENTS.includes(name.value)) continue;
        const named = rest.flatMap(({ type, value }) => (type === 'scvAddress' ? [value] : []));
        // Before protocol 23, a mint or clawback named its admin first, who is no party to it.
        for (const party of name.value === 'transfer' ? named.slice(0, 2) : named.slice(0, 2).slice(-1))
          parties.add(`${party} ${transaction}`);
      }
    });
  }
  return parties;
}

/** Whether an effect is one that only we give for a revocation. The comparison of effects judges those. */
function furtherRevocations({ expected: { effects = [] } }: Run) {
  const known = new Set(effects.map(({ paging_token: id }: Loose) => id));
  const revoking = new Set(
    effects
      .filter(({ type }: Loose) => type === 'liquidity_pool_revoked')
      .map(({ paging_token: id }: Loose) => operationOf(id)),
  );
  return (id: string) => !known.has(id) && revoking.has(operationOf(id));
}

export const historiesCheck: Check = {
  covers: ['histories'],
  async run(run) {
    if (!run.expected.histories) return;
    const parties = await tokenParties(run);
    const isFurtherRevocation = furtherRevocations(run);
    const sorobanTransactions = new Set(
      (run.expected.operations ?? [])
        .filter(({ type }: Loose) => type === 'invoke_host_function')
        .map(({ id }: Loose) => BigInt(id) - 1n),
    );
    for (const { of, id, ...lists } of run.expected.histories) {
      const found = SUBJECTS.includes(of) ? [] : [`"${of}" is a kind of subject that is not known here`];
      for (const [list, theirs] of Object.entries<string[]>(lists)) {
        if (!(list in LISTS)) {
          found.push(`${list} is a list that is not known here`);
          continue;
        }
        const nodes = await run.sextant.all(
          `query ($id: Address!, $after: String) {
            ${list}(first: 200, after: $after, order: ASC, filter: { addresses: [$id] ${LISTS[list]} }) {
              nodes { id } pageInfo { hasNextPage endCursor }
            }
          }`,
          { id },
        );
        const ours = nodes
          .map((node) => node.id)
          .filter((token) => list !== 'effects' || !isFurtherRevocation(token))
          .filter((token) => {
            if (theirs.includes(token) || token.includes('-')) return true;
            const transaction = BigInt(token) & ~0xfffn;
            const explained = sorobanTransactions.has(transaction) && parties.has(`${id} ${transaction}`);
            if (explained) run.rule('token-parties');
            return !explained;
          });
        if (ours.join() !== theirs.join()) found.push(`${list} are [${ours.join()}], not [${theirs.join()}]`);
      }
      run.record('histories', id, found);
    }
  },
};
