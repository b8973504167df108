import { scalars } from 'stellar-sextant/client';

export default {
  schema: 'http://127.0.0.1:4000/graphql',
  documents: 'src/*.tsx',
  generates: {
    'src/generated/': {
      preset: 'client',
      presetConfig: { fragmentMasking: false },
      config: { scalars, strictScalars: true },
    },
  },
};
