import {
  account,
  ACCOUNT_FLAGS,
  AssetContract,
  type Chain,
  keys,
  op,
  sc,
  Token,
  TOKEN_WASM,
  tokenDeployment,
  TRUSTLINE_FLAGS,
} from '../../src/simulator/index.ts';
import { muxedAddress } from '../../src/stellar/address.ts';

export const [alice, bob, carol, issuer] = [
  account('alice'),
  account('bob'),
  account('carol'),
  account('issuer'),
];
export const USD = `USD:${issuer}`;
export const XLM = 'native';

/** Runs all 27 operation types on a new chain, or the 24 classic ones before protocol 20. */
export function everyOperation(chain: Chain): void {
  chain.fund([alice, bob, issuer]);
  chain.run(issuer, op.setOptions({ setFlags: ACCOUNT_FLAGS.authRevocable | ACCOUNT_FLAGS.clawbackEnabled }));
  chain.issue(USD, [alice, bob], '1000');
  accounts(chain);
  sponsorships(chain);
  markets(chain);
  issuerPowers(chain);
  if (chain.state.header.ledgerVersion >= 20) contracts(chain);
}

function accounts(chain: Chain): void {
  const signer = (weight: number) => op.setOptions({ signer: { key: carol, weight } });
  chain.run(
    alice,
    op.setOptions({ homeDomain: 'alice.example', masterWeight: 2, lowThreshold: 1 }),
    signer(1),
    signer(2),
    signer(0),
  );
  chain.run(
    alice,
    op.manageData('a', '1'),
    op.manageData('a', '2'),
    op.manageData('a', null),
    op.bumpSequence(1n << 40n),
  );
  chain.run(chain.root, op.setOptions({ inflationDest: bob }), op.inflation());
  chain.submit({
    source: muxedAddress(alice, 1n),
    feeBump: { source: muxedAddress(bob, 2n) },
    operations: [
      op.payment(muxedAddress(bob, 3n), USD, '1'),
      op.from(muxedAddress(bob, 4n), op.payment(issuer, USD, '1')),
    ],
  });
  chain.submit({ source: bob, memo: 7n, operations: [op.payment(alice, XLM, '1')], envelopeV0: true });
  chain
    .submit({ source: issuer, operations: [op.payment(alice, USD, '1'), op.payment(carol, USD, '1')] })
    .close();
}

function sponsorships(chain: Chain): void {
  const owned = [
    op.changeTrust(USD),
    op.manageData('a', '1'),
    op.setOptions({ signer: { key: bob, weight: 1 } }),
  ];
  chain.run(
    alice,
    ...op.sponsoring(carol, op.createAccount(carol, '100'), ...owned.map((each) => op.from(carol, each))),
  );
  const [balance] = chain.run(alice, op.createClaimableBalance(XLM, '5', [bob, carol])).balanceIds;
  const targets = [
    keys.account(carol),
    keys.trustline(carol, USD),
    keys.data(carol, 'a'),
    { accountId: carol, signerKey: bob },
  ];
  const handOver = [...targets, keys.claimableBalance(balance!)].map((target) =>
    op.from(alice, op.revokeSponsorship(target)),
  );
  chain.run(bob, ...op.sponsoring(alice, ...handOver));
  chain.run(bob, ...targets.map(op.revokeSponsorship), op.claimClaimableBalance(balance!));
  chain.run(
    carol,
    op.changeTrust(USD, 0n),
    op.manageData('a', null),
    op.accountMerge(muxedAddress(alice, 5n)),
  );
}

function markets(chain: Chain): void {
  const ask = { selling: USD, buying: XLM, amount: '100' };
  chain.run(
    alice,
    op.manageSellOffer({ ...ask, price: [7, 2] }),
    op.createPassiveSellOffer({ ...ask, price: 4 }),
  );
  chain.run(bob, op.manageBuyOffer({ selling: XLM, buying: USD, amount: '110', price: 4 }));
  chain.run(alice, op.changeTrust([USD, XLM]), op.liquidityPoolDeposit([USD, XLM], ['200', '800']));
  chain.run(
    bob,
    op.changeTrust(USD, '100000'),
    op.pathPaymentStrictSend({ destination: bob, sendAsset: XLM, sendAmount: '10', destAsset: USD }),
    op.pathPaymentStrictReceive({ destination: alice, sendAsset: USD, destAsset: XLM, destAmount: '10' }),
  );
  chain.run(alice, op.liquidityPoolWithdraw([USD, XLM], '10'));
}

function issuerPowers(chain: Chain): void {
  const [balance] = chain.run(bob, op.createClaimableBalance(USD, '5', [alice])).balanceIds;
  chain.run(issuer, op.clawback(muxedAddress(bob, 6n), USD, '1'), op.clawbackClaimableBalance(balance!));
  chain.run(issuer, op.allowTrust(bob, USD, 2), op.allowTrust(bob, USD, 0), op.allowTrust(bob, USD, 1));
  chain.run(issuer, op.setTrustLineFlags(alice, USD, { clear: TRUSTLINE_FLAGS.authorized }));
}

function contracts(chain: Chain): void {
  const token = new Token(chain.contractId(alice, 'TOK'));
  const usd = new AssetContract(chain.network, USD);
  const note = keys.contractData(token.contract, sc.symbol('note'));
  const operations = [
    op.uploadWasm(TOKEN_WASM),
    op.deploy(alice, tokenDeployment({ admin: alice, name: 'Token', symbol: 'TOK', decimals: 2 })),
    op.deployAssetContract(USD),
    op.invoke(token.mint(bob, 500n)),
    op.invoke(token.transfer(bob, alice, 200n)),
    op.invoke(usd.mint(token.contract, '3')),
    op.invoke(usd.transfer(bob, token.contract, '2')),
    op.invoke({
      contract: token.contract,
      function: 'pay',
      run: (env) => env.call(usd.transfer(env.contract, bob, '1')),
    }),
    op.invoke({
      contract: token.contract,
      function: 'write',
      run: (env) => env.put(sc.symbol('note'), sc.u32(1), 'persistent', 0),
    }),
  ];
  for (const operation of operations) chain.run(alice, operation);
  chain
    .submit({ source: alice, feeBump: { source: bob }, operations: [op.invoke(token.burn(alice, 201n))] })
    .close({ evict: true });
  chain.run(alice, op.restoreFootprint([note]));
  chain.run(alice, op.extendFootprintTtl([note], 3_000_000));
}
