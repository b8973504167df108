// Names the events of Soroswap's pairs on mainnet, whose code declares none:
//   sextant start --network mainnet --config examples/soroswap/sextant.config.ts
import { defineConfig, type EventDeclaration } from 'stellar-sextant';

/** Every pair runs this code, so pairs that are made later are covered too. */
const PAIR_WASM = '18051456816b66f12e773a56f77c5794fac1b1fb7ab6e22d4fad5a412770f73e';

function pairEvent(name: string, data: Record<string, string>): EventDeclaration {
  return { name, prefix: ['SoroswapPair', name.toLowerCase()], data, format: 'map' };
}

// 0 and 1 stand for the pair's two tokens. Amounts are in their smallest units.
const reserves = { new_reserve_0: 'i128', new_reserve_1: 'i128' };
const liquidity = { to: 'Address', amount_0: 'i128', amount_1: 'i128', liquidity: 'i128', ...reserves };
const traded = { amount_0_in: 'i128', amount_1_in: 'i128', amount_0_out: 'i128', amount_1_out: 'i128' };

export default defineConfig({
  specs: [
    {
      wasmHashes: [PAIR_WASM],
      events: [
        pairEvent('Swap', { to: 'Address', ...traded }),
        pairEvent('Sync', reserves),
        pairEvent('Deposit', liquidity),
        pairEvent('Withdraw', liquidity),
        pairEvent('Skim', { skimmed_0: 'i128', skimmed_1: 'i128' }),
      ],
    },
  ],
});
