import { signerSponsors } from '../../normalize/entry-change.ts';
import { strkeyBytes } from '../../stellar/strkey.ts';
import { bytesOf } from '../../stellar/text.ts';
import * as xdr from '../../stellar/xdr.ts';
import { byteaText, stateTable } from './table.ts';

const accounts = stateTable({
  name: 'accounts',
  entryType: 'account',
  keyColumns: { id: 'text' },
  keyOf: ({ accountId }) => [accountId],
  write(rows, { accountId, thresholds }, { sponsor, entry }) {
    rows.row(4).text(accountId).text(sponsor);
    rows.boolean(thresholds[0]! > 0).bytea(entry.bytes);
  },
});

const signers = stateTable({
  name: 'signers',
  rowsVary: true,
  entryType: 'account',
  keyColumns: { account: 'text' },
  keyOf: ({ accountId }) => [accountId],
  write(rows, account) {
    if (account.signers.length === 0) return;
    const sponsors = signerSponsors(account);
    for (const { key } of account.signers) {
      rows.row(3).text(account.accountId).text(key);
      rows.text(sponsors.get(key) ?? null);
    }
  },
});

const accountData = stateTable({
  name: 'account_data',
  entryType: 'data',
  keyColumns: { account: 'text', name: 'bytea' },
  keyOf: ({ accountId, dataName }) => [accountId, byteaText(bytesOf(dataName))],
  write(rows, { accountId, dataName, dataValue }, { lastModified, sponsor }) {
    rows.row(5).integer(lastModified).text(accountId).bytea(bytesOf(dataName)).bytea(dataValue).text(sponsor);
  },
});

const trustlines = stateTable({
  name: 'trustlines',
  entryType: 'trustline',
  keyColumns: { account: 'text', asset: 'text' },
  keyOf: ({ accountId, asset }) => [accountId, asset],
  write(rows, { accountId, asset, balance, limit, flags, ext }, { lastModified, sponsor }) {
    const liabilities = ext.value?.liabilities;
    rows.row(9).bigint(balance).bigint(limit);
    rows.bigint(liabilities?.buying ?? 0n).bigint(liabilities?.selling ?? 0n);
    rows.integer(flags).integer(lastModified).text(accountId).text(asset).text(sponsor);
  },
  holdings: `
    SELECT asset,
      CASE WHEN flags & 1 > 0 THEN 'authorized' WHEN flags & 2 > 0 THEN 'maintaining' ELSE 'unauthorized' END,
      balance
    FROM rows WHERE strpos(asset, ':') > 0`,
});

const offers = stateTable({
  name: 'offers',
  entryType: 'offer',
  keyColumns: { id: 'bigint' },
  keyOf: ({ offerId }) => [offerId.toString()],
  write(rows, { offerId, amount, price, flags, sellerId, selling, buying }, { lastModified, sponsor }) {
    rows.row(10).bigint(offerId).bigint(amount).integer(price.n).integer(price.d).integer(flags);
    rows.integer(lastModified).text(sellerId).text(selling).text(buying).text(sponsor);
  },
});

const liquidityPools = stateTable({
  name: 'liquidity_pools',
  entryType: 'liquidityPool',
  keyColumns: { id: 'text' },
  keyOf: ({ liquidityPoolId }) => [liquidityPoolId],
  write(rows, { liquidityPoolId, body: { value: pool } }, { lastModified }) {
    const { assetA, assetB, fee } = pool.params;
    rows.row(9).bigint(pool.reserveA).bigint(pool.reserveB);
    rows.bigint(pool.totalPoolShares).bigint(pool.poolSharesTrustLineCount);
    rows.integer(fee).integer(lastModified).text(liquidityPoolId).text(assetA).text(assetB);
  },
  holdings: `
    SELECT asset, 'pools', reserve
    FROM rows, LATERAL (VALUES (asset_a, reserve_a), (asset_b, reserve_b)) AS side (asset, reserve)
    WHERE asset <> 'native'`,
});

const claimableBalances = stateTable({
  name: 'claimable_balances',
  entryType: 'claimableBalance',
  keyColumns: { id: 'bytea' },
  keyOf: ({ balanceId }) => [byteaText(strkeyBytes(balanceId))],
  write(rows, { balanceId, asset, amount, claimants, ext }, { lastModified, sponsor }) {
    const encoded = new xdr.Writer();
    for (const claimant of claimants) xdr.Claimant.write(encoded, claimant);
    rows.row(7).bigint(amount);
    rows.integer(ext.value?.flags ?? 0).integer(lastModified);
    rows.bytea(strkeyBytes(balanceId)).text(asset).text(sponsor).bytea(encoded.finish());
  },
  holdings: `SELECT asset, 'claimable', amount FROM rows WHERE asset <> 'native'`,
});

const claimants = stateTable({
  name: 'claimants',
  entryType: 'claimableBalance',
  keyColumns: { id: 'bytea' },
  keyOf: ({ balanceId }) => [byteaText(strkeyBytes(balanceId))],
  write(rows, balance, { lastModified }) {
    const id = strkeyBytes(balance.balanceId);
    for (const [place, { value }] of balance.claimants.entries()) {
      rows.row(4).integer(lastModified).integer(place).bytea(id).bytea(strkeyBytes(value.destination));
    }
  },
});

export const MARKET_TABLES = [offers, liquidityPools];
export const HOLDER_TABLES = [accounts, signers, accountData, trustlines, claimableBalances, claimants];
