// Events by the names of their contract's spec: reading them, and finding them.
import { invocationOf } from '../../normalize/invocations.ts';
import { contractEventOf, type EventRow } from '../../normalize/rows/event-row.ts';
import { DERIVED_FROM } from '../../normalize/rows/row.ts';
import type { Transaction } from '../../normalize/transaction.ts';
import { RequestError } from '../../runtime/request-error.ts';
import { ASSET_CONTRACT_SPEC } from '../../soroban/asset-spec.ts';
import { type DecodedEvent, decodeEvent, type TopicPattern, topicPatterns } from '../../soroban/events.ts';
import { names as namesOf } from '../../soroban/from-plain.ts';
import type { Spec } from '../../soroban/spec.ts';
import type { Address } from '../../stellar/address.ts';
import { NATIVE } from '../../stellar/asset.ts';
import { JsonInput, ValueError } from '../../stellar/json-input.ts';
import type { Network } from '../../stellar/network.ts';
import type * as xdr from '../../stellar/xdr.ts';
import { type EventFilter, topicMatcher } from '../../subjects/events.ts';
import type { Refinement } from '../../subjects/selection.ts';
import { openBody, operationIn } from '../related-rows.ts';
import type { Session } from '../session.ts';
import type { Catalog } from './catalog.ts';
import { ASSET_CODE, type Code, type CodeHistory } from './code-history.ts';
import { checkingInput } from './user-input.ts';

export interface NamedEvent extends DecodedEvent {
  spec: Spec;
}

/** An asset's contract emits events without being deployed, so it is known by its id and not by an instance. */
export function isAssetEvent({ contractId, body }: xdr.ContractEvent, network: Network): boolean {
  const asset = body.value.topics.at(-1)?.value;
  return (
    contractId === network.assetContract(NATIVE) ||
    (asset?.type === 'scvString' && network.isAssetContract(contractId!, asset.value))
  );
}

/** By the first of the specs that declares such an event. */
export function nameEvent(
  { type, body }: xdr.ContractEvent,
  specs: (Spec | null | undefined)[],
): NamedEvent | null {
  if (type !== 'contract') return null;
  const topics = body.value.topics.map(({ value }) => value);
  for (const spec of specs) {
    const decoded = spec && decodeEvent(spec, topics, body.value.data.value);
    if (decoded) return { ...decoded, spec };
  }
  return null;
}

/**
 * An upgrade takes effect when the running call returns, and a contract cannot be re-entered: so new code can
 * have emitted an event only after the upgrade, and only if another contract made the calls.
 */
function codesOfEvent(
  { contract, operationId, index }: EventRow,
  transaction: Transaction,
  history: CodeHistory,
): Code[] {
  if (operationId === null) return [];
  const operation = operationIn(transaction, operationId);
  const codes = history.codesIn(operation);
  if (codes.length < 2 || invocationOf(operation)?.call.contractAddress === contract) return codes;
  const upgraded = operation.events
    .slice(0, index)
    .some(({ type, contractId }) => type === 'system' && contractId === contract);
  return upgraded ? codes.toReversed() : codes;
}

export async function readEvent(
  session: Session,
  catalog: Catalog,
  event: EventRow,
): Promise<NamedEvent | null> {
  const raw = contractEventOf(event);
  if (raw.type !== 'contract' || raw.contractId === null) return null;
  if (isAssetEvent(raw, session.network)) return nameEvent(raw, [ASSET_CONTRACT_SPEC]);
  const [history, transaction] = await Promise.all([
    catalog.covering(raw.contractId, event.ledgerSequence),
    openBody(session, event),
  ]);
  return nameEvent(
    raw,
    await Promise.all(codesOfEvent(event, transaction, history).map((code) => catalog.spec(code))),
  );
}

/**
 * What `names` and `namedTopics` stand for under every code that the contracts have had. A stream may be waiting
 * for a name that an upgrade will bring; in a query, one that no spec has is an error.
 */
