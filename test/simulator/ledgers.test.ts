import * as sdk from '@stellar/stellar-sdk';
import { describe, expect, test } from 'vitest';
import { Chain, type ChainOptions, Traffic } from '../../src/simulator/index.ts';
import { peekHeader } from '../../src/stellar/ledger-header.ts';
import { sha256 } from '../../src/stellar/network.ts';
import * as xdr from '../../src/stellar/xdr.ts';
import { everyOperation } from './every-operation.ts';
import { eventParts, readLedger, replay, sortedBytes, stateOf } from './replay.ts';

function build(options: ChainOptions, script: (chain: Chain) => void) {
  const chain = new Chain(options);
  const genesis = chain.entries();
  script(chain);
  return { chain, genesis };
}

function traffic(chain: Chain) {
  const driver = new Traffic(chain, { seed: 7 });
  for (let i = 0; i < 70; i++) driver.close();
}

const hex = (bytes: Uint8Array) => sha256(bytes).toString('hex');

/** Non-zero sums by name. */
function totals(items: [string, bigint][]) {
  const sums = new Map<string, bigint>();
  for (const [name, amount] of items) sums.set(name, (sums.get(name) ?? 0n) + amount);
  return Object.fromEntries([...sums].filter(([, sum]) => sum !== 0n));
}

/** What each address holds of each classic asset, named `asset holder`. */
function holdings(chain: Chain, entries: xdr.Encoded<xdr.LedgerEntry>[]): [string, bigint][] {
  const data = entries.map((entry) => entry.value.data);
  const assets = data.flatMap(({ type, value }) =>
    type === 'trustline' && value.asset.includes(':') ? value.asset : [],
  );
  return data.flatMap(({ type, value }): [string, bigint][] => {
    if (type === 'account') return [[`native ${value.accountId}`, value.balance]];
    if (type === 'trustline' && value.asset.includes(':'))
      return [[`${value.asset} ${value.accountId}`, value.balance]];
    if (type === 'claimableBalance') return [[`${value.asset} ${value.balanceId}`, value.amount]];
    if (type === 'liquidityPool') {
      const { params, reserveA, reserveB } = value.body.value;
      return [
        [`${params.assetA} ${value.liquidityPoolId}`, reserveA],
        [`${params.assetB} ${value.liquidityPoolId}`, reserveB],
      ];
    }
    if (type !== 'contractData' || value.val.value.type !== 'scvMap') return [];
    const asset = assets.find((each) => chain.network.assetContract(each) === value.contract);
    const holder = (value.key.value.value as xdr.ScVal[])[1]!.value as string;
    return asset ? [[`${asset} ${holder}`, value.val.value.value![0]!.val.value as bigint]] : [];
  });
}

function movements(event: xdr.ContractEvent): [string, bigint][] {
  const { topics, data } = eventParts(event);
  const [name, first, second] = topics as string[];
  const asset = name === 'fee' ? 'native' : (topics.at(-1) as string);
  if (!/^native$|:/.test(asset) || name === 'set_authorized') return [];
  const amount = (data.type === 'scvMap' ? data.value![0]!.val : data).value as bigint;
  if (name === 'transfer')
    return [
      [`${asset} ${first}`, -amount],
      [`${asset} ${second}`, amount],
    ];
  return [[`${asset} ${first}`, name === 'mint' ? amount : -amount]];
}

