import { OperatorError } from '../runtime/operator-error.ts';

export function wrongNetwork(description: string, found: unknown, expected: string): OperatorError {
  return new OperatorError(
    `${description} belongs to another network: its passphrase is ${JSON.stringify(found)}, not ${JSON.stringify(expected)}`,
  );
}
