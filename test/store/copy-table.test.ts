import * as fc from 'fast-check';
import pg from 'pg';
import { expect, test } from 'vitest';
import { Decimal } from '../../src/models/decimal.ts';
import { formatAmount } from '../../src/stellar/amount.ts';
import { jsonb, named, numeric, text, textArray, timestamptz } from '../../src/store/column-types.ts';
import { CopyTable } from '../../src/store/copy-table.ts';
import { copyInto } from '../../src/store/copy.ts';
import { createDatabase } from '../support/postgres.ts';

const words = fc.string({ unit: 'grapheme', maxLength: 40, size: 'max' }).filter((s) => !s.includes('\0'));
const samples = await fc.sample(
  fc.record({
    figure: fc
      .tuple(fc.oneof(fc.bigInt(-99_999n, 99_999n), fc.bigInt(-(2n ** 128n), 2n ** 128n)), fc.nat(9))
      .map(([units, places]) => new Decimal(formatAmount(units, places))),
    from: fc.option(words),
    wordList: fc.array(words),
    details: fc.record({ words, count: fc.integer() }, { noNullPrototype: true }),
    at: fc.date({ min: new Date(0), max: new Date('2200-01-01'), noInvalidDate: true }),
  }),
  { seed: 1, numRuns: 500 },
);

test('PostgreSQL reads back what each type of column writes', async () => {
  const table = new CopyTable<(typeof samples)[number]>('samples', {
    figure: numeric,
    from: named('sender', text),
    wordList: textArray,
    details: jsonb,
    at: timestamptz,
  });
  const rows = table.rows();
  for (const sample of samples) rows.add(sample);
  const client = new pg.Client(await createDatabase());
  await client.connect();
  await client.query(
    'CREATE TABLE samples (n serial, at timestamptz, details jsonb, word_list text[], sender text, figure numeric)',
  );
  await copyInto(client, table.target(), rows.finish());
  const stored = await client.query(
    'SELECT figure, sender AS "from", word_list AS "wordList", details, at FROM samples ORDER BY n',
  );
  await client.end();
  expect(stored.rows).toEqual(samples.map((sample) => ({ ...sample, figure: sample.figure.toFixed() })));
});
