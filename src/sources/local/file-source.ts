import { readdir, stat } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { OperatorError } from '../../runtime/operator-error.ts';
import { parseChecksummed } from '../formats/checksummed.ts';
import { FormatError } from '../formats/format-error.ts';
import type { IdentifiedLedger } from '../formats/identify.ts';
import { parseLedgers } from '../formats/ledger-parser.ts';
import { fileChunks, unlessMissing } from '../objects/folder-store.ts';
import type { SourceSettings } from '../settings.ts';
import type { LedgerSource, RawLedger, ReadRange } from '../source.ts';
import { pause } from '../../runtime/waiting.ts';
import { LedgerOrder, outOfOrder } from './ledger-order.ts';

interface LedgerFile {
  path: string;
  /** Changes when the file is replaced. */
  inode: number;
  size: number;
  modified: number;
  /** Its first ledger, or why that could not be read. */
  first: number | FormatError;
}

/** How far one `read` has come in a file. Only a plain framed stream can be taken up at an offset. */
interface Progress {
  file: LedgerFile;
  offset: number;
  truncation: FormatError | null;
}

const HIDDEN_OR_UNFINISHED = /^\.|\.(?:tmp|part|partial|crdownload)$|~$/;
const NAMED_AS_LEDGERS = /\.(?:xdr|b64|base64)\b|\.zstd?$/i;

/** Ledger files and folders of them, read in the order of their first ledgers. */
export class FileSource implements LedgerSource {
  readonly description: string;
  readonly #paths: string[];
  readonly #settings: SourceSettings;
  readonly #warned = new Set<string>();
  #files = new Map<string, LedgerFile>();
  #tip: number | null = null;

  constructor(paths: string[], settings: SourceSettings) {
    this.description = paths.length > 3 ? `${paths[0]} and ${paths.length - 1} more` : paths.join(', ');
    this.#paths = paths;
    this.#settings = settings;
  }

  async defaultStart(signal: AbortSignal): Promise<number> {
    for (;;) {
      const { readable, faults } = await this.#scan(signal);
      if (readable[0]) return readable[0].first;
      const fault = faults.find((error) => !this.#settings.patient || error.fault !== 'truncated');
      if (fault || !this.#settings.patient) throw fault ?? this.#empty();
      await pause(this.#settings.pollMs, signal);
    }
  }

  knownTip(): number | null {
    return this.#tip;
  }

  async *read(range: ReadRange): AsyncGenerator<RawLedger> {
    const order = new LedgerOrder(range);
    const progress = new Map<string, Progress>();
    while (!order.finished) {
      const { readable, faults } = await this.#scan(range.signal);
      for (const { file, first } of readable) {
        // A file that could not be read may be the one that fills this gap.
        if (first > order.next && faults.length > 0) break;
        const before = progress.get(file.path);
        let state = before;
        if (state?.file !== file) {
          const grown = before?.file.inode === file.inode && before.file.size < file.size;
          state = { file, offset: grown ? before.offset : 0, truncation: null };
          progress.set(file.path, state);
          for await (const ledger of this.#readFile(state, first, range)) {
            if (order.admit(ledger)) yield ledger;
            if (order.finished) return;
          }
        }
        if (state.truncation) faults.unshift(state.truncation);
      }
      const stuck = readable.some(({ first }) => first > order.next);
      const fault = faults.find((error) => !range.follow || error.fault !== 'truncated');
      if (fault) throw fault;
      if (!range.follow && readable.length === 0) throw this.#empty();
      if (!range.follow) return;
      if (stuck) this.#warnOnce(`waiting for the rest of a file: ${faults[0]?.message}`);
      await pause(this.#settings.pollMs, range.signal);
    }
  }

  async *#readFile(state: Progress, first: number, range: ReadRange): AsyncGenerator<IdentifiedLedger> {
    const { path } = state.file;
    const start = state.offset;
    const { maxLedgerBytes } = this.#settings;
    const onRecord = (length: number): void => void (state.offset += length);
    try {
      for await (const ledger of parseChecksummed(() => fileChunks(path, start), {
        origin: path,
        maxLedgerBytes,
        onRecord,
      })) {
        range.signal.throwIfAborted();
        // Reading began at `first`, so skipping this ledger would lose it silently.
        if (ledger.sequence < first && range.from <= first) throw outOfOrder(path, ledger.sequence, first);
        this.#tip = Math.max(this.#tip ?? 0, ledger.sequence);
        yield ledger;
      }
    } catch (error) {
      if (!(error instanceof FormatError) || error.fault !== 'truncated') throw error;
      state.truncation = error;
    }
  }

  async #scan(
    signal: AbortSignal,
  ): Promise<{ readable: Array<{ file: LedgerFile; first: number }>; faults: FormatError[] }> {
    const files = new Map<string, LedgerFile>();
    for (const root of this.#paths) {
      for await (const found of walk(root)) {
        signal.throwIfAborted();
        const known = this.#files.get(found.path);
        const same =
          known?.inode === found.inode && known.size === found.size && known.modified === found.modified;
        files.set(found.path, same ? known : { ...found, first: await this.#firstLedger(found.path) });
      }
    }
    this.#files = files;
    const readable = [];
    const faults = [];
    for (const file of files.values()) {
      const { first, path, size } = file;
      if (typeof first === 'number') readable.push({ file, first });
      else if (this.#paths.includes(path) || NAMED_AS_LEDGERS.test(basename(path))) faults.push(first);
      else if (first.fault !== 'foreign' && size > 0) faults.push(first);
      else this.#warnOnce(`passing over ${first.message}`);
    }
    readable.sort((a, b) => a.first - b.first);
    this.#tip = Math.max(this.#tip ?? 0, readable.at(-1)?.first ?? 0) || null;
    return { readable, faults };
  }

  async #firstLedger(path: string): Promise<number | FormatError> {
    try {
      const options = { origin: path, maxLedgerBytes: this.#settings.maxLedgerBytes };
      for await (const ledger of parseLedgers(fileChunks(path, 0), options)) return ledger.sequence;
      return new FormatError('truncated', 'it is empty').at(path);
    } catch (error) {
      if (error instanceof FormatError) return error;
      throw error;
    }
  }

  #warnOnce(message: string): void {
    if (!this.#warned.has(message)) this.#settings.log.warn(message);
    this.#warned.add(message);
  }

  #empty(): OperatorError {
    return new OperatorError(`${this.description} holds no ledger files`);
  }
}

async function* walk(path: string): AsyncGenerator<Omit<LedgerFile, 'first'>> {
  const stats = await unlessMissing(stat(path), path);
  if (stats?.isFile()) yield { path, inode: stats.ino, size: stats.size, modified: stats.mtimeMs };
  if (!stats?.isDirectory()) return;
  for (const name of (await unlessMissing(readdir(path), path)) ?? []) {
    if (!HIDDEN_OR_UNFINISHED.test(name)) yield* walk(join(path, name));
  }
}
