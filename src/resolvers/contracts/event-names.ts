// Events by the names of their contract's spec: reading them, and finding them.
import { contractEventOf, type EventRow } from '../../normalize/rows/event-row.ts';
import { DERIVED_FROM } from '../../normalize/rows/row.ts';
import { RequestError } from '../../runtime/request-error.ts';
import { ASSET_CONTRACT_SPEC } from '../../soroban/asset-spec.ts';
import { type DecodedEvent, decodeEvent, type TopicPattern, topicPatterns } from '../../soroban/events.ts';
import { names as namesOf } from '../../soroban/from-plain.ts';
import type { Spec, SpecEvent } from '../../soroban/spec.ts';
import { TOKEN_READINGS, type TokenReading } from '../../soroban/token-events.ts';
import type { Address } from '../../stellar/address.ts';
import { NATIVE } from '../../stellar/asset.ts';
import { JsonInput, ValueError } from '../../stellar/json-input.ts';
import type { Network } from '../../stellar/network.ts';
import type * as xdr from '../../stellar/xdr.ts';
import { type EventFilter, topicMatcher } from '../../subjects/events.ts';
import type { Refinement } from '../../subjects/selection.ts';
import { openBody } from '../related-rows.ts';
import type { Session } from '../session.ts';
import type { Catalog } from './catalog.ts';
import { ASSET_CODE, type Code, type CodeHistory } from './code-history.ts';
import { codesOfEvent, type KnownCode, specsFor, tokenReadingOf } from './event-specs.ts';
import { checkingInput } from './user-input.ts';

export interface NamedEvent extends DecodedEvent {
  spec: Spec;
}

/** An asset's contract emits events without being deployed, so it is known by its id and not by an instance. */
function isAssetEvent({ contractId, body }: xdr.ContractEvent, network: Network): boolean {
  const asset = body.value.topics.at(-1)?.value;
  return (
    contractId === network.assetContract(NATIVE) ||
    (asset?.type === 'scvString' && network.isAssetContract(contractId!, asset.value))
  );
}

/** By the first of the specs that declares such an event. */
function nameEvent({ type, body }: xdr.ContractEvent, specs: Spec[]): NamedEvent | null {
  if (type !== 'contract') return null;
  const topics = body.value.topics.map(({ value }) => value);
  for (const spec of specs) {
    const decoded = decodeEvent(spec, topics, body.value.data.value);
    if (decoded) return { ...decoded, spec };
  }
  return null;
}

function withSpecs(catalog: Catalog, codes: Iterable<Code>): Promise<KnownCode[]> {
  return Promise.all(Array.from(codes, async (code) => ({ code, spec: await catalog.spec(code) })));
}

const ASSET: KnownCode = { code: ASSET_CODE, spec: ASSET_CONTRACT_SPEC };

export async function readEvent(
  session: Session,
  catalog: Catalog,
  event: EventRow,
): Promise<NamedEvent | null> {
  const raw = contractEventOf(event);
  const { contractId } = raw;
  if (raw.type !== 'contract' || contractId === null) return null;
  if (isAssetEvent(raw, session.network))
    return nameEvent(raw, specsFor(catalog.declared, contractId, [ASSET]));
  const [history, transaction] = await Promise.all([
    catalog.covering(contractId, event.ledgerSequence),
    openBody(session, event),
  ]);
  const codes = await withSpecs(catalog, codesOfEvent(event, transaction, history));
  return nameEvent(raw, specsFor(catalog.declared, contractId, codes, tokenReadingOf(event, transaction)));
}

/** An event that is in no ledger, by the code of today. */
export async function readSimulatedEvent(
  session: Session,
  catalog: Catalog,
  raw: xdr.ContractEvent,
): Promise<NamedEvent | null> {
  const { contractId } = raw;
  if (raw.type !== 'contract' || contractId === null) return null;
  const code = isAssetEvent(raw, session.network)
    ? ASSET_CODE
    : (await catalog.current(contractId)).currentCode;
  return nameEvent(raw, specsFor(catalog.declared, contractId, await withSpecs(catalog, code ? [code] : [])));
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
  const everyCode = new Set([ASSET_CODE, ...[...histories.values()].flatMap(({ codes }) => codes)]);
  const known = new Map((await withSpecs(catalog, everyCode)).map((each) => [each.code, each]));
  const specsOf = (contract: Address, codes: Code[], reading: TokenReading | null): Spec[] =>
    specsFor(
      catalog.declared,
      contract,
      codes.map((code) => known.get(code)!),
      reading,
    );

  const possible = new Set<Spec>();
  for (const [contract, { codes }] of histories) {
    // A contract with no known code may be an asset's, and any contract's code may be unknown in some ledger.
    const cases = (codes.length > 0 ? codes : [ASSET_CODE]).map((code) => [code]);
    if (!filter.assets && !codes.includes(ASSET_CODE)) cases.push([]);
    for (const inForce of cases)
      for (const spec of TOKEN_READINGS.flatMap((reading) => specsOf(contract, inForce, reading)))
        possible.add(spec);
  }
  const patterns = checkingInput(() => patternsOf([...possible], filter));
  if (patterns.length === 0 && !following && contracts.length > 0 && filter.names?.length !== 0) {
    const guessed = !filter.assets && [...histories.values()].every(({ codes }) => codes.length === 0);
    const declaring = [...possible].filter(({ origin }) => origin === 'config' || (!origin && !guessed));
    checkingInput(() => refuseUnknown(declaring, filter));
  }

  const matchers = patterns.map(({ spec, shape, topics }) => ({ spec, shape, ...topicMatcher(topics) }));
  return {
    conditions: topicMatcher(patterns.flatMap(({ topics }) => topics)).conditions,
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
      const named = nameEvent(raw, specsOf(raw.contractId!, inForce, tokenReadingOf(event, transaction)));
      return fitting.some(({ spec, shape }) => spec === named?.spec && shape === named.shape);
    },
  };
}

interface ShapePatterns {
  spec: Spec;
  shape: SpecEvent;
  topics: TopicPattern[];
}

/** A topic's type can differ between versions, so a value is refused only if none takes it. */
function patternsOf(specs: Spec[], { names, namedTopics }: EventFilter): ShapePatterns[] {
  const wanted = new JsonInput(namedTopics ?? {}, '`namedTopics`').keys();
  const patterns: ShapePatterns[] = [];
  let refusal: ValueError | undefined;
  for (const spec of specs) {
    const shapes = spec.events.filter(
      ({ name, fields }) =>
        (names?.includes(name) ?? true) &&
        wanted.every((topic) => fields.some((field) => field.name === topic && field.location === 'topic')),
    );
    for (const shape of shapes) {
      try {
        patterns.push({ spec, shape, topics: topicPatterns(spec, shape.name, namedTopics, [shape]) });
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
      'No known code of these contracts declares events. Filter by `topics` instead, or declare them in the config.',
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
