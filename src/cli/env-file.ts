import { existsSync, readFileSync, statSync } from 'node:fs';
import { parseEnv } from 'node:util';
import { decodeTextFile } from '../sources/formats/text.ts';

/** Adds a file's variables to the environment, where they are not set already. Empty ones count as not set. */
export function loadEnvFile(path: string): void {
  const found = existsSync(path) && statSync(path).isFile();
  const variables = found ? parseEnv(decodeTextFile(readFileSync(path)).replace(/\r\n?/g, '\n')) : {};
  for (const [name, value] of Object.entries(variables)) process.env[name.trim()] ||= value;
  process.env.SEXTANT_DATABASE_URL ||= process.env.DATABASE_URL ?? '';
  for (const [name, value] of Object.entries(process.env)) {
    // Commander takes a switch's variable for "on" whatever its value.
    if (name.startsWith('SEXTANT_') && /^(false|no)?$/i.test(value?.trim() ?? '')) delete process.env[name];
  }
}
