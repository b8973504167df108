import type { CodegenConfig } from '@graphql-codegen/cli';
import { scalars } from './src/client/scalars.ts';

function typedDocuments(folder: string): CodegenConfig['generates'][string] {
  return {
    preset: 'client',
    presetConfig: { fragmentMasking: false },
    documents: [`${folder}/**/*.ts`, `!${folder}/generated/**`, '!test/clients/**'],
    config: {
      strictScalars: true,
      scalars,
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
    'schema.graphql': { plugins: ['./scripts/codegen/printed-schema.ts'] },
    'src/client/generated/schema-facts.ts': { plugins: ['./scripts/codegen/schema-facts.ts'] },
    'test/generated/': typedDocuments('test'),
    'examples/dapp/generated/': typedDocuments('examples/dapp'),
  },
};

export default config;
