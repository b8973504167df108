import { importUserModule } from '../../src/processors/thread/import-user-module.ts';

// The example names the package, which this resolves to the sources.
await importUserModule(new URL('../../examples/extending/payments.test.ts', import.meta.url).pathname);
