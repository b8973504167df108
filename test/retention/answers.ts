import { expect } from 'vitest';
import { DEMO } from '../../src/simulator/demo/ids.ts';
import type { GraphqlClient, Loose } from '../support/graphql-client.ts';

export const { bob, exchange, marketMaker } = DEMO.accounts;
export const { vault } = DEMO.contracts;
export const { BTC } = DEMO.assets;

const ACTIVITY = ['transactions', 'operations', 'effects', 'trades', 'transfers', 'events'];

/** For each name, lists and filters that are confined to it. */
export const CONFINED: Record<string, [list: string, filter: string][]> = {
  [exchange]: [
    ...ACTIVITY.filter((list) => list !== 'trades').map((list): [string, string] => [
      list,
      `addresses: ["${exchange}"]`,
    ]),
    ['operations', `addresses: ["${DEMO.muxedAccount}"]`],
    ['transfers', `to: ["${exchange}"]`],
    ['events', `topics: [["transfer", "*", "${exchange}", "**"]]`],
  ],
  [bob]: [
    ['transactions', `addresses: ["${bob}"], outcome: ANY`],
    ['transfers', `addresses: ["${bob}"], includeFees: true`],
  ],
  // It takes no part in the operations that cross its offers.
  [marketMaker]: [
    ['trades', `addresses: ["${marketMaker}"]`],
    ['effects', `addresses: ["${marketMaker}"]`],
  ],
  [vault]: [
    ['events', `contracts: ["${vault}"]`],
    ['storageChanges', `contracts: ["${vault}"]`],
    ['invocations', `contracts: ["${vault}"]`],
    ['transfers', `addresses: ["${vault}"]`],
  ],
  [BTC]: [
    ...ACTIVITY.map((list): [string, string] => [list, `assets: ["${BTC}"]`]),
    ['trades', `pair: { base: "${BTC}", counter: "${DEMO.assets.USDC}" }`],
  ],
};

export async function idsOf(gateway: GraphqlClient, list: string, filter = '', order = 'ASC') {
  const nodes = await gateway.all(`query ($after: String) {
    ${list}(first: 50, order: ${order}, after: $after, filter: { ${filter} }) { nodes { id } pageInfo { hasNextPage endCursor } }
  }`);
  return nodes.map(({ id }) => id as string);
}

/** A name's lists are those of an index that has everything. */
export async function expectWhole(gateway: GraphqlClient, reference: GraphqlClient, name: string) {
  for (const [list, filter] of CONFINED[name]!) {
    const expected = await idsOf(reference, list, filter);
    expect(expected, `${list} ${filter}`).not.toEqual([]);
    expect(await idsOf(gateway, list, `${filter}, fromLedger: 2`), `${list} ${filter}`).toEqual(expected);
    expect(await idsOf(gateway, list, filter, 'DESC'), `${list} ${filter}`).toEqual(expected.toReversed());
  }
}

/** The extensions and message of a query's error. */
export async function refusalOf(gateway: GraphqlClient, field: string): Promise<Loose> {
  const { errors = [] } = await gateway.request(`{ ${field} { nodes { id } } }`);
  return errors[0] && { ...errors[0].extensions, message: errors[0].message };
}

export async function statusOf(gateway: GraphqlClient) {
  const { status } = await gateway.query(
    '{ status { oldestLedger retainedFrom ranges { from to } wholeRanges { from to } kept { name ranges { from to } } } }',
  );
  const text = (ranges: Loose[]) => ranges.map(({ from, to }) => `${from}-${to}`).join();
  const kept = Object.fromEntries(status.kept.map(({ name, ranges }: Loose) => [name, text(ranges)]));
  return { ...status, ranges: text(status.ranges), wholeRanges: text(status.wholeRanges), kept };
}
