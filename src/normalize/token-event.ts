// The events of SEP-41, CAP-67 and SEP-50 that move value or an NFT.
import { fieldOf, integerOf } from '../soroban/token-entries.ts';
import { type Address, isMuxed, muxedAddress, unmuxed } from '../stellar/address.ts';
import type { AssetId } from '../stellar/asset.ts';
import type { Network } from '../stellar/network.ts';
import type * as xdr from '../stellar/xdr.ts';
import type { EntryChange } from './entry-change.ts';
import { type StorageEvidence, storageEvidence } from './token-storage.ts';

export interface TokenEvent {
  kind: 'transfer' | 'mint' | 'burn' | 'clawback';
  token: Address;
  /** Set only where the token is that asset's own contract: any contract can name any asset. */
  asset: AssetId | null;
  from: Address | null;
  /** Muxed where the event's data has a numeric `to_muxed_id`. */
  to: Address | null;
  units: bigint;
}

export interface NftEvent extends Pick<TokenEvent, 'kind' | 'from' | 'to'> {
  collection: Address;
  tokenId: bigint;
}

export interface Movements {
  tokenEvents: readonly TokenEvent[];
  nftEvents: readonly NftEvent[];
}

/** An event as far as it can be read by itself. */
interface Reading extends Pick<TokenEvent, 'kind' | 'token' | 'asset'> {
  /** The topics that follow its name, as long as they are addresses. */
  parties: Address[];
  /** Whether it has no topic but those that an asset's contract has ever had. */
  usualTopics: boolean;
  data: xdr.ScVal;
}

const NOTHING: Movements = { tokenEvents: [], nftEvents: [] };

function read(event: xdr.ContractEvent, network: Network): Reading | null {
  const { topics, data } = event.body.value;
  const name = topics[0]?.value;
  if (event.type !== 'contract' || event.contractId === null || name?.type !== 'scvSymbol') return null;
  const kind = name.value;
  if (kind !== 'transfer' && kind !== 'mint' && kind !== 'burn' && kind !== 'clawback') return null;

  const parties: Address[] = [];
  for (let i = 1; i < topics.length; i++) {
    const topic = topics[i]!.value;
    if (topic.type !== 'scvAddress') break;
    parties.push(topic.value);
  }
  if (parties.length < (kind === 'transfer' ? 2 : 1)) return null;
  const further = topics.length - 1 - parties.length;
  const last = topics.at(-1)!.value;
  const claimed = further === 1 && last.type === 'scvString' ? last.value : null;
  return {
    kind,
    token: event.contractId,
    asset: claimed !== null && network.isAssetContract(event.contractId, claimed) ? claimed : null,
    parties,
    usualTopics: parties.length <= (kind === 'burn' ? 1 : 2) && (further === 0 || claimed !== null),
    data: data.value,
  };
}

function amountOf({ data }: Reading): xdr.ScVal {
  return fieldOf(data, 'amount') ?? data;
}

/** By SEP-41's order, except that contracts from before protocol 23 name their admin ahead of the holder. */
function toTokenEvent(reading: Reading): TokenEvent | null {
  const { kind, token, asset, parties, usualTopics } = reading;
  const amount = amountOf(reading);
  if ((amount.type !== 'scvI128' && amount.type !== 'scvU128') || amount.value < 0n) return null;
  const holder = kind === 'transfer' ? parties[1]! : usualTopics ? parties.at(-1)! : parties[0]!;
  return {
    kind,
    token,
    asset,
    from: kind === 'transfer' ? parties[0]! : kind === 'mint' ? null : holder,
    to: kind === 'transfer' || kind === 'mint' ? withMuxedId(holder, reading) : null,
    units: amount.value,
  };
}

function withMuxedId(address: Address, { data }: Reading): Address {
  const id = fieldOf(data, 'to_muxed_id');
  const muxable = !isMuxed(address) && (address[0] === 'G' || address[0] === 'C');
  return id?.type === 'scvU64' && muxable ? muxedAddress(address, id.value) : address;
}

/** What one event says, without its operation to correct it. */
export function parseTokenEvent(event: xdr.ContractEvent, network: Network): TokenEvent | null {
  const reading = read(event, network);
  return reading && toTokenEvent(reading);
}

