import { mkdirSync, writeFileSync } from 'node:fs';
import { emit } from './emit.ts';
import { loadModel } from './model.ts';
import { applyOverlay } from './overlay.ts';
import { applyShapes } from './shapes.ts';

const model = loadModel();
applyOverlay(model);
applyShapes(model);

const folder = new URL('../../src/stellar/generated/', import.meta.url);
mkdirSync(folder, { recursive: true });
writeFileSync(new URL('xdr.ts', folder), emit(model));
