import { Address, xdr } from '@stellar/stellar-sdk';
import { splitToid, toid } from '../../src/stellar/toid.ts';
import type { Loose } from '../support/graphql-client.ts';
import type { Check, Run } from './check.ts';

const LISTS: Record<string, string> = {
  transactions: 'outcome: ANY',
  operations: 'outcome: ANY',
  effects: '',
  trades: '',
};
const SUBJECTS = ['accounts', 'liquidity_pools', 'claimable_balances'];
const TOKEN_EVENTS = ['transfer', 'mint', 'burn', 'clawback'];

/** From the reference's own events: each `address transactionId` in which a token's event names the address. */
function tokenParties({ expected }: Run) {
  const parties = new Set<string>();
  for (const { id, topic } of expected.events ?? []) {
    const [name, ...rest] = (topic ?? []).map((value: string) => xdr.ScVal.fromXdr(value, 'base64'));
    if (name?.type !== 'scvSymbol' || !TOKEN_EVENTS.includes(String(name.value))) continue;
    const { ledger, transaction } = splitToid(BigInt(id.split('-')[0]));
    for (const value of rest) {
      if (value.type === 'scvAddress')
        parties.add(`${Address.fromScVal(value).toString()} ${toid(ledger, transaction)}`);
    }
  }
  return parties;
}

export const historiesCheck: Check = {
  covers: ['histories'],
  async run(run) {
    const parties = tokenParties(run);
    const sorobanTransactions = new Set(
      (run.expected.operations ?? [])
        .filter(({ type }: Loose) => type === 'invoke_host_function')
        .map(({ id }: Loose) => BigInt(id) - 1n),
    );
    for (const { of, id, ...lists } of run.expected.histories ?? []) {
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
