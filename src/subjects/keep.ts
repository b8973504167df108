// Which transactions are kept for a name, and which filters those transactions answer in full. Both go by
// facet values: a record that meets a condition has one of its values, so if each of those spells a kept
// name, the record's transaction was kept. That holds for any subject, with nothing to declare.
import type { LedgerClosing } from '../normalize/ledger.ts';
import type { Transaction } from '../normalize/transaction.ts';
import { hexId, parseAddress, unmuxed, withBalanceOfSameId } from '../stellar/address.ts';
import { parseAsset } from '../stellar/asset.ts';
import type { Network } from '../stellar/network.ts';
import { activity } from './activity.ts';
import { deposits } from './deposits.ts';
import { events } from './events.ts';
import { INDEXED_SUBJECTS } from './indexed.ts';
import type { AnySubject } from './subject.ts';
import { transfers } from './transfers.ts';

/** An address that is not muxed, or an asset. */
export type KeptName = string;

export function parseKeptName(text: string): KeptName | null {
  const address = parseAddress(text);
  return address ? unmuxed(address) : parseAsset(text);
}

const MUXED_VALUE = /^(?:IN|OUT)?([MW][A-Z2-7]{68})$/;
const MUXED_LENGTH = 69;

/** A bare hex id, in `--only` or in a filter, stands for both a pool and a claimable balance. */
function namesFor(name: KeptName): KeptName[] {
  const hasHexId = /^[LB]/.test(name) && parseAddress(name) !== null;
  return hasHexId ? withBalanceOfSameId(parseAddress(hexId(name).slice(-64))!) : [name];
}

/** The facet values that stand for a name. An asset also goes by its contract's address. */
function spellingsOf(name: KeptName, network: Network): string[] {
  const address = parseAddress(name) ?? network.assetContract(name);
  const asText = [{ type: 'scvString', value: name } as const];
  const conditions = [
    transfers.select({ addresses: [address] }, network).conditions[0]!,
    ...events.select({ addresses: [address] }, network).conditions,
    ...events.select({ topics: [[asText, asText, asText, asText]] }, network).conditions,
  ];
  return [name, address, ...conditions.flatMap(({ values }) => [...values])];
}

const INDEXED_FACETS = new Map(
  [...INDEXED_SUBJECTS, activity, deposits].map((subject): [AnySubject, string[]] => [
    subject,
    [...new Set(subject.indexes.flatMap(({ facets }) => facets))],
  ]),
);

export class KeptNames {
  readonly #bySpelling = new Map<string, KeptName[]>();

  constructor(names: readonly KeptName[], network: Network) {
    for (const name of names) {
      for (const spelling of new Set(namesFor(name).flatMap((same) => spellingsOf(same, network)))) {
        this.#bySpelling.set(spelling, [...(this.#bySpelling.get(spelling) ?? []), name]);
      }
    }
  }

  /** The names for which every record of a subject with this facet value is kept. */
  behind(subject: AnySubject, facet: string, value: string): KeptName[] {
    return INDEXED_FACETS.get(subject)?.includes(facet) ? this.#spelledBy(facet, value) : [];
  }

  #spelledBy(facet: string, value: string): KeptName[] {
    if (facet === 'pair') return value.split('/').flatMap((asset) => this.#bySpelling.get(asset) ?? []);
    const muxed = value.length >= MUXED_LENGTH && MUXED_VALUE.exec(value)?.[1];
    const address = muxed && parseAddress(muxed);
    return this.#bySpelling.get(address ? unmuxed(address) : value) ?? [];
  }

  inTransaction(transaction: Transaction): boolean {
    if (this.#bySpelling.size === 0) return false;
    return (
      INDEXED_SUBJECTS.some((subject) =>
        subject.stages.some((stage) => this.#inRecords(subject, subject.ofTransaction?.(transaction, stage))),
      ) || this.#inTopics(transaction)
    );
  }

  inClosing(closing: LedgerClosing): boolean {
    return INDEXED_SUBJECTS.some((subject) => this.#inRecords(subject, subject.ofClosing?.(closing)));
  }

  #inRecords(subject: AnySubject, records: readonly unknown[] = []): boolean {
    return records.some((record) => {
      const facets = subject.facetsOf(record);
      return INDEXED_FACETS.get(subject)!.some((facet) => {
        const values = facets[facet] ?? [];
        const isKept = (value: string): boolean => this.#spelledBy(facet, value).length > 0;
        return typeof values === 'string' ? isKept(values) : values.some(isKept);
      });
    });
  }

  /** Only an event's first topics are facets. */
  #inTopics({ operations }: Transaction): boolean {
    return operations.some((operation) =>
      operation.events.some(({ body }) =>
        body.value.topics.some(
          ({ value }) => value.type === 'scvAddress' && this.#bySpelling.has(value.value),
        ),
      ),
    );
  }
}
