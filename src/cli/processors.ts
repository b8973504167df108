import type { Option } from 'commander';
import type { Gateway } from '../schema/context.ts';
import type { Installation } from './installation.ts';

export interface ProcessorOptions {
  processor?: string[];
}

export const PROCESSOR_FLAGS: Option[] = [];

export interface LoadedProcessors {
  /** Runs them until the gateway shuts down. It never rejects. */
  run(gateway: Gateway): Promise<void>;
}

/** Adds the processors' tables to the schema, so it comes before the schema is built. */
export async function loadProcessors(
  _installation: Installation,
  _options: ProcessorOptions,
): Promise<LoadedProcessors> {
  return { run: async () => {} };
}
