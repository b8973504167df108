import type { S3Options } from './objects/bucket-store.ts';

export interface NetworkPreset {
  passphrase: string;
  /** In order of preference. */
  rpcUrls: string[];
  /** A public SEP-54 lake at a lasting address. It is read with these options, never the operator's own. */
  lake: { location: string; s3: S3Options } | null;
  /** Copies of one history archive. */
  archiveUrls: string[];
}

function sdfArchives(path: string): string[] {
  return [1, 2, 3].map((n) => `https://history.stellar.org/${path}_00${n}`);
}

export const NETWORK_PRESETS = {
  mainnet: {
    passphrase: 'Public Global Stellar Network ; September 2015',
    rpcUrls: [
      'https://mainnet.sorobanrpc.com',
      'https://soroban-rpc.mainnet.stellar.gateway.fm',
      'https://rpc.lightsail.network/',
    ],
    lake: { location: 's3://aws-public-blockchain/v1.1/stellar/ledgers/pubnet', s3: { region: 'us-east-2' } },
    // After SDF's, those of LOBSTR, Public Node and Blockdaemon, whose validators are in Quickstart's quorum.
    archiveUrls: [
      ...sdfArchives('prd/core-live/core_live'),
      'https://archive.v1.stellar.lobstr.co',
      'https://bootes-history.publicnode.org',
      'https://stellar-full-history1.bdnodes.net',
    ],
  },
  testnet: {
    passphrase: 'Test SDF Network ; September 2015',
    rpcUrls: ['https://soroban-testnet.stellar.org'],
    // The public lake moves to a new dated folder at each reset.
    lake: null,
    archiveUrls: sdfArchives('prd/core-testnet/core_testnet'),
  },
  futurenet: {
    passphrase: 'Test SDF Future Network ; October 2022',
    rpcUrls: ['https://rpc-futurenet.stellar.org'],
    lake: null,
    archiveUrls: sdfArchives('dev/core-futurenet/core_futurenet'),
  },
  // Quickstart with --local. It has a lake only when Galexie is enabled.
  local: {
    passphrase: 'Standalone Network ; February 2017',
    rpcUrls: ['http://localhost:8000/rpc'],
    lake: null,
    archiveUrls: ['http://localhost:8000/archive'],
  },
} satisfies Record<string, NetworkPreset>;

export type NetworkName = keyof typeof NETWORK_PRESETS;
