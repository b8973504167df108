#!/usr/bin/env node
// Must run on Node 20, unlike everything it starts.
import { spawn } from 'node:child_process';
import module from 'node:module';
import { fileURLToPath } from 'node:url';

const NODE_MAJOR = 24;
const FORWARDED = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGUSR2', 'SIGCONT', 'SIGWINCH'];

if (Number.parseInt(process.versions.node) >= NODE_MAJOR) {
  module.enableCompileCache();
  await import('../dist/cli/main.js');
} else {
  relaunch(packagedNode());
}

function packagedNode() {
  const platform = `${process.platform}-${process.arch}`;
  const name = platform === 'darwin-arm64' ? `node-bin-${platform}` : `node-${platform}`;
  try {
    return module.createRequire(import.meta.url).resolve(`${name}/bin/node`);
  } catch {
    return fail(`the optional dependency ${name} is not installed`);
  }
}

function relaunch(node) {
  const entry = fileURLToPath(new URL('relaunched.js', import.meta.url));
  const child = spawn(node, [...process.execArgv, entry, ...process.argv.slice(2)], {
    stdio: ['inherit', 'inherit', 'inherit', 'pipe'],
    // In our process group it would get each Ctrl-C twice: from the terminal, and from us.
    detached: true,
  });
  for (const signal of FORWARDED) process.on(signal, () => child.kill(signal));
  process.on('SIGTSTP', () => {
    child.kill('SIGSTOP');
    process.kill(process.pid, 'SIGSTOP');
  });
  child.on('error', (error) => fail(`the one installed with it does not run (${error.message})`));
  child.on('exit', (code, signal) => {
    if (signal) {
      process.removeAllListeners(signal);
      process.kill(process.pid, signal);
    }
    process.exit(code ?? 1);
  });
}

function fail(reason) {
  console.error(
    `Sextant needs Node ${NODE_MAJOR} or later. This is Node ${process.versions.node}, and ${reason}.`,
  );
  process.exit(1);
}
