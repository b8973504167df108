// The cost is an estimate, made before anything is read. This counts what an answer really takes, as it is built.
import { setImmediate } from 'node:timers/promises';
import {
  defaultFieldResolver,
  getNamedType,
  getNullableType,
  type GraphQLField,
  type GraphQLObjectType,
  type GraphQLSchema,
  isLeafType,
  isListType,
  isObjectType,
} from 'graphql';
import { RequestError } from '../runtime/request-error.ts';
import { Encoded } from '../stellar/xdr/codec.ts';
import type { AnswerLimits } from './context.ts';
import { holdsRows, workOf } from './cost.ts';

/** Real work may be this many times the cost limit, since the estimate takes a transaction to have few operations. */
const WORK_PER_COST = 2;
/** A field that has to be waited for takes about as long as this many that do not. */
const WORK_OF_WAITING = 10;
/** After this much work, some 10 ms of it, other requests get the thread. */
const WORK_PER_SLICE = 10_000;
/** Quotes, a colon and a comma. */
const PUNCTUATION_BYTES = 6;
/** A number, an amount or a time. */
const SMALL_VALUE_BYTES = 20;

export class AnswerBudget {
  /** Rejects once a limit is passed. The execution is then never finished, so race it against this. */
  readonly exhausted: Promise<never>;
  /** Null until then. Every later field waits on it for ever: an error for each would take seconds to make. */
  stalled: Promise<never> | null = null;
  readonly #limits: AnswerLimits;
  readonly #reject: (error: Error) => void;
  readonly #waiting: (() => void)[] = [];
  #bytes = 0;
  #rows = 0;
  #work = 0;
  #sliceEnd = WORK_PER_SLICE;

  constructor(limits: AnswerLimits) {
    const { promise, reject } = Promise.withResolvers<never>();
    promise.catch(() => {});
    this.#limits = limits;
    this.exhausted = promise;
    this.#reject = reject;
  }

  spend(work: number, bytes: number, rows: number): void {
    const { maxCost, maxAnswerBytes, maxRows } = this.#limits;
    if ((this.#rows += rows) > maxRows) this.#refuse(`hold more than ${maxRows} records`, maxRows);
    if ((this.#bytes += bytes) > maxAnswerBytes)
      this.#refuse(`be over ${maxAnswerBytes} bytes`, maxAnswerBytes);
    if ((this.#work += work) > WORK_PER_COST * maxCost)
      this.#refuse(`cost far more than its estimate, and the limit is ${maxCost}`, maxCost);
  }

  /** Null if a list's rows may be answered now. Otherwise it resolves once other requests have had the thread. */
  pause(): Promise<void> | null {
    if (this.#work < this.#sliceEnd && this.#waiting.length === 0) return null;
    return new Promise((resolve) => {
      if (this.#waiting.push(resolve) === 1) void this.#resumeInSlices();
    });
  }

  async #resumeInSlices(): Promise<void> {
    // The newest first, so that rows are finished before more are begun.
    for (;;) {
      if (this.#work >= this.#sliceEnd) {
        await setImmediate();
        this.#sliceEnd = this.#work + WORK_PER_SLICE;
      }
      if (this.stalled) return;
      const last = this.#waiting.length === 1;
      this.#waiting.pop()!();
      if (last) return;
      // Lets the executor take up the rows, so that their work is counted before the next list is let go.
      for (let step = 0; step < 4; step++) await Promise.resolve();
    }
  }

  #refuse(excess: string, limit: number): void {
    if (this.stalled) return;
    this.stalled = new Promise(() => {});
    this.#reject(
      new RequestError(
        'LIMIT_EXCEEDED',
        `The answer would ${excess}. Ask for smaller pages or fewer fields.`,
        { limit },
      ),
    );
  }
}

/** Makes every field count against the `budget` of its context, if that has one. */
export function meterFields(schema: GraphQLSchema): void {
  for (const type of Object.values(schema.getTypeMap())) {
    if (!isObjectType(type) || type.name.startsWith('__')) continue;
    for (const field of Object.values(type.getFields())) meter(type, field);
  }
}

function meter(parent: GraphQLObjectType, field: GraphQLField<unknown, { budget?: AnswerBudget }>): void {
  const resolve = field.resolve ?? defaultFieldResolver;
  const isLeaf = isLeafType(getNamedType(field.type));
  const isList = isListType(getNullableType(field.type));
  const isPage = holdsRows(field as GraphQLField<unknown, unknown>);
  const work = workOf(parent, field as GraphQLField<unknown, unknown>);

  function count(budget: AnswerBudget, value: unknown): unknown {
    if (isLeaf) budget.spend(0, bytesOf(value), 0);
    else if (isList && Array.isArray(value) && value.length > 0) {
      budget.spend(value.length, 0, isPage ? value.length : 0);
      return budget.stalled ?? budget.pause()?.then(() => value) ?? value;
    }
    return budget.stalled ?? value;
  }

  field.resolve = (source, args: Record<string, unknown>, context, info) => {
    const { budget } = context;
    if (!budget) return resolve(source, args, context, info);
    budget.spend(work ? 1 + work(args) : 1, (info.path.key as string).length + PUNCTUATION_BYTES, 0);
    if (budget.stalled) return budget.stalled;
    const value = resolve(source, args, context, info);
    if (!isThenable(value)) return count(budget, value);
    budget.spend(WORK_OF_WAITING, 0, 0);
    return value.then((settled) => count(budget, settled));
  };
}

/** Prisma's promises are not native ones. */
function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof value === 'object' && typeof (value as PromiseLike<unknown> | null)?.then === 'function';
}

/** About what a leaf takes in JSON, found without writing it out. */
function bytesOf(value: unknown): number {
  if (typeof value === 'string') return value.length;
  if (typeof value !== 'object' || value === null || value instanceof Date) return SMALL_VALUE_BYTES;
  if (value instanceof Uint8Array) return (value.length * 4) / 3;
  if (value instanceof Encoded) return ((value.end - value.start) * 4) / 3;
  let bytes = 0;
  if (Array.isArray(value)) for (const item of value) bytes += 3 + bytesOf(item);
  else
    for (const [name, item] of Object.entries(value))
      bytes += name.length + PUNCTUATION_BYTES + bytesOf(item);
  return bytes;
}
