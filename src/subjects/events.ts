import type { EventType } from '../models/generated/client.ts';
import { eventsOf } from '../normalize/events.ts';
import { TRANSACTION_STAGES } from '../normalize/position.ts';
import { contractEventOf, type EventRow, eventRow } from '../normalize/rows/event-row.ts';
import { DERIVED_FROM } from '../normalize/rows/row.ts';
import { parseTokenEvent } from '../normalize/token-event.ts';
import { RequestError } from '../runtime/request-error.ts';
import { VOID } from '../soroban/from-plain.ts';
import { fitsPattern, isPattern, type SoughtValue, type ValuePattern } from '../soroban/value-pattern.ts';
import { type Address, isMuxed, unmuxed } from '../stellar/address.ts';
import type { AssetId } from '../stellar/asset.ts';
import * as xdr from '../stellar/xdr.ts';
import type { Key } from './key.ts';
import { kindFacet } from './kinds.ts';
import { type AnyOf, type Condition, conditions, type RangeFilter, type Refinement } from './selection.ts';
import { indexes, type Subject } from './subject.ts';

/** One topic of a pattern: any of these values, any value (`*`), or at the end any number of topics (`**`). */
export type TopicSegment = SoughtValue | '*' | '**';

export interface EventFilter extends RangeFilter {
  contracts?: AnyOf<Address>;
  addresses?: AnyOf<Address>;
  assets?: AnyOf<AssetId>;
  types?: AnyOf<EventType>;
  /** Null is a void topic. */
  topics?: AnyOf<readonly (TopicSegment | null)[]>;
  transactionHashes?: AnyOf<string>;
  names?: AnyOf<string>;
  /** An object of plain JSON. */
  namedTopics?: unknown;
  /** Reads what those two stand for in some contracts' specs. */
  byName?: (
    filter: EventFilter,
    contracts: readonly Address[],
    following: boolean,
  ) => Promise<Refinement<EventRow>>;
}

const INDEXED_TOPICS = 4;

/** A segment's values as facet values; null if it is no list of values. */
interface Pattern {
  segments: (ReadonlySet<string> | null)[];
  /** The segments that stand for too many values to list. */
  unlisted: [place: number, pattern: ValuePattern][];
  openEnded: boolean;
}

/** An address, or a string that may be an asset, comes last and as it is, so that the term can share its rows. */
function topicFacet(topic: xdr.Encoded<xdr.ScVal>, place: number): string {
  const { type, value } = topic.value;
  if (type === 'scvAddress') return `${place}a${value}`;
  if (type === 'scvString') return `${place}t${value}`;
  return type === 'scvSymbol' ? `${place}s${value}` : `${place}x${topic.toString('latin1')}`;
}

function valueFacet(value: xdr.ScVal, place: number): string {
  return topicFacet(xdr.Encoded.of(xdr.ScVal, value), place);
}

function compilePattern(pattern: readonly (TopicSegment | null)[]): Pattern {
  const openEnded = pattern.at(-1) === '**';
  const segments = (openEnded ? pattern.slice(0, -1) : pattern).map((segment, place) =>
    segment === null || typeof segment === 'string' || isPattern(segment)
      ? null
      : new Set(segment.map((value) => valueFacet(value, place))),
  );
  const unlisted = pattern.flatMap((segment, place): Pattern['unlisted'] =>
    segment && typeof segment !== 'string' && isPattern(segment) ? [[place, segment]] : [],
  );
  return { segments, unlisted, openEnded };
}

function fits({ segments, unlisted, openEnded }: Pattern, topics: xdr.Encoded<xdr.ScVal>[]): boolean {
  if (openEnded ? topics.length < segments.length : topics.length !== segments.length) return false;
  return (
    segments.every((values, place) => values === null || values.has(topicFacet(topics[place]!, place))) &&
    unlisted.every(([place, pattern]) => fitsPattern(pattern, topics[place]!.value))
  );
}

/** Whichever pattern an event fits, it has that pattern's nth exact topic: so each n gives one condition. */
function topicConditions(patterns: Pattern[]): Condition[] {
  const exact = patterns.map(({ segments }) =>
    segments.slice(0, INDEXED_TOPICS).filter((values) => values !== null),
  );
  if (exact.some((segments) => segments.length === 0)) return [];
  const named = patterns.every(({ segments }) => segments[0]);
  return Array.from({ length: Math.max(1, ...exact.map(({ length }) => length)) }, (_, n) => ({
    facet: n === 0 && named ? 'firstTopic' : 'mention',
    values: new Set(exact.flatMap((segments) => [...(segments[n] ?? segments.at(-1)!)])),
  })).reverse();
}

