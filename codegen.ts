import type { CodegenConfig } from '@graphql-codegen/cli';

const STRING_SCALARS = ['Address', 'AssetId', 'Hash', 'Amount', 'Decimal', 'BigInt', 'DateTime', 'Base64'];

function typedDocuments(folder: string): CodegenConfig['generates'][string] {
  return {
    preset: 'client',
    presetConfig: { fragmentMasking: false },
    documents: [`${folder}/**/*.ts`, `!${folder}/generated/**`],
    config: {
      strictScalars: true,
      scalars: {
        ...Object.fromEntries(STRING_SCALARS.map((name) => [name, 'string'])),
        JSON: 'unknown',
        ScValInput: 'unknown',
        Topic: 'unknown',
      },
      useTypeImports: true,
      enumsAsTypes: true,
    },
  };
}

const config: CodegenConfig = {
  schema: { 'src/schema/schema.ts': { loader: './scripts/load-schema.ts' } },
  importExtension: '.ts',
  ignoreNoDocuments: true,
  generates: {
    'schema.graphql': { plugins: ['schema-ast'] },
    'test/generated/': typedDocuments('test'),
    'examples/dapp/generated/': typedDocuments('examples/dapp'),
  },
};

export default config;
