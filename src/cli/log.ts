import { type Logger, pino } from 'pino';
import { hideSecretKeys } from '../stellar/secret-keys.ts';
import { flag } from './flags.ts';
import { aroundProgressBar } from './progress.ts';

export interface LogOptions {
  logLevel: string;
  logFormat: 'text' | 'json';
}

export const LOG_FLAGS = [
  flag('--log-level <level>', 'the least that is logged')
    .choices(['debug', 'info', 'warn', 'error', 'silent'])
    .default('info'),
  flag('--log-format <format>', 'lines for people, or JSON').choices(['text', 'json']).default('text'),
];

interface Entry {
  time: string;
  level: string;
  msg?: string;
  err?: { stack?: string };
}

/** Text from the chain or a user must not start a line of its own or drive the terminal. */
export function printable(text: string): string {
  return text.replace(
    /[\0-\x1f\x7f-\x9f\u2028\u2029]/g,
    (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

function asText(line: string): string {
  const { time, level, msg = '', err, ...fields } = JSON.parse(line) as Entry;
  const details = Object.entries(fields).map(([name, value]) => ` ${name}=${JSON.stringify(value)}`);
  const stack = err?.stack?.split('\n').map((frame) => `    ${printable(frame)}\n`) ?? [];
  return `${time.slice(0, 19)}Z ${level.padEnd(5)} ${printable(msg + details.join(''))}\n${stack.join('')}`;
}

/** The last guard: a library's error may quote an address with its password. */
export function withoutSecrets(text: string): string {
  return hideSecretKeys(text)
    .replace(/(?<=:\/\/)[^\s"/]*@/g, '…@')
    .replace(/(?<=[?&]password=)[^\s"'&\\]+/g, '…');
}

/** Logs go to standard error, which leaves standard output to a command's result. */
export function createLog({ logLevel, logFormat }: LogOptions): Logger {
  return pino(
    {
      level: logLevel,
      base: null,
      // An error's other properties can hold a connection, a request or a row.
      redact: { paths: ['err.client', 'err.input', 'err.detail', 'err.where'], remove: true },
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (level) => ({ level }) },
    },
    {
      write(entry) {
        const line = withoutSecrets(entry);
        aroundProgressBar(() => process.stderr.write(logFormat === 'json' ? line : asText(line)));
      },
    },
  );
}