/** Takes the events whose topics fit one of the patterns. Null in a pattern is `*`. */
export function topicMatcher(
  given: readonly (readonly (TopicSegment | null)[])[],
): Required<Omit<Refinement<EventRow>, 'needsBody'>> {
  const patterns = given.map(compilePattern);
  return {
    conditions: topicConditions(patterns),
    accepts: (event) => patterns.some((pattern) => fits(pattern, contractEventOf(event).body.value.topics)),
  };
}

/** An address is mentioned by being the contract or a topic. Topics never hold a muxed one. */
function mentionsOf(address: Address): string[] {
  const value = unmuxed(address);
  const topics = Array.from({ length: INDEXED_TOPICS }, (_, place) =>
    valueFacet({ type: 'scvAddress', value }, place),
  );
  return [value, ...topics];
}

/** An event's `to_muxed_id` may be a memo: only its operation tells whether the address was muxed. */
function isReceivedBy(event: EventRow, muxed: Address): boolean {
  const { ledger, operations } = event[DERIVED_FROM]!;
  const operation = operations.find(({ id }) => id === event.operationId);
  return (
    parseTokenEvent(contractEventOf(event), ledger.network)?.to === muxed &&
    (operation?.participants.includes(muxed) ?? false)
  );
}

function involves(event: EventRow, address: Address): boolean {
  if (isMuxed(address)) return isReceivedBy(event, address);
  const { topics } = contractEventOf(event).body.value;
  return (
    address === event.contract ||
    topics.some(({ value }) => value.type === 'scvAddress' && value.value === address)
  );
}

function formatEventId({ toid, index }: Key): string {
  const first = toid.toString().padStart(19, '0');
  return index === null ? first : `${first}-${index.toString().padStart(10, '0')}`;
}

export const events: Subject<EventRow, EventFilter> = {
  name: 'events',
  table: 'events',
  stages: TRANSACTION_STAGES,
  ofTransaction: (transaction, stage) => eventsOf(transaction, stage).map(eventRow),
  keyOf: ({ toid, index }) => ({ toid, index }),
  formatKey: formatEventId,
  numberedByLedger: true,
  facetsOf(event) {
    const { contractId, type, body } = contractEventOf(event);
    const mention = body.value.topics.slice(0, INDEXED_TOPICS).map(topicFacet);
    const firstTopic = mention[0] ?? null;
    if (contractId !== null) mention.push(contractId);
    return { type, contract: contractId, firstTopic, mention };
  },
  indexes: [
    ...indexes('events', [], ['type'], ['mention'], ['contract', 'firstTopic']),
    // A contract and a first topic are mentions too.
    { name: 'events/mention', facets: ['contract'], borrowed: true },
    { name: 'events/mention', facets: ['firstTopic'], borrowed: true },
  ],
  select({ addresses, byName, ...filter }, network) {
    const topics =
      filter.topics &&
      topicMatcher(filter.topics.map((pattern) => pattern.map((segment) => segment ?? [VOID])));
    const assetContracts = filter.assets?.map((asset) => network.assetContract(asset));
    const contracts = filter.contracts ?? assetContracts;
    if (byName && !contracts) {
      throw new RequestError(
        'BAD_USER_INPUT',
        "Names come from a contract's spec, so `names` and `namedTopics` need `contracts` or `assets`.",
      );
    }
    return {
      conditions: [
        ...conditions(
          ['mention', addresses?.flatMap(mentionsOf)],
          ['contract', filter.contracts],
          ['contract', assetContracts],
        ),
        ...(topics?.conditions ?? []),
        ...conditions(['type', filter.types?.map(kindFacet)]),
      ],
      range: filter,
      transactionHashes: filter.transactionHashes,
      accepts: (event) =>
        (!topics || topics.accepts(event)) &&
        (addresses?.some((address) => involves(event, address)) ?? true),
      needsBody: addresses?.some(isMuxed),
      refinements: byName ? [(following) => byName(filter, contracts!, following)] : [],
    };
  },
};
