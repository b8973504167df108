// Which code a contract ran at a given point of history.
import type { Operation, Transaction } from '../../normalize/transaction.ts';
import { type Executable, targetOf } from '../../soroban/executables.ts';
import { remembered } from '../../soroban/spec.ts';
import type { Address } from '../../stellar/address.ts';
import { splitToid } from '../../stellar/toid.ts';
import * as xdr from '../../stellar/xdr.ts';
import type { Head } from '../../store/head.ts';
import { holding } from '../../store/ranges.ts';
import { batched } from '../session.ts';
import { type DataEntry, hexBytes, hexOf } from './entries.ts';

export interface CodeChange {
  operation: bigint;
  closedAt: bigint;
  before: Executable | null;
  after: Executable;
  deployer: Address | null;
  transactionHash: string;
}

/** All that is known of the executable in one instance or under one tag. */
export interface Timeline {
  /** Oldest first. */
  changes: CodeChange[];
  /** The entry as last seen, and what it held. */
  entry: DataEntry | null;
  latest: Executable | null;
}

interface InForce {
  executables: Executable[];
  certain: boolean;
}

/** A Wasm's hash, or the built-in asset contract. */
export type Code = string;
export const ASSET_CODE: Code = 'asset';

export const loadCodeChanges = batched<string, CodeChange[]>(async ({ prisma }, keyHashes) => {
  const rows = await prisma.codeChange.findMany({
    where: { keyHash: { in: hexBytes(keyHashes) } },
    orderBy: [{ keyHash: 'asc' }, { operation: 'asc' }],
  });
  const byKey = Map.groupBy(rows, ({ keyHash }) => hexOf(keyHash));
  return keyHashes.map((keyHash) =>
    (byKey.get(keyHash) ?? []).map((row) => ({
      ...row,
      before: row.before && xdr.decode(xdr.ContractExecutable, row.before),
      after: xdr.decode(xdr.ContractExecutable, row.after),
      transactionHash: hexOf(row.transactionHash),
    })),
  );
});

export function executablesIn({ changes, latest }: Timeline): Executable[] {
  return [...changes.flatMap(({ before, after }) => [before, after]), latest].filter(
    (known) => known !== null,
  );
}

const codeInFootprint = remembered(({ sorobanData }: Transaction): Code[] => {
  const { readOnly = [], readWrite = [] } = sorobanData?.resources.footprint.value ?? {};
  return [...readOnly, ...readWrite].flatMap(({ value: key }) =>
    key.type === 'contractCode' ? key.value.hash : [],
  );
});

/** A contract's timeline and those of the tags that it has referred to. It is whole for the ledgers of `head`. */
export class CodeHistory {
  readonly head: Head;
  readonly own: Timeline;
  /** By the hash of the tag's key. */
  readonly tags: ReadonlyMap<string, Timeline>;

  constructor(head: Head, own: Timeline, tags: ReadonlyMap<string, Timeline>) {
    this.head = head;
    this.own = own;
    this.tags = tags;
  }

  covers(ledger: number): boolean {
    return holding(this.head.projected, ledger) !== undefined;
  }

  get deployment(): CodeChange | null {
    return this.own.changes.find(({ before }) => before === null) ?? null;
  }

  /** Every code that the contract may ever have run. */
  get codes(): Code[] {
    return [...new Set([this.own, ...this.tags.values()].flatMap(executablesIn).flatMap(codeOf))];
  }

  get currentCode(): Code | null {
    const { latest } = this.own;
    const executable = latest && (this.#tagOf(latest)?.latest ?? latest);
    return (executable && codeOf(executable)[0]) ?? null;
  }

  /** The code that can have run in an operation: the old and then the new, if the operation changed it. */
  codesIn(operation: Operation): Code[] {
    return this.#codesOf(this.own, operation);
  }

  /** The Wasm that a reference stood for in an operation, the old one first. */
  codesBehind(reference: Executable, operation: Operation): Code[] {
    const tag = this.#tagOf(reference);
    return tag ? this.#codesOf(tag, operation) : codeOf(reference);
  }

  refersTo(keyHash: string, operation: Operation): boolean {
    return this.#during(this.own, operation.id).executables.some((known) => targetOf(known) === keyHash);
  }

  #tagOf(executable: Executable): Timeline | undefined {
    return executable.type === 'contractExecutableExternalRef'
      ? this.tags.get(targetOf(executable)!)
      : undefined;
  }

  #codesOf(timeline: Timeline, operation: Operation): Code[] {
    const { executables, certain } = this.#during(timeline, operation.id);
    const codes = [...new Set(executables.flatMap((known) => this.codesBehind(known, operation)))];
    if (certain) return codes;
    // An upgrade may lie in ledgers that are not indexed, but code cannot run without being in the footprint.
    const declared = codeInFootprint(operation.transaction);
    return codes.filter((code) => code === ASSET_CODE || declared.length === 0 || declared.includes(code));
  }

  /** A neighbouring change is proof only if no ledger between it and the operation is missing. */
  #during({ changes, latest }: Timeline, id: bigint): InForce {
    const place = changes.findLastIndex(({ operation }) => operation < id);
    const [previous, next] = [changes[place], changes[place + 1]];
    const range = holding(this.head.projected, splitToid(id).ledger);
    const adjoins = ({ operation }: CodeChange): boolean =>
      range !== undefined && range === holding(this.head.projected, splitToid(operation).ledger);
    const known = (certain: boolean, ...executables: (Executable | null | undefined)[]): InForce => ({
      executables: executables.filter((executable) => !!executable),
      certain,
    });
    if (next?.operation === id) return known(true, next.before, next.after);
    if (previous && adjoins(previous)) return known(true, previous.after);
    if (next && adjoins(next)) return known(true, next.before);
    return known(false, next ? next.before : latest, previous?.after);
  }
}

function codeOf({ type, value }: Executable): Code[] {
  if (type === 'contractExecutableExternalRef') return [];
  return [value ?? ASSET_CODE];
}
