import type { Command, Option } from 'commander';
import type { Installation } from './installation.ts';
import type { SourceOptions } from './sources.ts';

export interface StateOptions {
  archive?: string[];
}

export const STATE_FLAGS: Option[] = [];
export const STATE_COMMANDS: Command[] = [];

/** `done` means that state was all that was asked for. */
export async function prepareState(
  _installation: Installation,
  _options: StateOptions & SourceOptions,
  _follow: boolean,
): Promise<{ done: boolean }> {
  return { done: false };
}
