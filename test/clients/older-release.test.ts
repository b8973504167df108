import { expect, onTestFinished, test } from 'vitest';
import { createDatabase, queryOnce } from '../support/postgres.ts';
import { readRecording, RELEASES } from '../support/releases.ts';
import { startSextant } from '../support/sextant.ts';

test('`node` finds records in ledgers of release 0.1.0 that are not reindexed yet', async () => {
  const url = await createDatabase();
  await queryOnce(url, readRecording(new URL('0.1.0/', RELEASES)).dump);
  const sextant = await startSextant(['serve', '--database-url', url, '--no-reindex', '--no-presets']);
  onTestFinished(async () => {
    await sextant.stop();
  });
  for (const list of ['ledgers', 'transactions', 'operations', 'effects', 'trades', 'events', 'transfers']) {
    const { nodes } = (await sextant.query(`{ ${list}(first: 3) { nodes { nodeId } } }`))[list];
    expect(nodes).toHaveLength(3);
    for (const node of nodes)
      expect(await sextant.query('query ($nodeId: ID!) { node(nodeId: $nodeId) { nodeId } }', node)).toEqual({
        node,
      });
  }
});
