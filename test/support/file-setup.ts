import { afterAll } from 'vitest';
import { stayOnLoopback } from './stay-on-loopback.ts';

afterAll(await stayOnLoopback());
