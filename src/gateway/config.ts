import { statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { Plugin } from 'graphql-yoga';
import { explainLoading, importUserModule } from '../processors/thread/import-user-module.ts';
import { OperatorError } from '../runtime/operator-error.ts';
import type { Builder } from '../schema/extension.ts';
import { type DeclaredSpec, readDeclaration, type SpecDeclaration } from '../soroban/declared-events.ts';
import { JsonInput, ValueError } from '../stellar/json-input.ts';

/** What a team adds to its gateway. See docs/extending.md. */
export interface Config {
  /** Yoga or Envelop plugins. Each sees every operation, on every transport. */
  // oxlint-disable-next-line typescript/no-explicit-any -- Yoga's own type for a plugin of any context.
  plugins?: Plugin<any, any, any>[];
  /** Files as for `--processor`. In a config file, they are relative to it. */
  processors?: string[];
  /** Events of contracts whose code does not declare them. See docs/soroban.md. */
  specs?: SpecDeclaration[];
  /** Adds types and fields with Pothos. */
  extend?: (builder: Builder) => void;
}

export interface LoadedConfig extends Config {
  /** For messages. */
  origin: string;
}

export function configFault(origin: string, problem: string): OperatorError {
  return new OperatorError(`The config ${origin} cannot be used: ${problem}`);
}

export async function loadConfigFile(file: string): Promise<LoadedConfig> {
  if (!statSync(file, { throwIfNoEntry: false })?.isFile()) throw configFault(file, 'there is no such file.');
  const { default: given } = await importUserModule(file).catch((error: unknown) => {
    throw configFault(file, explainLoading(error instanceof Error ? error : new Error(String(error))));
  });
  const config = checkConfig(given, file);
  return { ...config, processors: config.processors?.map((path) => resolve(dirname(file), path)) };
}

export function checkConfig(given: unknown, origin: string): LoadedConfig {
  if (typeof given !== 'object' || given === null || Array.isArray(given))
    throw configFault(origin, 'it must end with `export default defineConfig({ … })`.');
  const { plugins = [], processors = [], specs = [], extend, ...others } = given as Record<string, unknown>;
  const [unknown] = Object.keys(others);
  if (unknown) throw configFault(origin, `"${unknown}" is none of plugins, processors, specs and extend.`);
  if (
    !Array.isArray(plugins) ||
    !plugins.every((plugin) => typeof plugin === 'object' && plugin && !('then' in plugin))
  )
    throw configFault(origin, '"plugins" must be a list of plugins, such as [useJWT({ … })].');
  if (!Array.isArray(processors) || !processors.every((file) => typeof file === 'string'))
    throw configFault(origin, '"processors" must be a list of file names.');
  if (!Array.isArray(specs))
    throw configFault(origin, '"specs" must be a list, such as [{ contracts, events }].');
  if (extend !== undefined && typeof extend !== 'function')
    throw configFault(origin, '"extend" must be a function.');
  return { ...(given as Config), origin };
}

export async function declaredSpecsOf(configs: LoadedConfig[]): Promise<DeclaredSpec[]> {
  const read = ({ specs = [], origin }: LoadedConfig): Promise<DeclaredSpec[]> =>
    Promise.all(new JsonInput(specs, 'specs').items().map(readDeclaration)).catch((error: unknown) => {
      throw error instanceof ValueError ? configFault(origin, `${error.message}.`) : error;
    });
  return (await Promise.all(configs.map(read))).flat();
}
