// A wallet's key and its payments, made with the SDK.
import {
  type Account,
  Asset,
  type Horizon,
  Keypair,
  Operation,
  TransactionBuilder,
} from '@stellar/stellar-sdk';
import { SIMULATED_PASSPHRASE } from '../../src/simulator/index.ts';
import { ann, issuer } from './network.ts';

export const wallet = Keypair.fromRawEd25519Seed(Buffer.alloc(32, 7));
export const usd = new Asset('USD', issuer);

export function payment(source: Account | Horizon.AccountResponse, amount: string) {
  const transaction = new TransactionBuilder(source, { fee: '100', networkPassphrase: SIMULATED_PASSPHRASE })
    .addOperation(Operation.payment({ destination: ann, asset: Asset.native(), amount }))
    .setTimeout(0)
    .build();
  transaction.sign(wallet);
  return transaction;
}
