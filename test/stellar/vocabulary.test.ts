import {
  Account,
  Asset,
  LiquidityPoolAsset,
  getLiquidityPoolId,
  MuxedAccount,
  Networks,
} from '@stellar/stellar-sdk';
import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import * as address from '../../src/stellar/address.ts';
import { formatAmount, formatPrice, MAX_INT64, parseAmount } from '../../src/stellar/amount.ts';
import { assetCode, assetIssuer, assetType, parseAsset } from '../../src/stellar/asset.ts';
import { liquidityPoolId, Network } from '../../src/stellar/network.ts';
import * as xdr from '../../src/stellar/xdr.ts';

const SEEDED = { seed: 7 };
const KEY = '3f0c34bf93ad0d9971d04ccc90f705511c838aad9734a4a2fb0d7a03fc7fe89a';
const ACCOUNT = 'GA7QYNF7SOWQ3GLR2BGMZEHXAVIRZA4KVWLTJJFC7MGXUA74P7UJVSGZ';
const CONTRACT = 'CA7QYNF7SOWQ3GLR2BGMZEHXAVIRZA4KVWLTJJFC7MGXUA74P7UJUWDA';
const MUXED_CONTRACT = 'WA7QYNF7SOWQ3GLR2BGMZEHXAVIRZA4KVWLTJJFC7MGXUA74P7UJUAAAAAAAAAAAAAWWC';
const POOL = 'LA7QYNF7SOWQ3GLR2BGMZEHXAVIRZA4KVWLTJJFC7MGXUA74P7UJUPJN';
const BALANCE = 'BAAD6DBUX6J22DMZOHIEZTEQ64CVCHEDRKWZONFEUL5Q26QD7R76RGR4TU';

describe('amounts', () => {
  test('are printed exactly', () => {
    expect([0n, 1n, -1n, MAX_INT64].map((units) => formatAmount(units))).toEqual([
      '0.0000000',
      '0.0000001',
      '-0.0000001',
      '922337203685.4775807',
    ]);
    expect([formatAmount(12n, 0), formatAmount(12n, 18)]).toEqual(['12', '0.000000000000000012']);
  });

  test('are read back as printed', async () => {
    const property = fc.property(fc.bigInt(0n, 2n ** 127n), (units) => {
      expect(parseAmount(formatAmount(units))).toBe(units);
    });
    await fc.assert(property, SEEDED);
  });

  test('are read as people type them', () => {
    expect([' 1 ', '.5', '2.', '0.100000000'].map(parseAmount)).toEqual([
      10_000_000n,
      5_000_000n,
      20_000_000n,
      1_000_000n,
    ]);
  });

  test.for(['', '.', '-1', '1e3', '1,5', '0.00000001', '0x10', '1 000', '٣', '9'.repeat(41)])(
    'refuse %j',
    (text) => {
      expect(parseAmount(text)).toBeNull();
    },
  );

  test('prices round halves up', () => {
    const prices = [
      { n: 1, d: 3 },
      { n: 2, d: 3 },
      { n: 1, d: 20_000_000 },
      { n: MAX_INT64, d: 1n },
    ];
    expect(prices.map(formatPrice)).toEqual(['0.3333333', '0.6666667', '0.0000001', `${MAX_INT64}.0000000`]);
  });
});

describe('addresses', () => {
  test('muxed accounts agree with the SDK', async () => {
    const property = fc.property(fc.bigInt(0n, 2n ** 64n - 1n), (id) => {
      const muxed = new MuxedAccount(new Account(ACCOUNT, '0'), id.toString()).accountId();
      expect(address.muxedAddress(ACCOUNT, id)).toBe(muxed);
      expect([address.unmuxed(muxed), address.muxedId(muxed)]).toEqual([ACCOUNT, id]);
    });
    await fc.assert(property, SEEDED);
  });

  test('a muxed contract takes part as itself and as its contract, once each', () => {
    expect(address.muxedAddress(CONTRACT, 0n)).toBe(MUXED_CONTRACT);
    const participants: string[] = [];
    for (const each of [MUXED_CONTRACT, CONTRACT, MUXED_CONTRACT]) address.addParticipant(participants, each);
    expect(participants).toEqual([MUXED_CONTRACT, CONTRACT]);
  });

  test("Horizon's hex ids name pools and balances", () => {
    expect([POOL, BALANCE].map(address.hexId)).toEqual([KEY, `00000000${KEY}`]);
    expect([KEY, `00000000${KEY.toUpperCase()}`].map(address.parseAddress)).toEqual([POOL, BALANCE]);
  });

  test('space and case are forgiven; a secret key or a cut address is not', () => {
    const secret = 'SAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAABSU2';
    const texts = [` ${ACCOUNT.toLowerCase()}\n`, secret, ACCOUNT.slice(0, -1), ''];
    expect(texts.map(address.parseAddress)).toEqual([ACCOUNT, null, null, null]);
  });
});

describe('assets', () => {
  test('agree with the SDK on bytes, type, contract and pool', async () => {
    const network = new Network(Networks.PUBLIC);
    const property = fc.property(fc.stringMatching(/^[A-Za-z0-9]{1,12}$/), (code) => {
      const id = `${code}:${ACCOUNT}`;
      const asset = new Asset(code, ACCOUNT);
      expect([assetCode(id), assetIssuer(id), assetType(id)]).toEqual([code, ACCOUNT, asset.getAssetType()]);
      expect(xdr.decode(xdr.Asset, asset.toXdrObject().toXdr())).toBe(id);
      expect(network.assetContract(id)).toBe(asset.contractId(Networks.PUBLIC));

      const parameters = new LiquidityPoolAsset(Asset.native(), asset, 30).getLiquidityPoolParameters();
      const pool = liquidityPoolId({
        type: 'liquidityPoolConstantProduct',
        value: { assetA: 'native', assetB: id, fee: 30 },
      });
      expect(address.hexId(pool)).toBe(
        Buffer.from(getLiquidityPoolId('constant_product', parameters)).toString('hex'),
      );
    });
    await fc.assert(property, SEEDED);
  });

  test('are read as people paste them', () => {
    const texts = [' xlm ', 'NATIVE', `yUSD-${ACCOUNT}`, `XLM:${ACCOUNT}`];
    expect(texts.map(parseAsset)).toEqual(['native', 'native', `yUSD:${ACCOUNT}`, `XLM:${ACCOUNT}`]);
  });

  test.for([
    'USD',
    `:${ACCOUNT}`,
    `${'A'.repeat(13)}:${ACCOUNT}`,
    `USD:${CONTRACT}`,
    `USD:${ACCOUNT.slice(0, -1)}A`,
  ])('refuse %s', (text) => {
    expect(parseAsset(text)).toBeNull();
  });
});
