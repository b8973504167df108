// The demo network's ids. They are the same for every seed, so example queries can name them.
import { muxedAddress } from '../../stellar/address.ts';
import { NATIVE } from '../../stellar/asset.ts';
import { Network } from '../../stellar/network.ts';
import { account, contractId, poolId, SIMULATED_PASSPHRASE } from '../names.ts';

export { SIMULATED_PASSPHRASE };

const network = new Network(SIMULATED_PASSPHRASE);
const developer = account('developer');
const exchange = account('exchange');

const assets = {
  XLM: NATIVE,
  USDC: `USDC:${account('dollar anchor')}`,
  EURC: `EURC:${account('euro anchor')}`,
  BTC: `BTC:${account('bitcoin anchor')}`,
  COMPASS: `COMPASS:${account('compass issuer')}`,
};

export const DEMO = {
  accounts: {
    /** The busiest of the ordinary users. */
    alice: account('alice'),
    bob: account('bob'),
    /** Takes deposits by memo id and by muxed address. */
    exchange,
    /** Pays other accounts' fees and reserves. */
    sponsor: account('sponsor'),
    marketMaker: account('market maker'),
    liquidityProvider: account('liquidity provider'),
    /** Deploys the contracts and administers the token. */
    developer,
  },
  /** One customer of the exchange. */
  muxedAccount: muxedAddress(exchange, 1n),
  assets,
  /** The XLM/USDC pool. */
  pool: poolId(assets.XLM, assets.USDC),
  contracts: {
    /** A SEP-41 token, STAR, with six decimals. */
    token: contractId(network, developer, 'STAR'),
    /** Holds USDC for depositors. */
    vault: contractId(network, developer, 'vault'),
    usdc: network.assetContract(assets.USDC),
  },
};
