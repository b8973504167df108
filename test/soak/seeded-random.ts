import { hash } from 'node:crypto';

export class SeededRandom {
  readonly #seed: string;
  #drawn = 0;

  constructor(seed: number | string) {
    this.#seed = String(seed);
  }

  below(limit: number) {
    return hash('sha256', `${this.#seed} ${this.#drawn++}`, 'buffer').readUInt32BE() % limit;
  }
}
