import { spawnSync } from 'node:child_process';
import { cpSync, rmSync } from 'node:fs';

rmSync('dist', { recursive: true, force: true });
cpSync('src', 'dist', { recursive: true, filter: (path) => !path.endsWith('.ts') });

// Every installation builds; checking types is left to `npm run typecheck`.
const { status, error } = spawnSync('tsc', ['-p', 'tsconfig.build.json', '--noCheck'], { stdio: 'inherit' });
if (error) throw error;
process.exitCode = status ?? 1;
