import { hash } from 'node:crypto';
import { OperatorError } from '../runtime/operator-error.ts';
import { SIMULATED_PASSPHRASE } from '../simulator/names.ts';
import { NETWORK_PRESETS, type NetworkName, type NetworkPreset } from '../sources/presets.ts';

export interface NetworkOptions {
  network?: NetworkName | 'simulated';
  passphrase?: string;
  /** False keeps Sextant from every endpoint that the operator has not named. */
  presets?: boolean;
}

export interface ChosenNetwork {
  passphrase: string;
  /** Also the name of its folder under the data folder. */
  name: string;
  preset: NetworkPreset | null;
}

/** Null if the flags name none. */
export function namedPassphrase({ network, passphrase }: NetworkOptions): string | null {
  const preset =
    network && (network === 'simulated' ? SIMULATED_PASSPHRASE : NETWORK_PRESETS[network].passphrase);
  if (preset && passphrase && preset !== passphrase) {
    throw new OperatorError(`--passphrase is not that of --network ${network}. Give one of the two.`);
  }
  return preset ?? passphrase ?? null;
}

export function requiredNetwork(options: NetworkOptions): ChosenNetwork {
  const passphrase = namedPassphrase(options);
  if (passphrase === null) throw new OperatorError('Name the network with --network or --passphrase.');
  return networkOf(passphrase, options);
}

/**
 * Only these are told by their passphrase. Many private networks share the standalone one, and databases of
 * the others that were made with --passphrase must keep their folders and their sources.
 */
const KNOWN_BY_PASSPHRASE = ['mainnet', 'testnet'] as const;

export function networkOf(passphrase: string, { network, presets }: NetworkOptions = {}): ChosenNetwork {
  const known = KNOWN_BY_PASSPHRASE.find((name) => NETWORK_PRESETS[name].passphrase === passphrase);
  const chosen = network ?? known;
  const unlisted =
    passphrase === SIMULATED_PASSPHRASE ? 'simulated' : `network-${hash('sha256', passphrase).slice(0, 12)}`;
  const preset = chosen && chosen !== 'simulated' && presets !== false ? NETWORK_PRESETS[chosen] : null;
  return { passphrase, name: known ?? unlisted, preset };
}
