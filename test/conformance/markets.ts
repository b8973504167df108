import { isDeepStrictEqual } from 'node:util';
import type { Loose } from '../support/graphql-client.ts';
import type { Payment, Verdict } from '../support/quote-oracle.ts';
import { candlesCheck } from './candles.ts';
import { type Check, type Run, unknownFields } from './check.ts';
import { differences } from './fields.ts';
import { assetOf, oracleOf, stroopsOf } from './market-entries.ts';

const BOOK = `query ($selling: AssetId!, $buying: AssetId!) {
  orderBook(selling: $selling, buying: $buying, depth: 200) {
    bids { amount price priceR { n d } } asks { amount price priceR { n d } }
  }
}`;

const CONVERSION = 'sourceAsset { id } sourceAmount destinationAsset { id } destinationAmount';
const PATH = `{ ${CONVERSION} path { id } hops { ${CONVERSION} liquidityPoolId } }`;
const PATHS = {
  send: `query ($asset: AssetId!, $amount: Amount!, $others: [AssetId!]) {
    paths: strictSendPaths(sourceAsset: $asset, sourceAmount: $amount, destinationAssets: $others) ${PATH}
  }`,
  receive: `query ($asset: AssetId!, $amount: Amount!, $others: [AssetId!]) {
    paths: strictReceivePaths(destinationAsset: $asset, destinationAmount: $amount, sourceAssets: $others) ${PATH}
  }`,
};

const orderBooksCheck: Check = {
  covers: ['order_books'],
  async run(run) {
    for (const { selling, buying, ...book } of run.expected.order_books ?? []) {
      const { orderBook } = await run.sextant.query(BOOK, { selling, buying });
      run.record('order_books', `${selling}/${buying}`, differences(book, orderBook));
    }
  },
};

function conversionOf(ours: Loose) {
  return {
    sourceAsset: ours.sourceAsset.id,
    sourceAmount: stroopsOf(ours.sourceAmount),
    destinationAsset: ours.destinationAsset.id,
    destinationAmount: stroopsOf(ours.destinationAmount),
  };
}

async function comparePaths(run: Run, evaluate: (payment: Payment) => Verdict, request: Loose, id: string) {
  const kind = request.kind === 'strict_send' ? 'send' : 'receive';
  const [fixed, varying] =
    kind === 'send' ? (['source', 'destination'] as const) : (['destination', 'source'] as const);
  const variables = {
    asset: request[`${fixed}_asset`],
    amount: request[`${fixed}_amount`],
    others: request[`${varying}_assets`],
  };
  const { paths } = await run.sextant.query(PATHS[kind], variables);
  const amount = stroopsOf(variables.amount);
  /** Higher is better. */
  const score = (quoted: bigint) => (kind === 'send' ? quoted : -quoted);
  const pay = (from: string, path: string[], to: string) =>
    evaluate({ kind, amount, assets: from === to ? [from] : [from, ...path, to] });

  const best = new Map<string, bigint>();
  for (const path of paths) {
    const quote = conversionOf(path);
    const { sourceAsset, sourceAmount, destinationAsset, destinationAmount } = quote;
    const verdict = pay(
      sourceAsset,
      path.path.map((asset: Loose) => asset.id),
      destinationAsset,
    );
    const hops = path.hops.map((hop: Loose) => ({ ...conversionOf(hop), poolId: hop.liquidityPoolId }));
    const asked =
      quote[`${fixed}Asset`] === variables.asset && variables.others.includes(quote[`${varying}Asset`]);
    const holds =
      asked && isDeepStrictEqual(verdict, { honoured: true, sourceAmount, destinationAmount, hops });
    run.record('quotes', id, holds ? [] : [`would not be honoured: ${JSON.stringify(path)}`]);
    if (!best.has(quote[`${varying}Asset`]))
      best.set(quote[`${varying}Asset`], score(quote[`${varying}Amount`]));
  }

  const {
    [`${fixed}_asset`]: _asset,
    [`${fixed}_amount`]: _amount,
    [`${varying}_assets`]: _others,
    kind: given,
    records,
    ...rest
  } = request;
  const faults = unknownFields(rest);
  if (given !== `strict_${kind}`) faults.push(`${given} is a kind of request that is not known here`);
  for (const record of records) {
    const asset = assetOf(record, `${varying}_`);
    const beatsOurs = (quoted: bigint) => !best.has(asset) || score(quoted) > best.get(asset)!;
    if (!beatsOurs(stroopsOf(record[`${varying}_amount`]))) continue;
    const via = record.path.map((step: Loose) => assetOf(step));
    const verdict = pay(assetOf(record, 'source_'), via, assetOf(record, 'destination_'));
    if (verdict.honoured && beatsOurs(verdict[`${varying}Amount`])) {
      faults.push(`the reference has a better quote, which holds: ${JSON.stringify(record)}`);
    } else run.rule('unhonoured-quote');
  }
  run.record('paths', id, faults);
}

const pathsCheck: Check = {
  covers: ['paths'],
  async run(run) {
    const requests: Loose[] = run.expected.paths ?? [];
    if (requests.length === 0) return;
    const evaluate = await oracleOf(run);
    for (const [i, request] of requests.entries()) await comparePaths(run, evaluate, request, `request ${i}`);
  },
};

export const marketsChecks: Check[] = [orderBooksCheck, candlesCheck, pathsCheck];
