// A database written by any release opens whole, answers as it did, and carries on.
import { expect, test } from 'vitest';
import { graphqlClient } from '../support/graphql-client.ts';
import { createDatabase, queryOnce } from '../support/postgres.ts';
import { readRecording, releases } from '../support/releases.ts';
import { ledgerFile, runSextant, startSextant } from '../support/sextant.ts';

const PROCESSOR = new URL('../../examples/processors/daily-volume.ts', import.meta.url).pathname;

test.each(releases())('the database of release $version', async ({ folder }) => {
  const { dump, apiKey, answers, laterLedgers, resumed } = readRecording(folder);
  const url = await createDatabase();
  await queryOnce(url, dump);
  const sextant = await startSextant(['serve', '--database-url', url, '--processor', PROCESSOR]);
  try {
    const client = graphqlClient(sextant.url, { authorization: `Bearer ${apiKey}` });
    expect(answers.length).toBeGreaterThan(20);
    for (const { query, data } of answers) expect(await client.query(query), query).toEqual(data);

    const source = ledgerFile(laterLedgers.map((ledger) => ({ bytes: Buffer.from(ledger, 'base64') })));
    expect(await runSextant(['ingest', '--database-url', url, '--source', source])).toMatchObject({
      code: 0,
    });
    const stream = client.subscribe(
      `subscription { transfers(after: "${resumed.cursor}") { cursor nodes { id } } }`,
    );
    expect((await stream.take(resumed.transferIds.length)).nodes.map(({ id }) => id)).toEqual(
      resumed.transferIds,
    );
    stream.close();
    expect((await client.query('{ status { state { coverage } } }')).status.state.coverage).toBe('COMPLETE');
  } finally {
    await sextant.stop();
  }
});