/** A bare integer is an NFT's id in SEP-50 and an amount in SEP-41. Its type and the storage written tell which. */
function meaningOf({ data, parties }: Reading, { gains, tokenIds }: StorageEvidence): 'amount' | 'id' | null {
  if (data.type === 'scvMap') return fieldOf(data, 'amount') ? 'amount' : 'id';
  const value = integerOf(data);
  if (value === null) return null;
  if (tokenIds.has(value)) return 'id';
  if (data.type === 'scvI128') return 'amount';
  const moved = parties.map((party) => gains.get(party) ?? 0n).filter((gain) => gain !== 0n);
  const byValue = moved.some((gain) => gain === value || gain === -value);
  if (data.type !== 'scvU128') return byValue && value > 1n ? null : 'id';
  if (moved.length === 0) return null;
  return byValue || moved.some((gain) => gain > 1n || gain < -1n) ? 'amount' : 'id';
}

function toNftEvent({ kind, token, parties, data }: Reading): NftEvent | null {
  const tokenId = integerOf(fieldOf(data, 'token_id') ?? data);
  if (tokenId === null || tokenId < 0n) return null;
  const [first, second] = parties.map(unmuxed);
  const to = kind === 'transfer' ? second! : kind === 'mint' ? first! : null;
  return { kind, collection: token, tokenId, from: kind === 'mint' ? null : first!, to };
}

export function addGains(gains: Map<Address, bigint>, { from, to, units }: TokenEvent, sign: 1n | -1n): void {
  if (from) gains.set(unmuxed(from), (gains.get(unmuxed(from)) ?? 0n) - sign * units);
  if (to) gains.set(unmuxed(to), (gains.get(unmuxed(to)) ?? 0n) + sign * units);
}

function hasSpareAddress({ kind, parties }: Reading): boolean {
  return parties.length > (kind === 'transfer' ? 2 : 1);
}

/** Where an event names more addresses than it has parts for, the balances that moved decide. */
function settleParties(events: [Reading, TokenEvent][], { gains }: StorageEvidence): void {
  if (gains.size === 0) return;
  const unexplained = new Map(gains);
  for (const [reading, event] of events) if (!hasSpareAddress(reading)) addGains(unexplained, event, -1n);
  for (const [reading, event] of events) {
    if (!hasSpareAddress(reading)) continue;
    const choose = (assumed: Address, sign: bigint): Address => {
      const candidates = [unmuxed(assumed), ...reading.parties];
      const moved = (party: Address): bigint => sign * (unexplained.get(party) ?? 0n);
      return (
        candidates.find((party) => moved(party) === event.units) ??
        candidates.find((party) => moved(party) > 0n) ??
        assumed
      );
    };
    event.from &&= choose(event.from, -1n);
    event.to &&= withMuxedId(choose(event.to, 1n), reading);
    addGains(unexplained, event, -1n);
  }
}

export function movementsOf(
  operation: { events: readonly xdr.ContractEvent[]; changes: readonly EntryChange[] },
  network: Network,
): Movements {
  if (operation.events.length === 0) return NOTHING;
  const tokenEvents: TokenEvent[] = [];
  const nftEvents: NftEvent[] = [];
  // Their order gives transfers their ids, so the shapes that release 0.1.0 passed over come after all others.
  const later: TokenEvent[] = [];
  let tokens: Map<Address, { evidence: StorageEvidence; events: [Reading, TokenEvent][] }> | undefined;

  for (const event of operation.events) {
    const reading = read(event, network);
    if (reading === null) continue;
    const movement = toTokenEvent(reading);
    if (reading.asset !== null) {
      if (movement) tokenEvents.push(movement);
      continue;
    }
    tokens ??= new Map();
    const seen = tokens.get(reading.token) ?? {
      evidence: storageEvidence(operation.changes, reading.token),
      events: [],
    };
    tokens.set(reading.token, seen);
    const meaning = meaningOf(reading, seen.evidence);
    const nft = meaning === 'id' && toNftEvent(reading);
    if (nft) nftEvents.push(nft);
    if (meaning !== 'amount' || !movement) continue;
    seen.events.push([reading, movement]);
    (reading.usualTopics && amountOf(reading).type === 'scvI128' ? tokenEvents : later).push(movement);
  }
  for (const { events, evidence } of tokens?.values() ?? []) settleParties(events, evidence);
  tokenEvents.push(...later);
  return { tokenEvents, nftEvents };
}
