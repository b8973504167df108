import { readFileSync, realpathSync } from 'node:fs';
import { registerHooks, stripTypeScriptTypes } from 'node:module';
import { fileURLToPath, pathToFileURL } from 'node:url';
import '../../index.ts';

/** `.ts` in a clone, and `.js` once built. */
const OUR_API = new URL(`../../index${import.meta.url.slice(-3)}`, import.meta.url).href;

const ES_MODULE_SYNTAX = /^\s*(import\s*[\s{*'"]|export\s*[\s{*])/m;

/** What TypeScript's own resolution would also try for a relative import. */
function otherSpellings(specifier: string): string[] {
  if (!specifier.startsWith('.')) return [];
  return [
    specifier.replace(/\.([cm]?)js$/, '.$1ts'),
    ...['.ts', '.js', '/index.ts'].map((end) => specifier + end),
  ];
}

/** Windows editors may save with a byte-order mark, or as UTF-16. */
function readSource(url: string): string {
  const bytes = readFileSync(fileURLToPath(url));
  const mark = bytes.toString('hex', 0, 2);
  return new TextDecoder(mark === 'fffe' ? 'utf-16le' : mark === 'feff' ? 'utf-16be' : 'utf-8').decode(bytes);
}

/**
 * Imports a file as it stands, from any folder. Node alone would refuse enums, TypeScript in node_modules and
 * `import` in a CommonJS project, and would find this package only where it is installed. The hooks last for
 * the life of the thread, and no other thread has them.
 */
export function importUserModule(file: string): Promise<Record<string, unknown>> {
  const entry = pathToFileURL(realpathSync(file)).href;
  process.setSourceMapsEnabled(true);
  registerHooks({
    resolve(specifier, context, next) {
      if (specifier === 'stellar-sextant') return { url: OUR_API, shortCircuit: true };
      let failure: unknown;
      for (const spelling of [specifier, ...otherSpellings(specifier)]) {
        try {
          return next(spelling, context);
        } catch (error) {
          failure ??= error;
        }
      }
      throw failure;
    },
    load(url, context, next) {
      const typed = /^file:.*\.[cm]?ts$/.test(url);
      if (!typed && url !== entry) return next(url, context);
      const text = readSource(url);
      const source = typed
        ? stripTypeScriptTypes(text, { mode: 'transform', sourceMap: true, sourceUrl: url })
        : text;
      return { format: ES_MODULE_SYNTAX.test(source) ? 'module' : 'commonjs', source, shortCircuit: true };
    },
  });
  return import(entry) as Promise<Record<string, unknown>>;
}
