import { hash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import type { Address } from './address.ts';
import { type AssetId, parseAsset } from './asset.ts';
import { encodeStrkey } from './strkey.ts';
import * as xdr from './xdr.ts';

export function sha256(bytes: Uint8Array | string): Buffer {
  return hash('sha256', bytes, 'buffer');
}

/** A network's identity, and the ids that are derived from it. */
export class Network {
  readonly passphrase: string;
  readonly id: Buffer;
  readonly #assetContracts = new LRUCache<AssetId, Address>({ max: 20_000 });

  constructor(passphrase: string) {
    this.passphrase = passphrase;
    this.id = sha256(passphrase);
  }

  contractId(contractIdPreimage: xdr.ContractIdPreimage): Address {
    const preimage = xdr.encode(xdr.HashIdPreimage, {
      type: 'envelopeTypeContractId',
      value: { networkId: this.id.toString('hex'), contractIdPreimage },
    });
    return encodeStrkey('C', sha256(preimage));
  }

  /** The Stellar Asset Contract of a classic asset, whether or not it is deployed. */
  assetContract(asset: AssetId): Address {
    let contract = this.#assetContracts.get(asset);
    if (contract === undefined) {
      contract = this.contractId({ type: 'contractIdPreimageFromAsset', value: asset });
      this.#assetContracts.set(asset, contract);
    }
    return contract;
  }

  /** Whether `name`, which is text from the chain, is exactly the id of the asset that `contract` stands for. */
  isAssetContract(contract: Address, name: string): boolean {
    const isAsset = this.#assetContracts.has(name) || parseAsset(name) === name;
    return isAsset && this.assetContract(name) === contract;
  }

  /** The hash that signers sign, in hex: it covers the envelope's type and transaction, not its signatures. */
  transactionHash(envelope: xdr.Encoded<xdr.TransactionEnvelope>): string {
    const reader = envelope.reader();
    const type = xdr.EnvelopeType.read(reader);
    if (type === 'envelopeTypeTxV0') xdr.TransactionV0.skip(reader);
    else if (type === 'envelopeTypeTx') xdr.Transaction.skip(reader);
    else xdr.FeeBumpTransaction.skip(reader);
    const signed = envelope.source.subarray(envelope.start, reader.position);
    // A V0 envelope is hashed as type 2; its own type, zero, then stands for the source's key type.
    const parts = type === 'envelopeTypeTxV0' ? [this.id, ENVELOPE_TYPE_TX, signed] : [this.id, signed];
    return hash('sha256', Buffer.concat(parts), 'hex');
  }
}

const ENVELOPE_TYPE_TX = Buffer.from([0, 0, 0, 2]);

export function liquidityPoolId(parameters: xdr.LiquidityPoolParameters): Address {
  return encodeStrkey('L', sha256(xdr.encode(xdr.LiquidityPoolParameters, parameters)));
}
