import { defineConfig } from 'vitest/config';

// These need a browser, a registry, the corpus or minutes, and have scripts of their own: `--mode NAME` selects one.
const SEPARATE_SUITES = ['browser', 'install', 'conformance', 'soak'];

export default defineConfig(({ mode }) => {
  const separate = SEPARATE_SUITES.includes(mode);
  return {
    test: {
      include: [separate ? `test/${mode}/**/*.test.ts` : 'test/**/*.test.ts'],
      exclude: separate ? [] : SEPARATE_SUITES.map((suite) => `test/${suite}/**`),
      globalSetup: 'test/support/global-setup.ts',
      // Installing needs a registry. Every other test fails if it tries to reach past loopback.
      setupFiles: mode === 'install' ? [] : ['test/support/file-setup.ts'],
      // Node runs the sources as it does in production. Through Vite they would get a second copy of
      // graphql, its ES module build, whose types the libraries' CommonJS copy rejects.
      experimental: { viteModuleRunner: false, nodeLoader: false },
      maxWorkers: 2,
      testTimeout: 60_000,
      hookTimeout: 60_000,
      teardownTimeout: 60_000,
    },
  };
});
