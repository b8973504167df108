import { defineConfig, type OxlintOverride } from 'oxlint';

/** The folders of src. Each may import only those above it. */
const LAYERS = [
  'stellar',
  'runtime',
  'soroban',
  'markets',
  'sources',
  'simulator',
  'ingest/normalize',
  'subjects',
  'store',
  'ingest',
  'resolvers',
  'subscriptions',
  'schema',
  'webhooks',
  'processors',
  'exports',
  'server',
  'cli',
];

function forbid(files: string, group: string[]): OxlintOverride {
  const message = 'Imports point one way: see LAYERS in oxlint.config.ts.';
  return {
    files: [files],
    rules: { 'no-restricted-imports': ['error', { patterns: [{ group, message }] }] },
  };
}

function laterThan(layer: string): string[] {
  const position = LAYERS.indexOf(layer);
  const later = LAYERS.slice(position + 1).map((name) => `../**/${name}/**`);
  return position >= LAYERS.indexOf('ingest/normalize') ? [...later, '!../**/normalize/**'] : later;
}

export default defineConfig({
  plugins: ['typescript', 'import', 'node', 'oxc'],
  options: { typeAware: true, denyWarnings: true },
  categories: { correctness: 'error' },
  ignorePatterns: ['**/generated/**'],
  rules: {
    eqeqeq: ['error', 'smart'],
    // Chain strings hold control characters, and our patterns must name them.
    'no-control-regex': 'off',
    'no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    'import/no-cycle': ['error', { ignoreTypes: true }],
    'typescript/no-explicit-any': 'error',
    'typescript/no-floating-promises': 'error',
    'typescript/no-misused-promises': 'error',
  },
  overrides: [
    {
      files: ['src/**'],
      rules: {
        'node/no-process-env': 'error',
        'typescript/explicit-function-return-type': ['error', { allowExpressions: true }],
      },
    },
    { files: ['src/cli/**'], rules: { 'node/no-process-env': 'off' } },
    ...LAYERS.slice(0, -1).map((layer) => forbid(`src/${layer}/**`, laterThan(layer))),
    // The last match wins, and normalize reaches the rest of ingest without naming it.
    forbid('src/ingest/normalize/*', [...laterThan('ingest/normalize'), '../*.ts']),
    forbid('src/ingest/normalize/*/*', [...laterThan('ingest/normalize'), '../../*.ts']),
  ],
});
