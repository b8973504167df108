import { statSync } from 'node:fs';
import { Worker } from 'node:worker_threads';
import { Channel, RemoteError } from '../runtime/channel.ts';
import { messageOf, OperatorError } from '../runtime/operator-error.ts';
import type { Declaration, HostCalls, ThreadCalls } from './channel.ts';
import { explainLoading } from './thread/import-user-module.ts';

const THREAD_FILE = new URL(`thread/main${import.meta.url.slice(-3)}`, import.meta.url);

export interface ProcessorThread {
  file: string;
  declaration: Declaration;
  channel: Channel<ThreadCalls, HostCalls>;
  /** Aborts, with the cause, if the thread dies. */
  died: AbortSignal;
  stop(): void;
}

export function processorFault(file: string, problem: string): OperatorError {
  return new OperatorError(`The processor ${file} cannot be used: ${problem}`);
}

/** Loads a user's file in a thread of its own. */
export async function startProcessorThread(file: string): Promise<ProcessorThread> {
  if (!statSync(file, { throwIfNoEntry: false })?.isFile())
    throw processorFault(file, 'there is no such file.');
  const worker = new Worker(THREAD_FILE, { execArgv: ['--disable-warning=ExperimentalWarning'] });
  const channel = new Channel<ThreadCalls, HostCalls>(worker);
  const died = new AbortController();
  function reportExit(message: string, stack?: string): void {
    const cause = Object.assign(new RemoteError(message), { stack });
    channel.close(cause);
    died.abort(cause);
  }
  worker.on('error', (error: Error | null) =>
    reportExit(`Outside a handler: ${messageOf(error)}`, error?.stack),
  );
  worker.on('exit', (code) => reportExit(`Its thread exited with code ${code}.`));
  const stop = (): void => void worker.terminate();
  try {
    return { file, declaration: await channel.call('load', file), channel, died: died.signal, stop };
  } catch (error) {
    stop();
    throw processorFault(file, explainLoading(error as RemoteError));
  }
}
