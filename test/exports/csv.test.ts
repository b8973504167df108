import { Writable } from 'node:stream';
import { pino } from 'pino';
import { expect, test } from 'vitest';
import { Export, type ExportRequest } from '../../src/exports/export.ts';
import { NODE_KINDS, type NodeKind } from '../../src/schema/nodes/kinds.ts';
import { Chain, op } from '../../src/simulator/index.ts';
import type { LedgerSource } from '../../src/sources/source.ts';
import { alice, bob, everyOperation, issuer } from '../simulator/every-operation.ts';
import { ledgerFile, runSextant } from '../support/sextant.ts';

const MARKED = [
  '=1+1',
  '+1',
  '-2+3',
  '@SUM(A1)',
  '\t=1',
  ' =1',
  '\r=1',
  '＝1',
  "'quoted",
  '007',
  '1e5',
  '1/2',
  'Mar 5',
  '10%',
  'true',
];
const PLAIN = ['rent', 'a,"b"\nc', 'x;=1+1', 'café', 'march', 'invoice 12'];
const BIG = `BIG:${issuer}`;

const chain = new Chain();
everyOperation(chain);
const firstMemo = chain.sequence + 1;
for (const memo of [...MARKED, ...PLAIN])
  chain.submit({
    source: alice,
    memo: Buffer.from(memo).toString('latin1'),
    operations: [op.payment(bob, 'native', '1')],
  });
chain.close();
chain.run(alice, op.changeTrust(BIG), op.from(issuer, op.payment(alice, BIG, '922337203685.4775807')));

const source: LedgerSource = {
  description: 'the chain',
  defaultStart: async () => 2,
  knownTip: () => null,
  async *read({ from, to }) {
    yield* chain.ledgers.filter(({ sequence }) => sequence >= from && sequence <= (to ?? Infinity));
  },
};

async function exported(kind: NodeKind, request: Partial<ExportRequest>) {
  let text = '';
  const out = new Writable({ write: (chunk, _, done) => ((text += chunk), done()) });
  const run = {
    out,
    log: pino({ level: 'silent' }),
    after: null,
    follow: false,
    signal: new AbortController().signal,
  };
  await new Export({ kind, filter: {}, shortcuts: [], selection: null, ...request }).fromSource(
    source,
    chain.network.passphrase,
    run,
  );
  return text;
}

/** By RFC 4180. Each line must have every column. */
function parse(text: string) {
  expect(text[0]).toBe('\uFEFF');
  const lines: string[][] = [[]];
  for (const [, quoted, bare, end] of text.slice(1).matchAll(/(?:"((?:[^"]|"")*)"|([^",\r\n]*))(,|\r\n)/gy)) {
    lines.at(-1)!.push(quoted?.replaceAll('""', '"') ?? bare!);
    if (end !== ',') lines.push([]);
  }
  const [names, ...rows] = lines.slice(0, -1);
  expect(rows.filter(({ length }) => length !== names!.length)).toEqual([]);
  return rows.map((row) => Object.fromEntries(names!.map((name, i) => [name, row[i]!])));
}

test.for(NODE_KINDS)('CSV of %s has the values of NDJSON', async (kind) => {
  const nodes = (await exported(kind, {}))
    .split('\n')
    .slice(0, -1)
    .map((line) => JSON.parse(line));
  const spread = nodes.flatMap((node) =>
    kind === 'activity'
      ? (node.changes.length > 0 ? node.changes : [null]).map((changes: unknown) => ({ ...node, changes }))
      : node,
  );
  const rows = parse(await exported(kind, { format: 'csv' }));
  expect(rows.length).toBe(spread.length);
  rows.forEach((row, i) => {
    const expected = Object.keys(row).map((name) => {
      const value = name.split('.').reduce((inner, key) => inner?.[key], spread[i]) ?? '';
      return (typeof value === 'object' ? JSON.stringify(value) : String(value)).replaceAll('\0', '\uFFFD');
    });
    expect(Object.values(row).map((cell) => cell.replace(/^'/, ''))).toEqual(expected);
    const columns = new Set(Object.keys(row).map((name) => name.split('.')[0]));
    expect(Object.keys(spread[i]).filter((name) => !columns.has(name))).toEqual(['_schema', '_version']);
  });
});

test('a spreadsheet is given no formula, and no number that it would round', async () => {
  const flags = [
    '--source',
    ledgerFile(chain.ledgers),
    '--passphrase',
    chain.network.passphrase,
    '--from',
    String(firstMemo),
  ];
  const { code, stdout } = await runSextant([
    'export',
    'activity',
    '--format',
    'CSV',
    '--address',
    alice,
    ...flags,
  ]);
  const rows = parse(stdout);
  expect(code).toBe(0);
  expect(rows.slice(0, -2).map((row) => row['transaction.memo'])).toEqual([
    ...MARKED.map((memo) => `'${memo}`),
    ...PLAIN,
  ]);
  expect(rows.slice(-3).map((row) => row['changes.amount'])).toEqual([
    '-1.0000100',
    '-0.0000200',
    "'922337203685.4775807",
  ]);
});

test('an empty export has its header', async () => {
  const request = {
    format: 'csv',
    filter: { addresses: [] },
    selection: 'id who: sourceAccount { id }',
  } as const;
  expect(await exported('transactions', request)).toBe('\uFEFFid,who.id\r\n');
});
