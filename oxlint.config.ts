import { defineConfig, type OxlintOverride } from 'oxlint';

/** The folders of src. Each may import only those above it. `client` stands apart, and imports none. */
const LAYERS = [
  'stellar',
  'runtime',
  'soroban',
  'markets',
  'sources',
  'simulator',
  'models',
  'normalize',
  'subjects',
  'store',
  'ingest',
  'resolvers',
  'subscriptions',
  'schema',
  'webhooks',
  'asset-metadata',
  'processors',
  'exports',
  'server',
  'compat',
  'gateway',
  'cli',
];

function forbidLaterLayers(layer: string, position: number): OxlintOverride {
  const group = LAYERS.slice(position + 1).map((name) => `../**/${name}/**`);
  const message = 'Imports point one way: see LAYERS in oxlint.config.ts.';
  return {
    files: [`src/${layer}/**`],
    rules: { 'no-restricted-imports': ['error', { patterns: [{ group, message }] }] },
  };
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
    'import/no-cycle': ['error', { ignoreTypes: false }],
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
    ...LAYERS.slice(0, -1).map(forbidLaterLayers),
    {
      files: ['src/client/**'],
      rules: {
        'no-restricted-imports': [
          'error',
          {
            patterns: [
              {
                group: ['../**'],
                message: 'The client runs in a browser, and imports nothing of the server.',
              },
              { group: ['**', '!./**'], allowTypeImports: true, message: 'The client loads no package.' },
            ],
          },
        ],
      },
    },
  ],
});
