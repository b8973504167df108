import type {
  Account,
  AccountData,
  ClaimableBalance,
  Claimant,
  LiquidityPool,
  Offer,
  Signer,
  Trustline,
} from '../../models/generated/client.ts';
import { signerSponsors } from '../../normalize/entry-change.ts';
import { strkeyBytes } from '../../stellar/strkey.ts';
import { bytesOf } from '../../stellar/text.ts';
import * as xdr from '../../stellar/xdr.ts';
import { bigint, boolean, bytea, integer, jsonb, text } from '../column-types.ts';
import { CopyTable } from '../copy-table.ts';
import { claimableBy, readableAccount } from './readable.ts';
import { byteaText, stateTable, type Written } from './table.ts';

const accounts = stateTable({
  copy: new CopyTable<Written<Account>>('accounts', {
    id: text,
    sponsor: text,
    masterSigns: boolean,
    entry: bytea,
    balance: bigint,
    sequence: bigint,
    buyingLiabilities: bigint,
    sellingLiabilities: bigint,
    lastModified: integer,
    flags: integer,
    subentryCount: integer,
    numSponsoring: integer,
    numSponsored: integer,
    homeDomain: text,
  }),
  entryType: 'account',
  keyColumns: { id: 'text' },
  keyOf: ({ accountId }) => [accountId],
  write(rows, { accountId, thresholds }, { sponsor, entry }) {
    rows.add({
      id: accountId,
      sponsor,
      masterSigns: thresholds[0]! > 0,
      entry: entry.bytes,
      ...readableAccount(entry.value),
    });
  },
});

const signers = stateTable({
  copy: new CopyTable<Written<Signer>>('signers', { account: text, signer: text, sponsor: text }),
  rowsVary: true,
  entryType: 'account',
  keyColumns: { account: 'text' },
  keyOf: ({ accountId }) => [accountId],
  write(rows, account) {
    if (account.signers.length === 0) return;
    const sponsors = signerSponsors(account);
    for (const { key } of account.signers)
      rows.add({ account: account.accountId, signer: key, sponsor: sponsors.get(key) ?? null });
  },
});

const accountData = stateTable({
  copy: new CopyTable<Written<AccountData>>('account_data', {
    lastModified: integer,
    account: text,
    name: bytea,
    value: bytea,
    sponsor: text,
  }),
  entryType: 'data',
  keyColumns: { account: 'text', name: 'bytea' },
  keyOf: ({ accountId, dataName }) => [accountId, byteaText(bytesOf(dataName))],
  write(rows, { accountId, dataName, dataValue }, { lastModified, sponsor }) {
    rows.add({ account: accountId, name: bytesOf(dataName), value: dataValue, sponsor, lastModified });
  },
});

const trustlines = stateTable({
  copy: new CopyTable<Written<Trustline>>('trustlines', {
    balance: bigint,
    trustLimit: bigint,
    buyingLiabilities: bigint,
    sellingLiabilities: bigint,
    flags: integer,
    lastModified: integer,
    account: text,
    asset: text,
    sponsor: text,
  }),
  entryType: 'trustline',
  keyColumns: { account: 'text', asset: 'text' },
  keyOf: ({ accountId, asset }) => [accountId, asset],
  write(rows, { accountId, asset, balance, limit, flags, ext }, { lastModified, sponsor }) {
    rows.add({
      account: accountId,
      asset,
      balance,
      trustLimit: limit,
      buyingLiabilities: ext.value?.liabilities.buying ?? 0n,
      sellingLiabilities: ext.value?.liabilities.selling ?? 0n,
      flags,
      sponsor,
      lastModified,
    });
  },
  holdings: `
    SELECT asset,
      CASE WHEN flags & 1 > 0 THEN 'authorized' WHEN flags & 2 > 0 THEN 'maintaining' ELSE 'unauthorized' END,
      balance
    FROM rows WHERE strpos(asset, ':') > 0`,
});

