// Books, candles and paths through `/horizon`. Where a rule lets a value differ from the recording, it must be
// GraphQL's, which candles.ts and markets.ts have judged.
import { assetParameters, compatClient, exactDifferences } from '../compat/requests.ts';
import type { Loose } from '../support/graphql-client.ts';
import { RESOLUTIONS } from './candles.ts';
import type { Check, Run } from './check.ts';

/** Each costs a search, which the check of GraphQL has made for all of them. */
const PATH_REQUESTS = 20;
const MOST_SERIES = 100;

/** At most so many of a list, from all over it. */
export function spread(list: Loose[] = [], most: number) {
  const count = Math.min(list.length, most);
  return Array.from({ length: count }, (_, i) => list[Math.floor((i * list.length) / count)]);
}

async function asInGraphql(
  { sextant }: Run,
  { base, counter, resolution, offset = 0 }: Loose,
  theirs: Loose[],
) {
  const prices = ['open', 'high', 'low', 'close']
    .map((name) => `${name} ${name}_r: ${name}R { n d }`)
    .join(' ');
  const candles = await sextant.all(`query ($after: String) {
    candles(base: "${base}", counter: "${counter}", resolution: ${RESOLUTIONS[resolution]}, offset: ${offset / 3_600_000},
      order: ASC, first: 100, after: $after) { nodes { avg ${prices} } pageInfo { hasNextPage endCursor } } }`);
  return theirs.map((candle, i) => ({ ...candle, ...candles[i] }));
}

const ASSET = '{ type code issuer { id } }';

function flat({ type, code, issuer }: Loose, prefix = '') {
  return {
    [`${prefix}asset_type`]: type.toLowerCase(),
    [`${prefix}asset_code`]: code ?? undefined,
    [`${prefix}asset_issuer`]: issuer?.id,
  };
}

async function comparePaths(run: Run, request: Loose) {
  const [kind, fixed, other] =
    request.kind === 'strict_send' ? ['Send', 'source', 'destination'] : ['Receive', 'destination', 'source'];
  const [asset, amount, others] = [
    request[`${fixed}_asset`],
    request[`${fixed}_amount`],
    request[`${other}_assets`],
  ];
  const { _embedded: ours } = await compatClient(run.sextant.url).get(
    `/paths/strict-${kind.toLowerCase()}?${assetParameters(fixed, asset)}&${fixed}_amount=${amount}&${other}_assets=${others.join()}`,
  );
  if (exactDifferences(request.records ?? [], ours.records).length === 0) return [];
  const { paths } = await run.sextant.query(`{
    paths: strict${kind}Paths(${fixed}Asset: "${asset}", ${fixed}Amount: "${amount}", ${other}Assets: ${JSON.stringify(others)}) {
      sourceAsset ${ASSET} sourceAmount destinationAsset ${ASSET} destinationAmount path ${ASSET} } }`);
  const wanted = paths.map((path: Loose) => ({
    ...flat(path.sourceAsset, 'source_'),
    source_amount: path.sourceAmount,
    ...flat(path.destinationAsset, 'destination_'),
    destination_amount: path.destinationAmount,
    path: path.path.map((step: Loose) => flat(step)),
  }));
  return exactDifferences(wanted, ours.records);
}

export const compatMarketsCheck: Check = {
  covers: [],
  async run(run) {
    const { get, all } = compatClient(run.sextant.url);
    for (const { selling, buying, ...theirs } of run.expected.order_books ?? []) {
      const { bids, asks } = await get(
        `/order_book?${assetParameters('selling', selling)}&${assetParameters('buying', buying)}&limit=200`,
      );
      run.record('/horizon/order_book', `${selling}/${buying}`, exactDifferences(theirs, { bids, asks }));
    }
    for (const series of spread(run.expected.candles, MOST_SERIES)) {
      const { base, counter, resolution, offset = 0 } = series;
      const pair = `${assetParameters('base', base)}&${assetParameters('counter', counter)}`;
      const ours = await all(`/trade_aggregations?${pair}&resolution=${resolution}&offset=${offset}`);
      const theirs = series.records ?? [];
      const wanted =
        exactDifferences(theirs, ours).length === 0 ? theirs : await asInGraphql(run, series, theirs);
      run.record(
        '/horizon/trade_aggregations',
        `${base}/${counter} ${resolution}`,
        exactDifferences(wanted, ours),
      );
    }
    for (const [i, request] of spread(run.expected.paths, PATH_REQUESTS).entries())
      run.record('/horizon/paths', `request ${i}`, await comparePaths(run, request));
  },
};
