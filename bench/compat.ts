// `/horizon` beside Horizon, on the same URLs.
import assert from 'node:assert/strict';
import { availableParallelism } from 'node:os';
import type { Loose } from '../test/support/graphql-client.ts';
import { queryOnce } from '../test/support/postgres.ts';
import type { compareBackfills } from './backfill.ts';
import { load } from './load.ts';
import { sample } from './queries.ts';
import { heading, report, type Setting, sextant } from './setting.ts';

const CONNECTIONS = 8;
const PAGE = 'order=desc&limit=50';

/** Horizon runs without result meta, which we send all the same. */
async function read(base: string, path: string): Promise<Loose> {
  const text = await (await fetch(base + path)).text();
  return JSON.parse(text.replaceAll(base, ''), (name, value) =>
    name === 'result_meta_xdr' ? undefined : value,
  );
}

export async function compareCompat(
  setting: Setting,
  { url, horizon }: Pick<Awaited<ReturnType<typeof compareBackfills>>, 'url' | 'horizon'>,
) {
  for (const database of [url, horizon?.url]) if (database) await queryOnce(database, 'VACUUM ANALYZE');
  const server = await sextant.serve(
    url,
    '--workers',
    String(availableParallelism()),
    '--rpc-url',
    'http://127.0.0.1:1',
  );
  const peer = await horizon?.serve('/ledgers?limit=1');
  const { hashes, accounts } = await sample(server);
  const ofAccounts = (list: string) => accounts.map((id) => `/accounts/${id}/${list}`);
  const works: Record<string, string[]> = {
    'A transaction by hash': hashes.map((hash) => `/transactions/${hash}`),
    "An account's last 50 operations": ofAccounts(`operations?${PAGE}`),
    'The same with their transactions': ofAccounts(`operations?${PAGE}&join=transactions`),
    "An account's last 50 transactions": ofAccounts(`transactions?${PAGE}`),
  };

  heading(`/horizon: requests/s on ${CONNECTIONS} connections`);
  for (const [work, paths] of Object.entries(works)) {
    // The load keeps no reply, so what the replies hold is checked here.
    for (const path of peer ? paths.slice(0, 10) : [])
      assert.deepEqual(
        await read(`${new URL(server.url).origin}/horizon`, path),
        await read(peer!.origin, path),
      );
    const under = (prefix: string) => paths.map((path) => ({ path: prefix + path }));
    const [ours, theirs]: [number[], number[]] = [[], []];
    // The first round warms both up.
    for (let round = setting.smoke ? 0 : -1; round < setting.repeats; round++) {
      const options = { connections: CONNECTIONS, seconds: setting.seconds };
      ours.push((await load(server.url, under('/horizon'), options)).rate);
      if (peer) theirs.push((await load(peer.origin, under(''), options)).rate);
    }
    report(work, ours.slice(-setting.repeats), theirs.slice(-setting.repeats));
  }
  await Promise.all([server.stop(), peer?.stop()]);
}
