import { decodeStrkey, encodeStrkey, strkeyBytes } from './strkey.ts';

/** A strkey: account (G), muxed account (M), contract (C), muxed contract (W), claimable balance (B) or pool (L). */
export type Address = string;

export function isMuxed(address: Address): boolean {
  return address[0] === 'M' || address[0] === 'W';
}

export function ifMuxed(address: Address | null): Address | null {
  return address !== null && isMuxed(address) ? address : null;
}

/** The account or contract behind a muxed address; any other address is returned as it is. */
export function unmuxed(address: Address): Address {
  if (!isMuxed(address)) return address;
  return encodeStrkey(address[0] === 'M' ? 'G' : 'C', strkeyBytes(address), 0, 32);
}

export function muxedId(address: Address): bigint | null {
  return isMuxed(address) ? strkeyBytes(address).readBigUInt64BE(32) : null;
}

export function muxedAddress(base: Address, id: bigint): Address {
  const payload = Buffer.alloc(40);
  strkeyBytes(base).copy(payload);
  payload.writeBigUInt64BE(id, 32);
  return encodeStrkey(base[0] === 'G' ? 'M' : 'W', payload);
}

/** Adds an address to a list of participants: a muxed one counts for itself and for its base. */
export function addParticipant(participants: Address[], address: Address): void {
  if (participants.includes(address)) return;
  participants.push(address);
  if (isMuxed(address)) addParticipant(participants, unmuxed(address));
}

/** Horizon's id of a pool (64 hex digits) or a claimable balance (72, the first 8 being its XDR type). */
export function hexId(address: Address): string {
  const hex = strkeyBytes(address).toString('hex');
  return address[0] === 'B' ? `000000${hex}` : hex;
}

/** Reads an address as people paste it, Horizon's hex ids of pools and claimable balances included. */
export function parseAddress(text: string): Address | null {
  const trimmed = text.trim().toUpperCase();
  if (/^[0-9A-F]{64}$/.test(trimmed)) return encodeStrkey('L', Buffer.from(trimmed, 'hex'));
  if (/^0{8}[0-9A-F]{64}$/.test(trimmed)) return encodeStrkey('B', Buffer.from(trimmed.slice(6), 'hex'));
  return /^[GMCWBL]/.test(trimmed) && decodeStrkey(trimmed) ? trimmed : null;
}

/** A bare hex id is read as a pool's, and may be a claimable balance's. No hash is both, so both can be looked for. */
export function withBalanceOfSameId(address: Address): Address[] {
  if (address[0] !== 'L') return [address];
  return [address, encodeStrkey('B', Buffer.concat([Buffer.alloc(1), strkeyBytes(address)]))];
}