describe.each([
  { name: 'every operation', protocol: 19, versions: [0, 2], script: everyOperation },
  { name: 'every operation', protocol: 20, versions: [1, 3], script: everyOperation },
  {
    name: 'every operation, events backfilled',
    protocol: 22,
    classicEvents: true,
    versions: [1, 4],
    script: everyOperation,
  },
  {
    name: 'every operation, events off',
    protocol: 23,
    classicEvents: false,
    versions: [2, 4],
    script: everyOperation,
  },
  { name: 'every operation', protocol: 28, versions: [2, 4], script: everyOperation },
  { name: 'traffic', protocol: 28, versions: [2, 4], script: traffic },
])('$name in protocol $protocol', ({ script, versions, ...options }) => {
  const { chain, genesis } = build(options, script);

  test('the SDK decodes the ledgers and agrees on their hashes', () => {
    let previous = chain.genesis.hash;
    for (const ledger of chain.ledgers.slice(0, script === traffic ? 10 : undefined)) {
      const meta = sdk.xdr.LedgerCloseMeta.fromXdr(ledger.bytes);
      const { ledgerHeader, txSet, txProcessing } = meta.value;
      const header = peekHeader(ledger.bytes).header.value;
      expect(hex(ledgerHeader.header.toXdr())).toBe(ledger.hash);
      expect(header.previousLedgerHash).toBe(previous);
      previous = ledger.hash;

      const signed = 'txs' in txSet ? [txSet.previousLedgerHash, ...txSet.txs] : [txSet];
      expect(hex(Buffer.concat(signed.map((part) => part.toXdr())))).toBe(header.scpValue.txSetHash);
      const results = new sdk.xdr.TransactionResultSet({ results: txProcessing.map(({ result }) => result) });
      expect(hex(results.toXdr())).toBe(header.txSetResultHash);
      for (const [i, { envelope, hash }] of ledger.transactions.entries()) {
        const parsed = sdk.TransactionBuilder.fromXdr(envelope.toString(), chain.network.passphrase);
        expect(Buffer.from(parsed.hash()).toString('hex')).toBe(hash);
        expect(Buffer.from(txProcessing[i]!.result.transactionHash.toXdr()).toString('hex')).toBe(hash);
        expect(ledger.bytes.includes(envelope.bytes)).toBe(true);
      }
    }
    const first = xdr.decode(xdr.LedgerCloseMeta, chain.ledgers[0]!.bytes);
    expect([first.type, first.value.txProcessing[0]!.txApplyProcessing.value.type]).toEqual(versions);
  });

  test('replaying the entry changes gives the state, and no lumen is lost', () => {
    const state = stateOf(genesis);
    for (const ledger of chain.ledgers) replay(state, ledger);
    expect(sortedBytes(state.values())).toEqual(sortedBytes(chain.entries()));

    const { totalCoins, feePool } = readLedger(chain.ledgers.at(-1)!).header;
    const supply = totals(
      holdings(chain, [...state.values()]).map(([name, amount]) => [name.split(' ')[0]!, amount]),
    );
    expect(supply.native! + feePool).toBe(totalCoins);
  });

  if (chain.classicEvents)
    test('every balance is the sum of its events', () => {
      const transactions = chain.ledgers.flatMap((ledger) => readLedger(ledger).transactions);
      const events = transactions.flatMap((tx) => [
        ...tx.events,
        ...tx.meta.events!.map(({ event }) => event),
      ]);
      expect(totals([...holdings(chain, genesis), ...events.flatMap(movements)])).toEqual(
        totals(holdings(chain, chain.entries())),
      );
    });

  test('selling liabilities and subentries match the entries behind them', () => {
    const [accounts, lines, offers] = [
      chain.state.all('account'),
      chain.state.all('trustline'),
      chain.state.all('offer'),
    ];
    expect(
      totals([
        ...accounts.map((each): [string, bigint] => [`native ${each.accountId}`, each.selling]),
        ...lines.map((each): [string, bigint] => [`${each.asset} ${each.accountId}`, each.selling]),
      ]),
    ).toEqual(totals(offers.map((offer) => [`${offer.selling} ${offer.sellerId}`, offer.amount])));
    expect(
      totals(accounts.map((each) => [each.accountId, BigInt(each.numSubEntries - each.signers.length)])),
    ).toEqual(
      totals([
        ...lines.map((line): [string, bigint] => [line.accountId, line.asset.includes(':') ? 1n : 2n]),
        ...offers.map((offer): [string, bigint] => [offer.sellerId, 1n]),
        ...chain.state.all('data').map((data): [string, bigint] => [data.accountId, 1n]),
      ]),
    );
  });
});

test('all 27 operation types succeed', () => {
  const outcomes = build({}, everyOperation).chain.ledgers.flatMap((ledger) => ledger.transactions);
  const results = outcomes.filter((outcome) => outcome.successful).flatMap((outcome) => outcome.results);
  expect(new Set(results.map((result) => result.value!.type)).size).toBe(27);
});

test('the root account is the one whose seed is the network id', () => {
  const chain = new Chain({ passphrase: sdk.Networks.TESTNET });
  expect(chain.root).toBe(sdk.Keypair.master(sdk.Networks.TESTNET).publicKey());
});

test('headers carry milliseconds from the ledger after the upgrade to protocol 30', () => {
  const chain = new Chain({ protocol: 29 });
  const upgrade = readLedger(chain.close({ closeTime: 1000.25, upgrade: { ledgerVersion: 30 } })).header;
  const { scpValue } = readLedger(chain.close({ closeTime: 1000.75 })).header;
  expect(upgrade).toMatchObject({
    ledgerVersion: 30,
    scpValue: { closeTime: 1000n, ext: { type: 'stellarValueSigned' } },
  });
  expect(scpValue).toMatchObject({
    closeTime: 1000n,
    ext: { type: 'stellarValueSignedMs', value: { closeTimeMs: 1_000_750n } },
  });
});
