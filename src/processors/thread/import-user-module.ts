import { readFileSync, realpathSync } from 'node:fs';
import { registerHooks, stripTypeScriptTypes } from 'node:module';
import { fileURLToPath, pathToFileURL } from 'node:url';

/** `.ts` in a clone, and `.js` once built. */
const EXTENSION = import.meta.url.slice(-3);
const OUR_FOLDER = fileURLToPath(new URL('../..', import.meta.url));
const OUR_ENTRIES = new Map([
  ['stellar-sextant', new URL(`../../index${EXTENSION}`, import.meta.url).href],
  ['stellar-sextant/simulator', new URL(`../../simulator/index${EXTENSION}`, import.meta.url).href],
]);
/** A second copy of graphql would refuse our schema, and its errors would be masked. */
const SHARED_PACKAGES = /^graphql(-yoga)?(\/|$)/;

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

/** The files that users gave, and what those have imported. No other module is touched by the hooks. */
const userModules = new Set<string>();
const entries = new Set<string>();

function registerUserHooks(): void {
  process.setSourceMapsEnabled(true);
  registerHooks({
    resolve(specifier, context, next) {
      if (!userModules.has(context.parentURL ?? '')) return next(specifier, context);
      const ours = OUR_ENTRIES.get(specifier);
      if (ours) return { url: ours, shortCircuit: true };
      if (SHARED_PACKAGES.test(specifier)) return next(specifier, { ...context, parentURL: import.meta.url });
      let failure: unknown;
      for (const spelling of [specifier, ...otherSpellings(specifier)]) {
        try {
          const resolved = next(spelling, context);
          if (!resolved.url.startsWith(pathToFileURL(OUR_FOLDER).href)) userModules.add(resolved.url);
          return resolved;
        } catch (error) {
          failure ??= error;
        }
      }
      throw failure;
    },
    load(url, context, next) {
      const typed = userModules.has(url) && /^file:.*\.[cm]?ts$/.test(url);
      if (!typed && !entries.has(url)) return next(url, context);
      const text = readSource(url);
      const source = typed
        ? stripTypeScriptTypes(text, { mode: 'transform', sourceMap: true, sourceUrl: url })
        : text;
      return { format: ES_MODULE_SYNTAX.test(source) ? 'module' : 'commonjs', source, shortCircuit: true };
    },
  });
}

/**
 * Imports a file as it stands, from any folder. Node alone would refuse enums, TypeScript in node_modules and
 * `import` in a CommonJS project, and would find this package only where it is installed.
 */
export function importUserModule(file: string): Promise<Record<string, unknown>> {
  const entry = pathToFileURL(realpathSync(file)).href;
  if (entries.size === 0) registerUserHooks();
  entries.add(entry);
  userModules.add(entry);
  return import(entry) as Promise<Record<string, unknown>>;
}

export function explainLoading({ message, stack }: Error): string {
  if (message.includes('does not provide an export named'))
    return `${message}. If that is a type, import it with \`import type\`.`;
  // A syntax error's stack begins with its place, and that of any other has it in a frame.
  const places = stack?.match(/(?<=^|\(|at |file:\/\/)\/(?!\/)[^\n()]+?:\d+/gm) ?? [];
  const place = places.find((candidate) => !candidate.startsWith(OUR_FOLDER));
  return place ? `${message} (${place})` : message;
}
