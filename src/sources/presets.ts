export interface NetworkPreset {
  passphrase: string;
  /** In order of preference. */
  rpcUrls: string[];
  /** A SEP-54 lake that needs no credentials, if there is one at a lasting address. */
  lake: string | null;
  /** Copies of one history archive. */
  archiveUrls: string[];
}

export const NETWORK_PRESETS = {
  testnet: {
    passphrase: 'Test SDF Network ; September 2015',
    rpcUrls: ['https://soroban-testnet.stellar.org'],
    // The public lake moves to a new dated folder at each reset.
    lake: null,
    archiveUrls: [1, 2, 3].map((n) => `https://history.stellar.org/prd/core-testnet/core_testnet_00${n}`),
  },
  mainnet: {
    passphrase: 'Public Global Stellar Network ; September 2015',
    rpcUrls: [
      'https://mainnet.sorobanrpc.com',
      'https://soroban-rpc.mainnet.stellar.gateway.fm',
      'https://rpc.lightsail.network/',
    ],
    lake: 's3://aws-public-blockchain/v1.1/stellar/ledgers/pubnet',
    archiveUrls: [1, 2, 3].map((n) => `https://history.stellar.org/prd/core-live/core_live_00${n}`),
  },
} satisfies Record<string, NetworkPreset>;

export type NetworkName = keyof typeof NETWORK_PRESETS;
