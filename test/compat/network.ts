// A simulated network behind a loopback RPC that takes transactions, and a gateway with complete state on it.
import {
  AssetContract,
  account,
  Chain,
  op,
  Token,
  TOKEN_WASM,
  tokenDeployment,
  writeArchive,
} from '../../src/simulator/index.ts';
import * as xdr from '../../src/stellar/xdr.ts';
import { untilLedger } from '../support/indexed.ts';
import { createDatabase } from '../support/postgres.ts';
import { startRpcServer } from '../support/rpc-server.ts';
import { scratchFolder, startSextant } from '../support/sextant.ts';
import { compatClient } from './requests.ts';

export const [issuer, ann, ben, maker] = ['issuer', 'ann', 'ben', 'maker'].map(account) as [
  string,
  string,
  string,
  string,
];
export const USD = `USD:${issuer}`;

function rejection(type: 'txBadSeq') {
  return xdr
    .encode(xdr.TransactionResult, { feeCharged: 100n, result: { type }, ext: { type: 0 } })
    .toString('base64');
}

export async function startNetwork(...funded: string[]) {
  const chain = new Chain();
  const { passphrase } = chain.network;
  chain.fund([issuer, ann, ben, maker, ...funded]);
  chain.issue(USD, [ann, ben, maker]);
  chain.run(maker, op.manageSellOffer({ selling: USD, buying: 'native', amount: '1000', price: [2, 1] }));
  chain.run(maker, op.changeTrust(['native', USD]), op.liquidityPoolDeposit(['native', USD], ['300', '100']));
  chain.run(ann, op.manageData('a/b c', 'value'), op.createClaimableBalance(USD, '1', [ben]));
  chain.run(issuer, op.uploadWasm(TOKEN_WASM));
  chain.run(
    issuer,
    op.deploy(issuer, tokenDeployment({ admin: issuer, name: 'Points', symbol: 'PTS', decimals: 2 })),
  );
  chain.run(issuer, op.deployAssetContract(USD));
  const archive = scratchFolder();
  const checkpoint = writeArchive(chain, archive);

  const token = new Token(chain.contractId(issuer, 'PTS'));
  const assetContract = new AssetContract(chain.network, USD);
  chain.run(ann, ...['1', '2', '3', '4', '5'].map((amount) => op.payment(ben, USD, amount)));
  const tokenMint = chain.run(issuer, op.invoke(token.mint(ben, 500n)));
  const contractPayment = chain.run(ann, op.invoke(assetContract.transfer(ann, ben, '6')));
  chain.run(ann, op.manageSellOffer({ selling: 'native', buying: USD, amount: '10', price: [1, 2] }));

  const rpc = await startRpcServer({ passphrase, ledgers: chain.ledgers });
  const control = { closesAtOnce: true };
  rpc.methods.sendTransaction = ({ transaction }) => {
    const envelope = xdr.Encoded.from(xdr.TransactionEnvelope, Buffer.from(String(transaction), 'base64'));
    const {
      sourceAccount: source,
      operations,
      fee,
      memo,
      cond,
      seqNum,
    } = (envelope.value.value as xdr.TransactionV1Envelope).tx;
    const reply = {
      hash: chain.network.transactionHash(envelope),
      latestLedger: chain.sequence,
      latestLedgerCloseTime: '0',
    };
    const held = chain
      .entries()
      .find(({ value: { data } }) => data.type === 'account' && data.value.accountId === source)!;
    if (seqNum !== (held.value.data.value as xdr.AccountEntry).seqNum + 1n)
      return { ...reply, status: 'ERROR', errorResultXdr: rejection('txBadSeq') };
    chain.submit({
      source,
      operations,
      fee,
      memo,
      preconditions: { timeBounds: cond.value as xdr.TimeBounds },
    });
    if (control.closesAtOnce) chain.close();
    return { ...reply, status: 'PENDING' };
  };

  const database = ['--database-url', await createDatabase(), '--passphrase', passphrase];
  const start = (...flags: string[]) =>
    startSextant([
      'start',
      ...database,
      '--source',
      rpc.url,
      '--archive',
      archive,
      '--from',
      String(checkpoint + 1),
      '--threads',
      '1',
      ...flags,
    ]);
  let sextant = await start();
  await untilLedger(sextant, chain.sequence);

  return {
    ...compatClient(sextant.url),
    chain,
    passphrase,
    checkpoint,
    token,
    tokenMint,
    contractPayment,
    upstream: rpc,
    control,
    database,
    sextant: () => sextant,
    indexed: () => untilLedger(sextant, chain.sequence),
    /** `meanwhile` runs while no gateway does. */
    async restart(meanwhile: () => void) {
      await sextant.stop();
      meanwhile();
      sextant = await start('--port', new URL(sextant.url).port);
    },
    stop: () => Promise.all([sextant.stop(), rpc.close()]),
  };
}

export type Network = Awaited<ReturnType<typeof startNetwork>>;
