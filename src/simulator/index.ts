// All that a test needs to build ledgers.
export { writeArchive } from './archive.ts';
export { Chain, type ChainOptions, type ClosedLedger } from './chain.ts';
export { Traffic } from './demo/traffic.ts';
export { ACCOUNT_FLAGS, keys, TRUSTLINE_FLAGS } from './ledger/entries.ts';
export { sc } from './ledger/sc.ts';
export { account, poolId, SIMULATED_PASSPHRASE, stroops } from './names.ts';
export { op, type Operation } from './operations.ts';
export type { Outcome } from './outcome.ts';
export { AssetContract } from './soroban/asset-contract.ts';
export { type Env, wasmHash } from './soroban/host.ts';
export { balanceKey, Token, TOKEN_WASM, tokenDeployment } from './soroban/token.ts';
export { buildWasm, customSection, spec } from './soroban/wasm.ts';
