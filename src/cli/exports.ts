import type { Command } from 'commander';

export const EXPORT_COMMANDS: Command[] = [];
