// The entry on the newer Node. The launcher holds the other end of this pipe, and forwards every signal
// but SIGKILL, so the pipe closing stands for that one.
import { Socket } from 'node:net';

new Socket({ fd: 3 })
  .on('close', () => process.kill(process.pid, 'SIGKILL'))
  .resume()
  .unref();

await import('./sextant.js');
