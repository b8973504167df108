import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, vi } from 'vitest';
import type { GraphqlClient, Loose } from '../support/graphql-client.ts';
import { scratchFolder } from '../support/sextant.ts';

export const PATIENTLY = { timeout: 40_000 };

/** Writes files into a folder that has no node_modules above it, and returns the path of the first. */
export function project(files: Record<string, string | Buffer>): string {
  const folder = scratchFolder();
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return join(folder, Object.keys(files)[0]!);
}

/** A file whose processor has these properties. */
export function processorFile(properties: string, preamble = ''): string {
  return project({
    'processor.ts': `import { defineProcessor } from 'stellar-sextant';\n${preamble}\nexport default defineProcessor({ ${properties} });`,
  });
}

export async function statuses({ query }: Pick<GraphqlClient, 'query'>): Promise<Loose[]> {
  return (await query('{ status { processors { name version state ledger error } } }')).status.processors;
}

/** Waits until every processor has either counted a ledger or stopped. */
export async function untilProcessed(client: Pick<GraphqlClient, 'query'>, sequence: number): Promise<void> {
  const behind = async () =>
    (await statuses(client)).filter(({ ledger, error }) => !error && ledger !== sequence);
  await vi.waitFor(async () => expect(await behind()).toEqual([]), PATIENTLY);
}
