import { createInterface } from 'node:readline';
import { messageOf } from '../../runtime/operator-error.ts';
import type { ReadOnlySession } from '../../store/read-only-session.ts';
import type { FormatName } from './formats.ts';
import { printResult } from './run.ts';
import { splitStatements } from './statements.ts';

/** Reads statements from a terminal until its input ends. Ctrl-C stops a statement, or forgets one half typed. */
export async function prompt(
  session: ReadOnlySession,
  format: FormatName,
  signal: AbortSignal,
): Promise<void> {
  console.error(
    'Read-only SQL. End a statement with ";". \\d lists tables, \\d TABLE describes one, and \\q quits.',
  );
  const terminal = createInterface({ input: process.stdin, output: process.stderr, signal });
  let typed = '';
  let running = false;
  let closed = false;
  function ask(): void {
    terminal.setPrompt(typed ? '      -> ' : 'sextant> ');
    if (!closed) terminal.prompt();
  }
  terminal.on('close', () => (closed = true));
  terminal.on('SIGINT', () => {
    if (running) return void session.cancel().catch(() => {});
    typed = '';
    terminal.write(null, { ctrl: true, name: 'e' });
    terminal.write(null, { ctrl: true, name: 'u' });
    ask();
  });

  ask();
  for await (const line of terminal) {
    if (!typed && /^\s*(\\q|quit|exit)[\s;]*$/i.test(line)) break;
    const isCommand = !typed && line.trimStart().startsWith('\\');
    const { statements, rest } = splitStatements(`${typed}${line}\n${isCommand ? ';' : ''}`);
    typed = rest;
    running = true;
    try {
      for (const statement of statements) await printResult(session, statement, format);
    } catch (error) {
      console.error(`error: ${messageOf(error)}`);
    }
    running = false;
    ask();
  }
  terminal.close();
}
