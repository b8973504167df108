// Bundles the page on each request and serves it. Usage: npm run example [-- --gateway URL --port N]
import { parseArgs } from 'node:util';
import { context } from 'esbuild';
import { DEMO } from '../../src/simulator/demo/ids.ts';
import type { Settings } from './settings.ts';

const { values } = parseArgs({
  options: {
    gateway: { type: 'string', default: 'http://127.0.0.1:4000/graphql' },
    port: { type: 'string', default: '4001' },
    account: { type: 'string', default: DEMO.accounts.alice },
    contract: { type: 'string', default: DEMO.contracts.vault },
  },
});
const { port: wantedPort, ...settings } = values;

const bundler = await context({
  absWorkingDir: import.meta.dirname,
  entryPoints: ['main.ts'],
  outdir: 'public',
  write: false,
  bundle: true,
  format: 'esm',
  sourcemap: true,
  define: { SETTINGS: JSON.stringify(settings satisfies Settings) },
});
const { port } = await bundler.serve({ host: '127.0.0.1', port: Number(wantedPort), servedir: 'public' });
console.log(`The example reads ${settings.gateway}. Open http://127.0.0.1:${port}/`);
