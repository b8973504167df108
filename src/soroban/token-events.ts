// The events of SEP-41 and SEP-50, for the many tokens whose code does not declare them.
import { builtInEvent, MUXED_AMOUNT } from './asset-spec.ts';
import { ANY, scalarType, type SpecType } from './spec-type.ts';
import { emptySpec, findNamed, remembered, type Spec, type SpecEvent } from './spec.ts';

const address = scalarType('scSpecTypeAddress');
const u32 = scalarType('scSpecTypeU32');
const [admin, from, spender, to] = [address, address, address, address];
const [approved, operator, owner] = [address, address, address];

type Fields = Record<string, SpecType>;

/** Both standards let the data be bare, or a map that may have other keys. */
function inBothFormats(prefix: string, topics: Fields, data: Fields, mapData: Fields = data): SpecEvent[] {
  return [
    builtInEvent(prefix, topics, data, '', Object.keys(data).length > 1 ? 'vec' : 'single'),
    builtInEvent(prefix, topics, mapData, '', 'map'),
  ];
}

function fungibleEvents(amount: SpecType, adminFirst: boolean): SpecEvent[] {
  const muxed = { ...MUXED_AMOUNT, amount };
  const withAdmin = [
    ...inBothFormats('mint', { admin, to }, { amount }, muxed),
    ...inBothFormats('clawback', { admin, from }, { amount }),
  ];
  return [
    ...inBothFormats('transfer', { from, to }, { amount }, muxed),
    ...(adminFirst ? withAdmin : []),
    ...inBothFormats('mint', { to }, { amount }, muxed),
    ...inBothFormats('clawback', { from }, { amount }),
    ...inBothFormats('burn', { from }, { amount }),
    ...inBothFormats('approve', { from, spender }, { amount, live_until_ledger: u32 }),
  ].map((event) => ({ ...event, furtherTopics: true }));
}

function nftMovements(id: SpecType): SpecEvent[] {
  return [
    ...inBothFormats('transfer', { from, to }, { token_id: id }),
    ...inBothFormats('mint', { to }, { token_id: id }),
    ...inBothFormats('burn', { from }, { token_id: id }),
  ];
}

function nftEvents(id: SpecType): SpecEvent[] {
  return [
    ...nftMovements(id),
    ...inBothFormats('approve', { owner, token_id: id }, { approved, live_until_ledger: u32 }),
    ...inBothFormats('approve_for_all', { owner }, { operator, live_until_ledger: u32 }),
    ...inBothFormats('metadata', {}, { token_id: id }),
  ];
}

/** Only a contract's functions tell an amount from a token's id. Without them, an i128 is the one and a u32 the other. */
function eventsOfToken({ functions }: Spec, adminFirst: boolean): SpecEvent[] {
  const id = findNamed(functions, 'owner_of')?.inputs[0]?.type;
  const isDivisible = findNamed(functions, 'decimals') !== undefined;
  if (id && !isDivisible) return nftEvents(id);
  const standard = fungibleEvents(scalarType('scSpecTypeI128'), adminFirst);
  if (!isDivisible) return [...standard, ...nftEvents(u32)];
  const balance = findNamed(functions, 'balance')?.output ?? ANY;
  const isOwnType = balance.kind === 'scalar' && balance.name !== 'i128';
  return [...standard, ...(id ? nftEvents(id) : isOwnType ? fungibleEvents(balance, adminFirst) : [])];
}

const UNKNOWN_CODE = emptySpec();

/**
 * A mint or a clawback with two addresses has its admin and then the holder, or the holder and a further topic.
 * `nft` is for an event whose operation shows that its number is an id.
 */
export const TOKEN_READINGS = ['adminFirst', 'holderFirst', 'nft'] as const;
export type TokenReading = (typeof TOKEN_READINGS)[number];

const ID_TYPES = [
  'scSpecTypeU32',
  'scSpecTypeU64',
  'scSpecTypeU128',
  'scSpecTypeI128',
  'scSpecTypeU256',
] as const;

const readingsFor = remembered((own: Spec): Record<TokenReading, Spec> | null => {
  // Code that declares events, and has none of a token's functions, has said what it emits.
  const isToken = ['transfer', 'balance', 'owner_of'].some((name) => findNamed(own.functions, name));
  if (own.events.length > 0 && !isToken) return null;
  const withEvents = (events: SpecEvent[]): Spec => ({ ...own, events, origin: 'standard' });
  return {
    adminFirst: withEvents(eventsOfToken(own, true)),
    holderFirst: withEvents(eventsOfToken(own, false)),
    nft: withEvents(ID_TYPES.map(scalarType).flatMap(nftMovements)),
  };
});

export function standardSpec(own: Spec | null, reading: TokenReading): Spec | null {
  return readingsFor(own ?? UNKNOWN_CODE)?.[reading] ?? null;
}
