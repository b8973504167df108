const REMEMBERED = 4096;

/** The hashes of the ledgers last read, to tell a harmless repeat from another chain. */
export class RecentHashes {
  readonly #hashes = new Map<number, string>();

  add(sequence: number, hash: string): void {
    this.#hashes.set(sequence, hash);
    if (this.#hashes.size > REMEMBERED) this.#hashes.delete(this.#hashes.keys().next().value ?? sequence);
  }

  contradicts(sequence: number, hash: string): boolean {
    return (this.#hashes.get(sequence) ?? hash) !== hash;
  }
}
