import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { expect, test } from 'vitest';

test('the client bundles for a browser from its own folder alone, in under 6 KB', async () => {
  const { outputFiles, metafile } = await build({
    absWorkingDir: new URL('../../', import.meta.url).pathname,
    entryPoints: ['src/client/index.ts'],
    bundle: true,
    minify: true,
    format: 'esm',
    write: false,
    metafile: true,
  });
  expect(Object.keys(metafile.inputs).filter((path) => !path.startsWith('src/client/'))).toEqual([]);
  expect(gzipSync(outputFiles[0]!.contents).length).toBeLessThan(6000);
});
