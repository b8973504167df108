// Three RPC servers, a lake and an archive, which misbehave as a seed says.
import { SeededRandom } from './seeded-random.ts';
import { lakeFiles, manifest, serve } from '../sources/fixtures.ts';
import type { trafficUpTo } from '../support/clean-run.ts';
import { type Fault, fault, type LoopbackServer } from '../support/loopback-server.ts';
import { startObjectServer } from '../support/object-server.ts';
import { startRpcServer } from '../support/rpc-server.ts';

const LAYOUT = { ledgersPerBatch: 1, batchesPerPartition: 64 };
/** Short enough that an outage leaves ledgers which only the lake holds. */
const RETENTIONS = [20, 40, 60];
const rpcError = (code: number) => fault.body(JSON.stringify({ id: 1, error: { code, message: 'Soak' } }));

const OUTAGES: Record<string, Fault> = {
  forbidden: fault.status(403),
  limited: fault.status(429, { 'retry-after': '1' }),
  unavailable: fault.status(503),
  silent: fault.stall,
  'silent midway': fault.stallMidway,
  cut: fault.hangUp,
  'web page': fault.body('<html>Bad gateway</html>'),
};
const RPC_OUTAGES: Record<string, Fault> = {
  ...OUTAGES,
  '-32000': rpcError(-32000),
  '-32603': rpcError(-32603),
};

export async function startUnreliableNetwork(
  traffic: ReturnType<typeof trafficUpTo>,
  archiveFolder: string,
  seed: number,
) {
  const random = new SeededRandom(seed);
  const { passphrase } = traffic;
  const rpcs = await Promise.all(
    RETENTIONS.map(() => startRpcServer({ passphrase, ledgers: traffic.between(2, 2) })),
  );
  const [lake, archive] = await Promise.all([startObjectServer(), startObjectServer()]);
  serve(lake, '', manifest(LAYOUT, passphrase));
  archive.addFolder(archiveFolder, '');
  const files = Object.entries(lakeFiles(traffic.between(2), LAYOUT));
  const spells = new Map<LoopbackServer, { kind: string; stepsLeft: number }>();
  const seen: Record<string, number> = {};

  /** A server keeps to one behaviour for some steps. */
  function behaviourOf(server: LoopbackServer, outages: Record<string, Fault>) {
    let spell = spells.get(server);
    if (!spell || spell.stepsLeft-- === 0) {
      const sound = spell !== undefined && random.below(100) < 45;
      const kinds = [
        ...Object.keys(outages),
        ...(server === archive ? [] : ['lagging', 'lagging', 'frozen', 'frozen']),
      ];
      spell = { kind: sound ? 'sound' : kinds[random.below(kinds.length)]!, stepsLeft: 3 + random.below(20) };
      spells.set(server, spell);
      seen[spell.kind] = (seen[spell.kind] ?? 0) + 1;
    }
    server.outage = outages[spell.kind] ?? null;
    return spell.kind;
  }

  return {
    flags: [...[...rpcs, lake].flatMap(({ url }) => ['--source', url]), '--archive', archive.url],
    rpcs,
    lake,
    /** How often each behaviour has begun. */
    seen,

    step(tip: number) {
      behaviourOf(archive, OUTAGES);
      for (const [i, rpc] of rpcs.entries()) {
        const kind = behaviourOf(rpc, RPC_OUTAGES);
        if (kind === 'frozen') continue;
        const latest = Math.max(2, kind === 'lagging' ? tip - 12 : tip);
        rpc.ledgers = traffic.between(Math.max(2, latest - RETENTIONS[i]!), latest);
      }
      const kind = behaviourOf(lake, OUTAGES);
      // A lagging exporter also leaves holes, which it fills when it is sound again.
      const due = kind === 'frozen' ? [] : files.slice(0, Math.max(0, tip - (kind === 'lagging' ? 30 : 8)));
      for (const [i, [key, bytes]] of due.entries())
        if (kind !== 'lagging' || i % 7 > 0) lake.objects.set(key, bytes);
    },

    close: () => Promise.all([...rpcs, lake, archive].map((server) => server.close())),
  };
}
