import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { descriptionsModule } from './model-descriptions.ts';

// Prisma downloads its schema engine unless this names an executable. Generating never runs the engine.
const env = { ...process.env, PRISMA_SCHEMA_ENGINE_BINARY: process.execPath, CHECKPOINT_DISABLE: '1' };

const { status, error } = spawnSync('prisma', ['generate', '--no-hints'], { env, stdio: 'inherit' });
if (error) throw error;
if (status === 0) writeFileSync('src/models/generated/tables.ts', descriptionsModule());
process.exitCode = status ?? 1;