export async function selectByName(
  catalog: Catalog,
  filter: EventFilter,
  contracts: readonly Address[],
  following: boolean,
): Promise<Refinement<EventRow>> {
  const load = async (id: Address): Promise<[Address, CodeHistory]> => [
    id,
    await (following ? catalog.recent(id) : catalog.current(id)),
  ];
  const histories = new Map(await Promise.all(contracts.map(load)));
  // A contract with no known code may be an asset's.
  const codes = new Set(
    [...histories.values()].flatMap(({ codes }) => (codes.length > 0 ? codes : [ASSET_CODE])),
  );
  const specs = new Map(
    await Promise.all(Array.from(codes, async (code) => [code, await catalog.spec(code)] as const)),
  );
  const readable = [...new Set(specs.values())].filter((spec) => spec !== null);
  const patterns = checkingInput(() => patternsOf(readable, filter));
  if (patterns.length === 0 && !following && contracts.length > 0 && filter.names?.length !== 0) {
    const guessed = !filter.assets && [...histories.values()].every(({ codes }) => codes.length === 0);
    checkingInput(() => refuseUnknown(guessed ? [] : readable, filter));
  }

  const matchers = patterns.map(({ spec, name, shapes }) => ({ spec, name, ...topicMatcher(shapes) }));
  return {
    conditions: topicMatcher(patterns.flatMap(({ shapes }) => shapes)).conditions,
    // Which code emitted an event can depend on the rest of its transaction.
    needsBody: true,
    accepts(event) {
      const [raw, transaction] = [contractEventOf(event), event[DERIVED_FROM]!];
      const { ledger } = transaction;
      const history = histories.get(raw.contractId!);
      // A ledger that was committed since may hold an upgrade that is not known here.
      if (!history?.covers(ledger.sequence)) return false;
      const fitting = matchers.filter(({ accepts }) => accepts(event));
      if (fitting.length === 0) return false;
      const inForce = isAssetEvent(raw, ledger.network)
        ? [ASSET_CODE]
        : codesOfEvent(event, transaction, history);
      const named = nameEvent(
        raw,
        inForce.map((code) => specs.get(code)),
      );
      return fitting.some(({ spec, name }) => spec === named?.spec && name === named.name);
    },
  };
}

interface NamedPatterns {
  spec: Spec;
  name: string;
  shapes: TopicPattern[];
}

/** A topic's type can differ between versions, so a value is refused only if none takes it. */
function patternsOf(specs: Spec[], { names, namedTopics }: EventFilter): NamedPatterns[] {
  const wanted = new JsonInput(namedTopics ?? {}, '`namedTopics`').keys();
  const patterns: NamedPatterns[] = [];
  let refusal: ValueError | undefined;
  for (const spec of specs) {
    const events = spec.events.filter(
      ({ name, fields }) =>
        (names?.includes(name) ?? true) &&
        wanted.every((topic) => fields.some((field) => field.name === topic && field.location === 'topic')),
    );
    for (const [name, shapes] of Map.groupBy(events, (event) => event.name)) {
      try {
        patterns.push({ spec, name, shapes: topicPatterns({ ...spec, events: shapes }, name, namedTopics) });
      } catch (error) {
        if (!(error instanceof ValueError)) throw error;
        refusal ??= error;
      }
    }
  }
  if (refusal && patterns.length === 0) throw refusal;
  return patterns;
}

function refuseUnknown(specs: Spec[], { names }: EventFilter): never {
  const events = specs.flatMap((spec) => spec.events);
  if (events.length === 0) {
    throw new RequestError(
      'BAD_USER_INPUT',
      'No known code of these contracts declares events. Filter by `topics` instead.',
    );
  }
  const named = events.filter(({ name }) => names?.includes(name) ?? true);
  if (named.length === 0) new JsonInput(names, '`names`').unknown('event', names![0]!, namesOf(events));
  const topics = namesOf(
    named.flatMap(({ fields }) => fields.filter(({ location }) => location === 'topic')),
  );
  throw new ValueError(
    `\`namedTopics\`: no such event has all of these topics; choose from ${topics.slice(0, 30).join(', ') || 'none'}`,
  );
}
