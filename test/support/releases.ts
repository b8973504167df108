import { readdirSync, readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import type { Loose } from './graphql-client.ts';

export const RELEASES = new URL('../releases/', import.meta.url);

/** What `scripts/record-release.ts` keeps of a release. All of it is simulated data. */
export interface Recording {
  passphrase: string;
  /** The database, as SQL. */
  dump: string;
  apiKey: string;
  /** Requests, with what that database answered. */
  answers: { query: string; data: Loose }[];
  /** The ledgers that follow the database's last, in base64. */
  laterLedgers: string[];
  /** What they hold: the cursor of a stream at the old head, and the ids that it then delivers. */
  resumed: { cursor: string; transferIds: string[] };
}

export function releases() {
  return readdirSync(RELEASES, { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map(({ name }) => ({ version: name, folder: new URL(`${name}/`, RELEASES) }));
}

export function readRecording(folder: URL): Recording {
  return JSON.parse(gunzipSync(readFileSync(new URL('recording.json.gz', folder))).toString());
}
