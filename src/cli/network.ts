import { flag } from './flags.ts';

export const NETWORK_FLAGS = [
  flag('--network <name>', 'a network with preset endpoints, or the simulated one').choices([
    'mainnet',
    'testnet',
    'futurenet',
    'local',
    'simulated',
  ]),
  flag('--passphrase <text>', 'the passphrase of any other network', (text) => text.trim()),
  flag('--no-presets', "contact none of the network's preset servers, only those that you name"),
];
