import type { Command, Option } from 'commander';
import type { Installation } from './installation.ts';

export interface RetentionOptions {
  retain?: string;
}

export const RETENTION_FLAGS: Option[] = [];
export const RETENTION_COMMANDS: Command[] = [];

export function withRetention(
  _installation: Installation,
  _options: RetentionOptions,
  ingest: () => Promise<void>,
): Promise<void> {
  return ingest();
}
