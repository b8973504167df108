import { existsSync, readFileSync, statSync } from 'node:fs';
import { parseEnv } from 'node:util';
import type { Command } from 'commander';
import { OperatorError } from '../runtime/operator-error.ts';
import { decodeTextFile } from '../sources/formats/text.ts';

/** Adds a file's variables to the environment, where they are not set already. */
export function loadEnvFile(path: string): void {
  const found = existsSync(path) && statSync(path).isFile();
  // After `NAME= ` with a trailing space, Node's parser takes the next line for the value.
  const variables = found
    ? parseEnv(decodeTextFile(readFileSync(path)).replace(/[ \t]*(\r\n?|\n)/g, '\n'))
    : {};
  for (const [name, value] of Object.entries(variables)) {
    // Nothing marks a legacy code page, and a guess could change a passphrase or a password.
    if (value?.includes('\ufffd'))
      throw new OperatorError(`${name.trim()} in ${path} is not in UTF-8. Save the file as UTF-8.`);
    process.env[name.trim()] ||= value;
  }
  process.env.SEXTANT_DATABASE_URL ||= process.env.DATABASE_URL ?? '';
}

/** Commander takes any variable as given, even an empty one, and a switch's as "on" whatever its value. */
export function dropUnsetVariables({ options, commands }: Command): void {
  for (const { envVar = '', required } of options) {
    const value = process.env[envVar]?.trim();
    if (value === '' || (!required && /^(0|false|no|off)$/i.test(value ?? ''))) delete process.env[envVar];
  }
  commands.forEach(dropUnsetVariables);
}
