import { existsSync, readFileSync } from 'node:fs';

const DOCS = new URL('../../docs/conformance.md', import.meta.url);
/** Differences shown for each kind; the rest are only counted. */
const SHOWN = 12;

export class Tally {
  readonly #kinds = new Map<string, { compared: number; differing: number }>();
  readonly #rules = new Map<string, number>();

  record(caseName: string, kind: string, id: string, differences: string[]) {
    const counts = this.#kinds.get(kind) ?? { compared: 0, differing: 0 };
    this.#kinds.set(kind, counts);
    counts.compared++;
    if (differences.length > 0 && ++counts.differing <= SHOWN) {
      console.log(
        `${caseName}: ${kind} ${id}\n${differences.map((line) => `    ${line.slice(0, 700)}`).join('\n')}`,
      );
    }
  }

  rule(name: string) {
    this.#rules.set(name, (this.#rules.get(name) ?? 0) + 1);
  }

  /** Returns whether everything agreed. */
  print() {
    const docs = existsSync(DOCS) ? readFileSync(DOCS, 'utf8') : '';
    for (const name of this.#rules.keys()) {
      this.record(
        'docs',
        'rules',
        name,
        docs.includes(`\`${name}\``) ? [] : ['has no reason in docs/conformance.md'],
      );
    }
    const row = (name: string, ...cells: (string | number)[]) =>
      console.log(name.padEnd(28), ...cells.map((cell) => String(cell).padStart(10)));
    row('\nRecords', 'compared', 'differing');
    for (const [kind, { compared, differing }] of this.#kinds) row(kind, compared, differing);
    row('\nDeliberate differences', 'uses');
    for (const [name, uses] of this.#rules) row(name, uses);

    const kinds = [...this.#kinds.values()];
    const failed = kinds.reduce((sum, { differing }) => sum + differing, 0);
    console.log(
      `\n${kinds.reduce((sum, { compared }) => sum + compared, 0) - failed} passed, ${failed} failed`,
    );
    return failed === 0;
  }
}
