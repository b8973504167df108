import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { DEMO } from '../src/simulator/demo/ids.ts';
import { Chain, Traffic, writeArchive } from '../src/simulator/index.ts';
import { parseAmount } from '../src/stellar/amount.ts';
import { assetCode, assetIssuer, assetType } from '../src/stellar/asset.ts';
import type { Loose } from '../test/support/graphql-client.ts';
import { openHorizon } from './horizon.ts';
import { graphqlRequest, load, type Request } from './load.ts';
import { heading, report, residentPeak, type Setting, sextant } from './setting.ts';

export interface Market {
  archive: string;
  passphrase: string;
  checkpoint: number;
  /** In the form of a conformance case's `paths`. */
  paths: Loose[];
}

/** From a conformance case that has an archive and path requests. */
export function describeMarket(folder: string): Market {
  const { archive, passphrase, to } = JSON.parse(readFileSync(join(folder, 'case.json'), 'utf8'));
  const { paths } = JSON.parse(gunzipSync(readFileSync(join(folder, 'expected.json.gz'))).toString());
  return { archive: join(folder, archive), passphrase, checkpoint: to, paths };
}

export async function simulateMarket(archive: string): Promise<Market> {
  const chain = new Chain();
  const traffic = new Traffic(chain, {});
  while (chain.sequence < 30) traffic.close();
  const assets = Object.values(DEMO.assets);
  const paths = assets.flatMap((asset) => [
    { kind: 'strict_send', source_asset: asset, source_amount: '1', destination_assets: assets },
    { kind: 'strict_receive', destination_asset: asset, destination_amount: '0.01', source_assets: assets },
  ]);
  return {
    archive,
    passphrase: chain.network.passphrase,
    checkpoint: writeArchive(chain, archive),
    paths,
  };
}

const QUOTE = '{ sourceAsset { id } sourceAmount destinationAsset { id } destinationAmount path { id } }';

function sides(path: Loose) {
  const send = path.kind === 'strict_send';
  const [fixed, other] = send ? ['source', 'destination'] : ['destination', 'source'];
  return {
    send,
    fixed,
    other,
    asset: path[`${fixed}_asset`],
    amount: path[`${fixed}_amount`],
    assets: path[`${other}_assets`],
  };
}

function ourRequest(path: Loose): Request {
  const { send, fixed, other, asset, amount, assets } = sides(path);
  return graphqlRequest(
    `query ($asset: AssetId!, $amount: Amount!, $assets: [AssetId!]!) {
      quotes: strict${send ? 'Send' : 'Receive'}Paths(${fixed}Asset: $asset, ${fixed}Amount: $amount, ${other}Assets: $assets) ${QUOTE}
    }`,
    { asset, amount, assets },
  );
}

function theirRequest(path: Loose): Request {
  const { send, fixed, other, asset, amount, assets } = sides(path);
  const query = new URLSearchParams({
    [`${fixed}_asset_type`]: assetType(asset),
    ...(asset !== 'native' && {
      [`${fixed}_asset_code`]: assetCode(asset)!,
      [`${fixed}_asset_issuer`]: assetIssuer(asset)!,
    }),
    [`${fixed}_amount`]: amount,
    [`${other}_assets`]: assets.join(),
  });
  return { path: `/paths/strict-${send ? 'send' : 'receive'}?${query.toString()}` };
}

/** How many of Horizon's quotes beat our best for the same asset. */
async function countWorse(paths: Loose[], ourUrl: string, theirOrigin: string) {
  let worse = 0;
  for (const path of paths) {
    const { send, other } = sides(path);
    const init = {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: ourRequest(path).body,
    };
    const ours: Loose = await (await fetch(ourUrl, init)).json();
    const theirs: Loose = await (await fetch(theirOrigin + theirRequest(path).path)).json();
    for (const record of theirs._embedded.records) {
      const asset = record[`${other}_asset_code`]
        ? `${record[`${other}_asset_code`]}:${record[`${other}_asset_issuer`]}`
        : 'native';
      const best = ours.data.quotes.find((quote: Loose) => quote[`${other}Asset`].id === asset);
      const gain = best && parseAmount(best[`${other}Amount`])! - parseAmount(record[`${other}_amount`])!;
      if (!best || (send ? gain < 0n : gain > 0n)) worse++;
    }
  }
  return worse;
}

export async function compareMarkets(setting: Setting, { archive, passphrase, checkpoint, paths }: Market) {
  const { postgres, repeats } = setting;
  const loads: [number[], number[]] = [[], []];
  let url = '';
  let horizon: Awaited<ReturnType<typeof openHorizon>> | undefined;
  while (loads[0].length < repeats) {
    for (const earlier of [url, horizon?.url]) if (earlier) await postgres.drop(earlier);
    url = await postgres.create();
    loads[0].push(
      (await sextant.ingest(url, passphrase, '--archive', archive, '--to', String(checkpoint))).seconds,
    );
    horizon = setting.horizon ? await openHorizon(setting, passphrase, archive) : undefined;
    if (horizon) loads[1].push((await horizon.loadState(checkpoint)).seconds);
  }
  heading('State and paths');
  report('Bootstrap, seconds', ...loads);

  const server = await sextant.serve(url);
  const peer = await horizon?.serve(theirRequest(paths[0]).path);
  const runs: Awaited<ReturnType<typeof load>>[][] = [[], []];
  // The first round warms both up.
  for (let round = 0; round <= repeats; round++) {
    runs[0]!.push(await load(server.url, paths.map(ourRequest), { connections: 1 }));
    if (peer) runs[1]!.push(await load(peer.origin, paths.map(theirRequest), { connections: 1 }));
  }
  for (const figure of ['mean', 'p99'] as const) {
    const [ours, theirs] = runs.map((side) => side.slice(1).map((run) => run[figure]));
    report(`A path request, ${figure} ms over ${paths.length}`, ours!, theirs);
  }
  report(
    'Peak resident while serving them, MB',
    [residentPeak(server.child.pid!)],
    peer && [residentPeak(peer.pid)],
  );
  if (peer) report("Horizon's quotes that beat our best", [await countWorse(paths, server.url, peer.origin)]);
  await Promise.all([server.stop(), peer?.stop()]);
}
