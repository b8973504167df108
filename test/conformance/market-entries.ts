// The offers and pools on which quotes are checked. None of it comes from Sextant's tables or graph.
import { join } from 'node:path';
import { pino } from 'pino';
import { keyOfEntry } from '../../src/normalize/entry-change.ts';
import { openArchive } from '../../src/sources/archive/history-archive.ts';
import { hexId } from '../../src/stellar/address.ts';
import * as xdr from '../../src/stellar/xdr.ts';
import type { Loose } from '../support/graphql-client.ts';
import { createQuoteOracle, type OracleOffer, type OraclePool } from '../support/quote-oracle.ts';
import type { Run } from './check.ts';

export const stroopsOf = (amount: string) => BigInt(amount.replace('.', ''));
export const decimalOf = (stroops: bigint) => String(stroops).padStart(8, '0').replace(/.{7}$/, '.$&');

export function assetOf(record: Loose, prefix = ''): string {
  const part = (name: string) => record[`${prefix}asset_${name}`];
  return part('type') === 'native' ? 'native' : `${part('code')}:${part('issuer')}`;
}

function oracleOfReference({ offers = [], liquidity_pools: pools = [] }: Run['expected']) {
  return createQuoteOracle(
    offers.map((offer: Loose) => ({
      id: BigInt(offer.id),
      seller: offer.seller,
      selling: assetOf(offer.selling),
      buying: assetOf(offer.buying),
      amount: stroopsOf(offer.amount),
      price: offer.price_r,
    })),
    pools.map(({ id, fee_bp: fee, reserves: [a, b] }: Loose) => ({
      id,
      fee,
      assetA: a.asset,
      assetB: b.asset,
      reserveA: stroopsOf(a.amount),
      reserveB: stroopsOf(b.amount),
    })),
  );
}

/** The first record of a key, newest bucket first, is its state. */
async function* liveEntries({ folder, archive: path, passphrase, to }: Run['case']) {
  const { signal } = new AbortController();
  const archive = await openArchive({
    location: join(folder, path!),
    passphrase,
    log: pino({ level: 'error' }),
  });
  const seen = new Set<string>();
  for (const bucket of (await archive.checkpoint(to, signal)).buckets) {
    if (bucket.list !== 'live') continue;
    for await (const { records } of archive.readBucket(bucket, signal)) {
      for (const record of records) {
        const { type, value } = xdr.decode(xdr.BucketEntry, record);
        if (type === 'metaentry') continue;
        const key = (type === 'deadentry' ? value : keyOfEntry(value)).toString('latin1');
        if (!seen.has(key) && type !== 'deadentry') yield value.value.data;
        seen.add(key);
      }
    }
  }
}

async function oracleOfArchive(testCase: Run['case']) {
  const offers: OracleOffer[] = [];
  const pools: OraclePool[] = [];
  for await (const { type, value } of liveEntries(testCase)) {
    if (type === 'offer') offers.push({ ...value, id: value.offerId, seller: value.sellerId });
    if (type !== 'liquidityPool') continue;
    const { params, reserveA, reserveB } = value.body.value;
    pools.push({ id: hexId(value.liquidityPoolId), ...params, reserveA, reserveB });
  }
  return createQuoteOracle(offers, pools);
}

/** The reference may list only some of an archive's entries, or none. */
export async function oracleOf(run: Run) {
  return run.case.archive ? oracleOfArchive(run.case) : oracleOfReference(run.expected);
}
