// The events of classic assets (CAP-67).
import { type Address, muxedId, unmuxed } from '../../stellar/address.ts';
import { type AssetId, assetIssuer } from '../../stellar/asset.ts';
import type { Network } from '../../stellar/network.ts';
import * as xdr from '../../stellar/xdr.ts';
import type { Context, Event } from './context.ts';
import { NO_EXT } from './entry-xdr.ts';
import { sc } from './sc.ts';

export interface Movement {
  asset: AssetId;
  from: Address;
  to: Address;
  amount: bigint;
  /** Given where a payment to a G address carries its transaction's memo. */
  memo?: xdr.Memo;
}

export function encodeEvent({ contract, type, topics, data }: Event): xdr.ContractEvent {
  return {
    ext: NO_EXT,
    contractId: contract,
    type,
    body: { type: 0, value: { topics: topics.map(encodeValue), data: encodeValue(data) } },
  };
}

export function encodeValue(value: xdr.ScVal): xdr.Encoded<xdr.ScVal> {
  return xdr.Encoded.of(xdr.ScVal, value);
}

export function assetEvent(
  network: Network,
  asset: AssetId,
  name: string,
  parties: Address[],
  data: xdr.ScVal,
): Event {
  const topics = [sc.symbol(name), ...parties.map(sc.address), sc.string(asset)];
  return { contract: network.assetContract(asset), type: 'contract', topics, data };
}

/** A transfer, or a mint or burn when exactly one side is the issuer. */
export function movementEvent(network: Network, movement: Movement): Event {
  const { asset, amount } = movement;
  const [from, to, issuer] = [unmuxed(movement.from), unmuxed(movement.to), assetIssuer(asset)];
  if (to === issuer && from !== issuer) return assetEvent(network, asset, 'burn', [from], sc.i128(amount));
  const data = transferData(movement.to, amount, movement.memo);
  if (from === issuer && to !== issuer) return assetEvent(network, asset, 'mint', [to], data);
  return assetEvent(network, asset, 'transfer', [from, to], data);
}

export function transferData(to: Address, amount: bigint, memo?: xdr.Memo): xdr.ScVal {
  const id = muxedId(to);
  const tag = id === null ? memo && memoValue(memo) : sc.u64(id);
  return tag ? sc.struct({ amount: sc.i128(amount), to_muxed_id: tag }) : sc.i128(amount);
}

function memoValue(memo: xdr.Memo): xdr.ScVal | undefined {
  if (memo.type === 'memoNone') return undefined;
  if (memo.type === 'memoId') return sc.u64(memo.value);
  return memo.type === 'memoText'
    ? { type: 'scvString', value: memo.value }
    : sc.bytes(Buffer.from(memo.value, 'hex'));
}

export function emitMovement(context: Context, movement: Movement): void {
  if (context.classicEvents) context.events.push(movementEvent(context.network, movement));
}

export function emitClawback(context: Context, asset: AssetId, from: Address, amount: bigint): void {
  if (context.classicEvents)
    context.events.push(assetEvent(context.network, asset, 'clawback', [from], sc.i128(amount)));
}

export function emitTrades(context: Context, atoms: xdr.ClaimAtom[]): void {
  for (const { value: atom } of atoms) {
    const maker = 'sellerId' in atom ? atom.sellerId : atom.liquidityPoolId;
    emitMovement(context, {
      asset: atom.assetBought,
      from: context.source,
      to: maker,
      amount: atom.amountBought,
    });
    emitMovement(context, {
      asset: atom.assetSold,
      from: maker,
      to: context.source,
      amount: atom.amountSold,
    });
  }
}
