import { type Address, isMuxed, muxedAddress } from '../stellar/address.ts';
import type { AssetId } from '../stellar/asset.ts';
import type { Network } from '../stellar/network.ts';
import type * as xdr from '../stellar/xdr.ts';

/** A contract event in one of the shapes of SEP-41 and CAP-67 that move value. */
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

export function parseTokenEvent(event: xdr.ContractEvent, network: Network): TokenEvent | null {
  const { topics, data } = event.body.value;
  const name = topics[0]?.value;
  if (event.type !== 'contract' || event.contractId === null || name?.type !== 'scvSymbol') return null;
  const kind = name.value;
  if (kind !== 'transfer' && kind !== 'mint' && kind !== 'burn' && kind !== 'clawback') return null;

  const parties: Address[] = [];
  let claimedAsset: string | null = null;
  for (let i = 1; i < topics.length; i++) {
    const topic = topics[i]!.value;
    if (topic.type === 'scvAddress') parties.push(topic.value);
    else if (topic.type === 'scvString' && i === topics.length - 1) claimedAsset = topic.value;
    else return null;
  }
  // Contracts from before protocol 23 name their admin ahead of the holder in a mint or a clawback.
  const fewest = kind === 'transfer' ? 2 : 1;
  const most = kind === 'burn' ? 1 : 2;
  const amount = parseData(data.value);
  if (parties.length < fewest || parties.length > most || amount === null || amount.units < 0n) return null;

  const holder = parties.at(-1)!;
  const receives = kind === 'transfer' || kind === 'mint';
  return {
    kind,
    token: event.contractId,
    asset:
      claimedAsset !== null && network.isAssetContract(event.contractId, claimedAsset) ? claimedAsset : null,
    from: kind === 'transfer' ? parties[0]! : kind === 'mint' ? null : holder,
    to: receives ? withMuxedId(holder, amount.muxedId) : null,
    units: amount.units,
  };
}

function parseData(data: xdr.ScVal): { units: bigint; muxedId: bigint | null } | null {
  if (data.type === 'scvI128') return { units: data.value, muxedId: null };
  if (data.type !== 'scvMap') return null;
  const field = (name: string): xdr.ScVal | undefined =>
    data.value?.find(({ key }) => key.type === 'scvSymbol' && key.value === name)?.val;
  const amount = field('amount');
  const muxedId = field('to_muxed_id');
  if (amount?.type !== 'scvI128') return null;
  return { units: amount.value, muxedId: muxedId?.type === 'scvU64' ? muxedId.value : null };
}

function withMuxedId(address: Address, id: bigint | null): Address {
  const muxable = !isMuxed(address) && (address[0] === 'G' || address[0] === 'C');
  return id !== null && muxable ? muxedAddress(address, id) : address;
}
