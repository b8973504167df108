import type { Command } from 'commander';

/** For each command's `--help`: what a line does, and its arguments. */
export const EXAMPLES: Record<string, [purpose: string, line: string][]> = {
  sextant: [
    ['Try it on a simulated network, with GraphiQL at http://127.0.0.1:4000/graphql', ''],
    ['Index and serve a real network', 'start --network testnet'],
    ['See how far it has got', 'status'],
    ["List one command's flags", 'start --help'],
  ],
  start: [
    ['Serve testnet, with an embedded PostgreSQL', 'start --network testnet'],
    [
      'Keep 30 days of mainnet in your own PostgreSQL',
      'start --network mainnet --retain 30d --database-url postgres://localhost/sextant',
    ],
  ],
  ingest: [
    [
      'Index a range from a lake, then exit',
      'ingest --network mainnet --source ./lake --from 60000000 --to 60010000',
    ],
  ],
  serve: [
    [
      'Serve other machines, from four processes',
      'serve --database-url postgres://localhost/sextant --host 0.0.0.0 --workers 4',
    ],
  ],
  status: [['For a script', 'status --json']],
  reindex: [['Rebuild what an upgrade left pending', 'reindex --pending']],
  sql: [
    ['Run a statement', 'sql "SELECT count(*) FROM transfers"'],
    ['Print a URL for psql or a BI tool', 'sql --url'],
  ],
  schema: [['For a code generator', 'schema > schema.graphql']],
  verify: [['Compare balances, offers and the rest with the archive', 'verify --network testnet']],
  keys: [['Make a key for webhooks', 'keys create billing']],
  export: [
    ['Write the transfers of a range of ledgers', 'export transfers --from 100 --to 200 > transfers.ndjson'],
  ],
  mirror: [['Copy a range to a folder', 'mirror --network testnet --from 1000 --to 2000 --out ./lake']],
  partitions: [['See which server holds what', 'partitions list']],
};

export function addExamples(program: Command): void {
  for (const command of [program, ...program.commands]) {
    const lines = EXAMPLES[command.name()]?.map(
      ([purpose, line]) => `  # ${purpose}\n  $ ${`sextant ${line}`.trim()}`,
    );
    if (lines) command.addHelpText('after', `\nExamples:\n${lines.join('\n\n')}`);
  }
}
