import { afterAll, beforeAll, expect, test } from 'vitest';
import { Chain, Traffic } from '../../src/simulator/index.ts';
import type { Loose } from '../support/graphql-client.ts';
import { serveChain, type ServedChain } from '../support/indexed.ts';
import { untilProcessed } from './processor-files.ts';

const example = (name: string) => new URL(`../../examples/processors/${name}.ts`, import.meta.url).pathname;

const chain = new Chain();
const traffic = new Traffic(chain, { seed: 6 });
const day = 86_400;
const start = Date.parse('2030-01-01') / 1000;
// Six hours apart, so that they span several days.
for (let i = 0; i < 20; i++) traffic.close(start + (i * day) / 4);

let server: ServedChain;
beforeAll(async () => {
  server = await serveChain(chain, {
    serve: ['--processor', example('fee-averages'), '--processor', example('daily-volume')],
  });
  await untilProcessed(server, chain.sequence);
});
afterAll(() => server.stop());

const all = (list: string, fields: string, args = '') =>
  server.all(`query ($after: String) {
    ${list}(order: ASC, first: 50, after: $after ${args}) { nodes { ${fields} } pageInfo { hasNextPage endCursor } } }`);

const sum = (nodes: Loose[], field: string) =>
  nodes.reduce((total, node) => total + BigInt(node[field]), 0n) as bigint;

test("fee averages equal those worked out from the API's transactions", async () => {
  const transactions = await all(
    'transactions',
    'ledgerSequence feeCharged operationCount soroban { resourceFee }',
    'filter: { outcome: ANY }',
  );
  const rows = await all(
    'fees_averages',
    'ledger classicOperations classicAverage sorobanOperations sorobanAverage',
  );
  expect(rows.map(({ ledger }) => ledger)).toEqual(chain.ledgers.map(({ sequence }) => sequence));
  for (const row of rows) {
    for (const kind of ['classic', 'soroban']) {
      const ofKind = transactions.filter(({ soroban }) => (soroban !== null) === (kind === 'soroban'));
      const own = ofKind.filter(({ ledgerSequence }) => ledgerSequence === row.ledger);
      const window = ofKind.filter(
        ({ ledgerSequence }) => ledgerSequence <= row.ledger && ledgerSequence > row.ledger - 12,
      );
      expect(row[`${kind}Operations`]).toBe(Number(sum(own, 'operationCount')));
      expect(row[`${kind}Average`]).toBe(
        window.length === 0 ? null : String(sum(window, 'feeCharged') / sum(window, 'operationCount')),
      );
    }
  }
  expect(rows.at(-1)).toMatchObject({
    classicAverage: expect.any(String),
    sorobanAverage: expect.any(String),
  });
});

test("daily volumes equal those worked out from the API's transfers", async () => {
  const transfers = await all(
    'transfers',
    'createdAt token { id } asset { id } units',
    'filter: { kinds: [TRANSFER] }',
  );
  const groups = Map.groupBy(
    transfers,
    ({ createdAt, token }) => `${createdAt.slice(0, 10)}T00:00:00Z ${token.id}`,
  );
  const expected = [...groups.keys()].sort().map((key) => {
    const [day, token] = key.split(' ');
    const group = groups.get(key)!;
    return {
      day,
      token,
      asset: group[0].asset?.id ?? null,
      units: String(sum(group, 'units')),
      transfers: group.length,
    };
  });
  expect(new Set(expected.map((row) => row.day)).size).toBeGreaterThan(2);
  expect(expected.some(({ asset }) => asset === null)).toBe(true);
  expect(await all('volume_daily', 'day token asset units transfers')).toEqual(expected);
});
