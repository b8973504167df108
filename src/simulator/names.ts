import { createPrivateKey, createPublicKey } from 'node:crypto';
import type { Address } from '../stellar/address.ts';
import { parseAmount } from '../stellar/amount.ts';
import type { AssetId } from '../stellar/asset.ts';
import { liquidityPoolId, type Network, sha256 } from '../stellar/network.ts';
import { encodeStrkey } from '../stellar/strkey.ts';
import * as xdr from '../stellar/xdr.ts';

export const SIMULATED_PASSPHRASE = 'Sextant Simulated Network';

/** In basis points. */
const POOL_FEE = 30;

/** Stroops as a bigint, or whole units as a decimal string. */
export type Amount = bigint | string;

export function stroops(amount: Amount): bigint {
  const units = typeof amount === 'bigint' ? amount : parseAmount(amount);
  if (units === null) throw new RangeError(`"${amount}" is not an amount with at most seven places`);
  return units;
}

/** The address that a name always stands for. Nobody holds its secret key. */
export function account(name: string): Address {
  return encodeStrkey('G', sha256(`sextant simulated account ${name}`));
}

const ED25519_PKCS8_PREFIX = Buffer.from('302e020100300506032b657004220420', 'hex');

/** The account of ledger 1, whose seed is the network's id. */
export function rootAccount(network: Network): Address {
  const key = Buffer.concat([ED25519_PKCS8_PREFIX, network.id]);
  const publicKey = createPublicKey(createPrivateKey({ key, format: 'der', type: 'pkcs8' }));
  return encodeStrkey('G', publicKey.export({ format: 'der', type: 'spki' }).subarray(-32));
}

export function poolParameters(a: AssetId, b: AssetId): xdr.LiquidityPoolParameters {
  const ordered = xdr.encode(xdr.Asset, a).compare(xdr.encode(xdr.Asset, b)) < 0;
  const [assetA, assetB] = ordered ? [a, b] : [b, a];
  return { type: 'liquidityPoolConstantProduct', value: { assetA, assetB, fee: POOL_FEE } };
}

/** The address of the pool of two assets, given in either order. */
export function poolId(a: AssetId, b: AssetId): Address {
  return liquidityPoolId(poolParameters(a, b));
}

export function addressPreimage(deployer: Address, salt = ''): xdr.ContractIdPreimage {
  return {
    type: 'contractIdPreimageFromAddress',
    value: { address: deployer, salt: sha256(salt).toString('hex') },
  };
}

export function contractId(network: Network, deployer: Address, salt?: string): Address {
  return network.contractId(addressPreimage(deployer, salt));
}
