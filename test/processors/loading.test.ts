import { expect, test } from 'vitest';
import { startProcessorThread } from '../../src/processors/processor-thread.ts';
import { SIMULATED_PASSPHRASE } from '../../src/simulator/index.ts';
import { createDatabase, queryOnce } from '../support/postgres.ts';
import { runSextant } from '../support/sextant.ts';
import { processorFile, project } from './processor-files.ts';

const BODY = `version: 1, tables: {}, onLedger() {}`;
const IMPORT = `import { defineProcessor } from 'stellar-sextant';`;
const PLAIN = `${IMPORT}\r\nexport default defineProcessor({ name: 'ok' as string, ${BODY} });\r\n`;

test.for<[string, Record<string, string | Buffer>]>([
  [
    'enums, parameter properties and imports as tsc resolves them, in a CommonJS project',
    {
      'my processor #1.ts': `${IMPORT} import { A } from './a.js'; import { B } from './lib';
        export const mine = defineProcessor({ name: A.O + new B('k').letter, ${BODY} });`,
      'a.ts': `export enum A { O = 'o' }`,
      'lib/index.ts': `export class B { constructor(readonly letter: string) {} }`,
      'package.json': '{ "type": "commonjs" }',
    },
  ],
  ['TypeScript under node_modules', { 'node_modules/theirs/processor.ts': PLAIN }],
  ['a byte-order mark', { 'processor.ts': `\ufeff${PLAIN}` }],
  ['UTF-16', { 'processor.ts': Buffer.from(`\ufeff${PLAIN}`, 'utf16le') }],
  [
    'JavaScript',
    { 'processor.js': PLAIN.replace(' as string', ''), 'package.json': '{ "type": "commonjs" }' },
  ],
  [
    'require',
    {
      'processor.cjs': `module.exports = require('stellar-sextant').defineProcessor({ name: 'ok', ${BODY} });`,
    },
  ],
])('a file loads with %s', async ([, files]) => {
  const thread = await startProcessorThread(project(files));
  thread.stop();
  expect(thread.declaration.name).toBe('ok');
});

const withTable = (table: string) =>
  processorFile(`name: 'p', version: 1, onLedger() {}, tables: { ${table} }`);

test.for<[RegExp, () => string]>([
  [/no such file/, () => `${project({ a: '' })}.ts`],
  [/export default/, () => project({ 'a.ts': 'export const a = 1;' })],
  [/a\.ts:2/, () => project({ 'a.ts': 'export const a = 1;\nconst = ;' })],
  [/early.*a\.ts:3/, () => project({ 'a.ts': 'export enum A { B }\n\nthrow new Error("early");' })],
  [
    /import type/,
    () => project({ 'a.ts': `import { Transfer } from 'stellar-sextant'; export let a: Transfer;` }),
  ],
  [/onEvents/, () => processorFile(`name: 'p', ${BODY}, onEvents() {}`)],
  [/filter.events.*onEvent/, () => processorFile(`name: 'p', ${BODY}, filter: { events: {} }`)],
  [/name: must be/, () => processorFile(`name: 'p"; --', ${BODY}`)],
  [/its name must be/, () => withTable(`t: { columns: { 'a"b': 'int' }, key: ['a"b'] }`)],
  [/xmin: this name is reserved/, () => withTable(`t: { columns: { xmin: 'int' }, key: ['xmin'] }`)],
  [/"b" is not one of/, () => withTable(`t: { columns: { a: 'int' }, key: ['b'] }`)],
  [/never null/, () => withTable(`t: { columns: { a: 'int?' }, key: ['a'] }`)],
])('a bad file is refused with %s', async ([message, file]) => {
  await expect(startProcessorThread(file())).rejects.toThrow(message);
});

test('a bad filter or a clash of names stops the start, before any table is made', async () => {
  const url = await createDatabase();
  const serve = (...files: string[]) =>
    runSextant([
      'serve',
      '--database-url',
      url,
      '--passphrase',
      SIMULATED_PASSPHRASE,
      ...files.flatMap((file) => ['--processor', file]),
    ]);
  const named = (name: string, table: string) =>
    processorFile(
      `name: '${name}', version: 1, onLedger() {}, tables: { ${table}: { columns: { a: 'int' }, key: ['a'] } }`,
    );
  const [filter, clash] = await Promise.all([
    serve(
      named('a', 'b'),
      processorFile(`name: 'p', ${BODY}, filter: { transfers: { to: ['G'] } }, onTransfer() {}`),
    ),
    serve(named('a', 'b_c'), named('a-b', 'c')),
  ]);
  expect(filter).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^error: .*transfers is wrong at to\.0/m),
  });
  expect(clash).toMatchObject({ code: 1, stderr: expect.stringContaining('a_b_c is taken') });
  expect(await queryOnce(url, 'SELECT FROM processors')).toEqual([]);
});
