import { SingleBar } from 'cli-progress';
import type { Logger } from 'pino';
import type { ProgressReport } from '../gateway/environment.ts';

const LINE_EVERY_MS = 5000;
/** The rate is taken over about this long. */
const WINDOW_MS = 20_000;

let shown: SingleBar | null = null;

/** Writes a line without leaving pieces of a progress bar in it. */
export function aroundProgressBar(write: () => void): void {
  if (shown) process.stderr.write('\r\x1b[2K');
  write();
  shown?.render();
}

function duration(seconds: number): string {
  if (seconds < 120) return `${Math.ceil(seconds)} s`;
  return seconds < 7200 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

/** Long work: a bar with rate and time left on a terminal, and a log line now and then elsewhere. */
export class Progress implements ProgressReport {
  readonly #log: Logger;
  readonly #label: string;
  readonly #unit: string;
  readonly #samples = [{ at: Date.now(), done: 0 }];
  #bar: SingleBar | null = null;
  #loggedAt = Date.now();

  constructor(log: Logger, label: string, unit: string) {
    this.#log = log;
    this.#label = label;
    this.#unit = unit;
  }

  /** `total` is null while it is unknown. */
  update(done: number, total: number | null, note = ''): void {
    const now = Date.now();
    this.#samples.push({ at: now, done });
    while (this.#samples.length > 2 && now - this.#samples[1]!.at > WINDOW_MS) this.#samples.shift();
    const oldest = this.#samples[0]!;
    const rate = ((done - oldest.done) * 1000) / Math.max(now - oldest.at, 1);
    const count = (value: number): string => Math.round(value).toLocaleString('en-US');
    const text = [
      total === null ? `${count(done)} ${this.#unit}` : `${count(done)} of ${count(total)} ${this.#unit}`,
      `${rate < 10 ? rate.toFixed(1) : count(rate)}/s`,
      ...(total === null || rate <= 0 ? [] : [`${duration((total - done) / rate)} left`]),
      ...(note ? [note] : []),
    ].join(', ');

    if (process.stderr.isTTY && this.#log.isLevelEnabled('info')) this.#draw(total ? done / total : 0, text);
    else if (now - this.#loggedAt >= LINE_EVERY_MS) {
      this.#loggedAt = now;
      this.#log.info(`${this.#label}: ${text}`);
    }
  }

  #draw(fraction: number, text: string): void {
    if (this.#bar) return this.#bar.update(fraction, { text });
    const format = `${this.#label} [{bar}] {text}`;
    shown = this.#bar = new SingleBar({ format, barsize: 20, clearOnComplete: true, forceRedraw: true });
    this.#bar.start(1, fraction, { text });
  }

  finish(): void {
    this.#bar?.stop();
    if (shown === this.#bar) shown = null;
    this.#bar = null;
  }
}
