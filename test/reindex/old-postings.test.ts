// Lists that release 0.1.0 had no postings for are whole before its ledgers are reindexed.
import { expect, onTestFinished, test } from 'vitest';
import type { Loose } from '../support/graphql-client.ts';
import { createDatabase, queryOnce } from '../support/postgres.ts';
import { readRecording, RELEASES } from '../support/releases.ts';
import { runSextant, startSextant } from '../support/sextant.ts';

test("deposits by an asset's issuer, and transfers by cause, are the same before and after a reindex", async () => {
  const url = await createDatabase();
  await queryOnce(url, readRecording(new URL('0.1.0/', RELEASES)).dump);
  const sextant = await startSextant(['serve', '--database-url', url, '--no-reindex']);
  onTestFinished(async () => {
    await sextant.stop();
  });
  const list = (name: string, filter: string) =>
    sextant.all(`query ($after: String) { ${name}(filter: { ${filter} }, first: 200, after: $after) {
      nodes { id cause from asset { issuer { id } } } pageInfo { hasNextPage endCursor } } }`);

  const [deposits, transfers] = [await list('deposits', ''), await list('transfers', '')];
  const issuer = deposits.find(({ from, asset }: Loose) => from === asset?.issuer?.id).from;
  async function expectWhole() {
    expect(await list('deposits', `from: ["${issuer}"]`)).toEqual(
      deposits.filter(({ from }) => from === issuer),
    );
    expect(await list('transfers', 'causes: [TRADE]')).toEqual(
      transfers.filter(({ cause }) => cause === 'TRADE'),
    );
  }
  await expectWhole();
  expect(await runSextant(['reindex', '--threads', '1', '--database-url', url])).toMatchObject({ code: 0 });
  await expect
    .poll(() => sextant.query('{ status { pendingReindex { from } } }'))
    .toEqual({ status: { pendingReindex: [] } });
  await expectWhole();
});