const offers = stateTable({
  copy: new CopyTable<Written<Offer>>('offers', {
    id: bigint,
    amount: bigint,
    priceN: integer,
    priceD: integer,
    flags: integer,
    lastModified: integer,
    seller: text,
    selling: text,
    buying: text,
    sponsor: text,
  }),
  entryType: 'offer',
  keyColumns: { id: 'bigint' },
  keyOf: ({ offerId }) => [offerId.toString()],
  write(rows, { offerId, amount, price, flags, sellerId, selling, buying }, { lastModified, sponsor }) {
    rows.add({
      id: offerId,
      seller: sellerId,
      selling,
      buying,
      amount,
      priceN: price.n,
      priceD: price.d,
      flags,
      sponsor,
      lastModified,
    });
  },
});

const liquidityPools = stateTable({
  copy: new CopyTable<Written<LiquidityPool>>('liquidity_pools', {
    reserveA: bigint,
    reserveB: bigint,
    totalShares: bigint,
    trustlineCount: bigint,
    fee: integer,
    lastModified: integer,
    id: text,
    assetA: text,
    assetB: text,
  }),
  entryType: 'liquidityPool',
  keyColumns: { id: 'text' },
  keyOf: ({ liquidityPoolId }) => [liquidityPoolId],
  write(rows, { liquidityPoolId, body: { value: pool } }, { lastModified }) {
    const { assetA, assetB, fee } = pool.params;
    rows.add({
      id: liquidityPoolId,
      assetA,
      assetB,
      fee,
      reserveA: pool.reserveA,
      reserveB: pool.reserveB,
      totalShares: pool.totalPoolShares,
      trustlineCount: pool.poolSharesTrustLineCount,
      lastModified,
    });
  },
  holdings: `
    SELECT asset, 'pools', reserve
    FROM rows, LATERAL (VALUES (asset_a, reserve_a), (asset_b, reserve_b)) AS side (asset, reserve)
    WHERE asset <> 'native'`,
});

const claimableBalances = stateTable({
  copy: new CopyTable<Written<ClaimableBalance>>('claimable_balances', {
    amount: bigint,
    flags: integer,
    lastModified: integer,
    id: bytea,
    asset: text,
    sponsor: text,
    claimants: bytea,
    address: text,
    claimableBy: jsonb,
  }),
  entryType: 'claimableBalance',
  keyColumns: { id: 'bytea' },
  keyOf: ({ balanceId }) => [byteaText(strkeyBytes(balanceId))],
  write(rows, { balanceId, asset, amount, claimants, ext }, { lastModified, sponsor }) {
    const encoded = new xdr.Writer();
    for (const claimant of claimants) xdr.Claimant.write(encoded, claimant);
    rows.add({
      id: strkeyBytes(balanceId),
      address: balanceId,
      asset,
      amount,
      claimants: encoded.finish(),
      claimableBy: claimableBy(claimants),
      flags: ext.value?.flags ?? 0,
      sponsor,
      lastModified,
    });
  },
  holdings: `SELECT asset, 'claimable', amount FROM rows WHERE asset <> 'native'`,
});

const claimants = stateTable({
  copy: new CopyTable<Written<Claimant>>('claimants', {
    lastModified: integer,
    place: integer,
    id: bytea,
    destination: bytea,
  }),
  entryType: 'claimableBalance',
  keyColumns: { id: 'bytea' },
  keyOf: ({ balanceId }) => [byteaText(strkeyBytes(balanceId))],
  write(rows, balance, { lastModified }) {
    const id = strkeyBytes(balance.balanceId);
    for (const [place, { value }] of balance.claimants.entries())
      rows.add({ id, place, destination: strkeyBytes(value.destination), lastModified });
  },
});

export const MARKET_TABLES = [offers, liquidityPools];
export const HOLDER_TABLES = [accounts, signers, accountData, trustlines, claimableBalances, claimants];
