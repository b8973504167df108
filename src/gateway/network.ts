import { hash } from 'node:crypto';
import { OperatorError } from '../runtime/operator-error.ts';
import { SIMULATED_PASSPHRASE } from '../simulator/names.ts';
import { NETWORK_PRESETS, type NetworkName, type NetworkPreset } from '../sources/presets.ts';

export interface NetworkOptions {
  network?: NetworkName | 'simulated';
  passphrase?: string;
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
  return networkOf(passphrase);
}

export function networkOf(passphrase: string): ChosenNetwork {
  const known = Object.entries(NETWORK_PRESETS).find(([, preset]) => preset.passphrase === passphrase);
  if (known) return { passphrase, name: known[0], preset: known[1] };
  const name =
    passphrase === SIMULATED_PASSPHRASE ? 'simulated' : `network-${hash('sha256', passphrase).slice(0, 12)}`;
  return { passphrase, name, preset: null };
}
